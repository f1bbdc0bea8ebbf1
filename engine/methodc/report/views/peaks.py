"""The evidence for each result, injection by injection."""

from collections import defaultdict
from dataclasses import dataclass

from methodc.report.anchors import Anchors
from methodc.report.charts.chart import Chart
from methodc.report.charts.chromatogram import chromatogram, trace_styles
from methodc.report.views.qc import exceptions_by_subject
from methodc.report.views.results import Reading, reading
from methodc.results.batch import BatchResult, Finding, Result
from methodc.results.samples import Sample


@dataclass(frozen=True, slots=True)
class Card:
    result: Result
    reading: Reading
    chart: Chart | None
    styles: dict[str, str]  # by ion
    curve_anchor: str | None
    lender: str | None  # the target whose response it borrows
    exceptions: list[Finding]


@dataclass(frozen=True, slots=True)
class Injection:
    sample: Sample
    cards: list[Card]
    exceptions: list[Finding]

    @property
    def has_traces(self) -> bool:
        return any(card.chart for card in self.cards)


@dataclass(frozen=True, slots=True)
class Peaks:
    injections: list[Injection]
    shared_notes: list[str]  # true of every run that was read, and so said once


def view(batch: BatchResult, anchors: Anchors) -> Peaks:
    exceptions, cards = exceptions_by_subject(batch), defaultdict(list)
    for result in batch.results:
        target, measured = batch.plan.method.target[result.analyte], result.measurement
        cards[result.sample].append(
            Card(
                result,
                reading(result),
                chromatogram(f"{target.label} in {result.sample}", measured) if measured else None,
                trace_styles(measured) if measured else {},
                anchors.curve(target.response or target.name),
                target.response if result.basis == "borrowed" else None,
                exceptions.get((result.sample, result.analyte), []),
            )
        )
    injections = [
        Injection(s, [] if s.error else cards[s.name], exceptions.get((s.name, ""), []))
        for s in batch.samples
    ]
    notes = [sample.notes for sample in batch.samples if not sample.error]
    shared = [n for n in notes[0] if all(n in other for other in notes)] if notes[1:] else []
    return Peaks(injections, shared)
