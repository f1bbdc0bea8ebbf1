"""The evidence for each result, injection by injection."""

from collections import defaultdict
from dataclasses import dataclass

from methodc.report.anchors import Anchors
from methodc.report.charts.chart import Chart
from methodc.report.charts.chromatogram import chromatogram, trace_styles
from methodc.report.charts.homolog import homolog_chromatogram, verdict_of, with_main_ions
from methodc.report.views.homologs import is_real, measure_of
from methodc.report.views.qc import exceptions_by_subject
from methodc.report.views.results import Reading, reading
from methodc.report.words import HOMOLOG_MEASURES
from methodc.results.batch import BatchResult, Finding, Result
from methodc.results.homologs import Candidate
from methodc.results.measurement import Measure
from methodc.results.samples import Sample

Numbered = tuple[int, str, Candidate]  # its number in the chart, and its verdict


@dataclass(frozen=True, slots=True)
class HomologEvidence:
    peaks: list[Numbered]
    measures: dict[str, Measure]  # those that stand beside the confirmed area

    def split(self, most: int) -> tuple[list[Numbered], list[Numbered]]:
        """The largest peaks and the rest, each in order of time."""
        by_size = sorted(self.peaks, key=lambda numbered: -numbered[2].area)
        return sorted(by_size[:most]), sorted(by_size[most:])


@dataclass(frozen=True, slots=True)
class Card:
    result: Result
    reading: Reading
    chart: Chart | None
    styles: dict[str, str]  # by ion
    curve_anchor: str | None
    lender: str | None  # the target whose response it borrows
    exceptions: list[Finding]
    homolog: HomologEvidence | None


@dataclass(frozen=True, slots=True)
class Injection:
    sample: Sample
    cards: list[Card]
    exceptions: list[Finding]
    empty_windows: dict[str, list[Result]]  # homologs that get no card, by what was seen

    @property
    def has_traces(self) -> bool:
        return any(card.chart for card in self.cards)


@dataclass(frozen=True, slots=True)
class Peaks:
    injections: list[Injection]
    shared_notes: list[str]  # true of every run that was read, and so said once

    @property
    def has_homologs(self) -> bool:
        return any(card.homolog for run in self.injections for card in run.cards)


def view(batch: BatchResult, anchors: Anchors) -> Peaks:
    exceptions, cards = exceptions_by_subject(batch), defaultdict(list)
    empty: dict[str, dict[str, list[Result]]] = defaultdict(dict)
    controls = {s.name for s in batch.samples if not is_real(s) and not s.error}
    binding = batch.binding_rules
    for result in batch.results:
        target, measured = batch.plan.method.target[result.analyte], result.measurement
        findings = exceptions.get((result.sample, result.analyte), [])
        is_routine = not any(finding.rule in binding for finding in findings)
        if result.sample in controls and is_routine and (seen := _emptiness(result)):
            empty[result.sample].setdefault(seen, []).append(result)
            continue
        evidence = _evidence(result)
        measured = with_main_ions(measured) if measured and evidence else measured
        draw = homolog_chromatogram if evidence else chromatogram
        cards[result.sample].append(
            Card(
                result,
                reading(result),
                draw(f"{target.label} in {result.sample}", measured) if measured else None,
                trace_styles(measured) if measured else {},
                anchors.curve(target.response or target.name),
                target.response if result.basis == "borrowed" else None,
                findings,
                evidence,
            )
        )
    for some in cards.values():  # a wide card among narrow ones would leave holes
        some.sort(key=lambda card: card.homolog is not None)
    injections = [
        Injection(
            s, [] if s.error else cards[s.name], exceptions.get((s.name, ""), []), empty[s.name]
        )
        for s in batch.samples
    ]
    notes = [sample.notes for sample in batch.samples if not sample.error]
    shared = [n for n in notes[0] if all(n in other for other in notes)] if notes[1:] else []
    return Peaks(injections, shared)


def _emptiness(result: Result) -> str:
    """Says how a homolog's window is empty, or nothing if there is something to see in it."""
    if result.kind != "homolog" or result.status != "not_detected" or not result.measurement:
        return ""
    verdicts = {peak.verdict for peak in result.measurement.candidates}
    if verdicts - {"too_weak"}:
        return ""
    return f"Not detected, with {'only peaks too weak to judge' if verdicts else 'no peak'}"


def _evidence(result: Result) -> HomologEvidence | None:
    measured = result.measurement
    if result.kind != "homolog" or not measured or not (measured.traces or measured.candidates):
        return None
    return HomologEvidence(
        [(n, verdict_of(peak), peak) for n, peak in enumerate(measured.candidates, 1)],
        {name: measure for name in HOMOLOG_MEASURES if (measure := measure_of(result, name))},
    )
