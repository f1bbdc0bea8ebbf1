"""What the fragment corrections took off, and where they could not be made."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from methodc.plan.interferences import Interference
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.figures import FULL_DIGITS, fixed, significant
from methodc.report.hooks import DerivationStep, ProcedurePart, ReportHooks
from methodc.report.procedure_tables import ProcedureTable, labels_of, table_of
from methodc.results.batch import BatchResult, Result
from methodc.results.measurement import Measurement
from methodc.techniques.fragments.facts import is_corrected

LEAST_SHOWN = 1.0  # % of the area
_MOST_CARDS = 60


@dataclass(frozen=True, slots=True)
class Card:
    result: Result
    uncorrected_area: float | None
    share: float
    chart: Chart | None = None
    legend: tuple[tuple[str, str], ...] = ()  # style and text


@dataclass(frozen=True, slots=True)
class Corrections:
    interferences: tuple[Interference, ...]
    uncorrected: dict[str, list[Result]]  # by sample
    cards: list[Card]
    others: int  # corrected results that have no card


class FragmentReport(ReportHooks):
    section = ("fragments", "Fragments")

    def view(self, anchors: Anchors) -> object:
        return _corrections(self.batch)

    def beside_plot(self, result: Result, macros: Any) -> str:
        share = result.figure("removed_share") or 0
        card = drawn(self.batch, Card(result, None, share)) if share >= LEAST_SHOWN else None
        return str(macros.fragment(card)) if card and card.chart else ""

    def after_area(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        """Yields a step for each correction of a target, and one for the area before them."""
        if (is_made := result.figure("corrected")) is None:
            return
        for each in (each for each in self.method.interferences if target.name in each.targets):
            parts = ", ".join(f"{significant(each.factor(i), 4)} off {i}" for i in each.factors)
            text = f"the monitor {each.monitor} × {parts}, in each scan" if is_made else "not made"
            yield DerivationStep("Correction", f"{each.label}: {text}", self.origins.get(each.name))
        if (area := result.figure("uncorrected_area")) is not None:
            before = significant(area, FULL_DIGITS)
            share = fixed(result.figure("removed_share"))
            yield DerivationStep(
                "Correction", f"The area was {before} before; {share} % was taken off"
            )

    @staticmethod
    def procedure(method: Method, part: ProcedurePart) -> Iterator[ProcedureTable]:
        """Yields the table of the interferences, with their monitors, factors and targets."""
        if part != "corrections":
            return
        yield table_of(
            "Fragment corrections: factor × monitor is taken off each ion, in each scan",
            "Interference|Source|Loss|Monitor (m/z)|Factors|Targets",
            (
                (
                    *(i.label, i.source or "", i.loss or "", str(i.monitor)),
                    "\n".join(f"{ion}: {i.factor(ion):.4g}" for ion in i.factors | i.minor_factors),
                    labels_of(method, i.targets),
                )
                for i in method.interferences
            ),
        )


def _corrections(batch: BatchResult) -> Corrections | None:
    """Gathers the uncorrected results, and a card for each of the largest corrections."""
    method = batch.plan.method
    if not method.interferences:
        return None
    uncorrected: dict[str, list[Result]] = {}
    cards = []
    for result in batch.results:
        state = is_corrected(method, result)
        if state is False:
            uncorrected.setdefault(result.sample, []).append(result)
        elif state:
            share = result.figure("removed_share") or 0
            cards.append(Card(result, result.figure("uncorrected_area"), share))
    largest = sorted(range(len(cards)), key=lambda n: -cards[n].share)[:_MOST_CARDS]
    shown = [drawn(batch, cards[n]) for n in sorted(largest) if cards[n].share >= LEAST_SHOWN]
    return Corrections(method.interferences, uncorrected, shown, len(cards) - len(shown))


def drawn(batch: BatchResult, card: Card) -> Card:
    """Adds to a card the chart of its trace before and after correction, if it has traces."""
    result, method = card.result, batch.plan.method
    measured = result.measurement or Measurement("not_acquired")
    if not measured.traces:
        return card
    after, before = measured.traces[0], {s.name: s for s in measured.uncorrected_traces}
    lines = [(after, 1.0, "s0", f"{after.name} after"), (before[after.name], 1.0, "s1", "before")]
    own = (each for each in method.interferences if result.analyte in each.targets)
    for n, each in enumerate(own):
        monitor, factor = before.get(str(each.monitor)), each.factor(after.name)
        if monitor and factor:
            lines.append((monitor, factor, f"s{2 + n % 4}", f"{factor:.3g} × {monitor.name}"))
    arrays = [(np.array(s.times_s) / 60, f * np.array(s.values, float)) for s, f, *_ in lines]
    times, values = (np.concatenate(column) for column in zip(*arrays, strict=True))
    corrected_s = before[after.name].times_s  # the trace after it goes further
    values = values[(times >= corrected_s[0] / 60) & (times <= corrected_s[-1] / 60)]
    heights = float(np.fmin.reduce(values, initial=0)), float(np.fmax.reduce(values, initial=0))
    chart = Chart(
        f"{method.target[result.analyte].label} in {result.sample}, before and after correction",
        Axis.around("Time, min", (corrected_s[0] / 60, corrected_s[-1] / 60), margin=0),
        Axis.around("Counts", heights, 0.04, 5),
    )
    if measured.window_s:
        chart.band(measured.window_s[0] / 60, measured.window_s[1] / 60, "window")
    for (xs, ys), (_, _, style, _) in zip(arrays, lines, strict=True):
        chart.line(xs, ys, style)
    return replace(card, chart=chart, legend=tuple((style, text) for *_, style, text in lines))
