"""What the fragment corrections took off, and where they could not be made."""

from dataclasses import dataclass, replace

import numpy as np

from methodc.plan.interferences import Interference
from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.results.batch import BatchResult, Result
from methodc.results.measurement import Measurement
from methodc.rules.facts.fragments import fragment_measure, is_corrected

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
class Fragments:
    interferences: tuple[Interference, ...]
    uncorrected: dict[str, list[Result]]  # by sample
    cards: list[Card]
    others: int  # corrected results that have no card


def view(batch: BatchResult, anchors: Anchors) -> Fragments | None:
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
            share = fragment_measure(result, "removed_share") or 0
            cards.append(Card(result, fragment_measure(result, "uncorrected_area"), share))
    largest = sorted(range(len(cards)), key=lambda n: -cards[n].share)[:_MOST_CARDS]
    shown = [drawn(batch, cards[n]) for n in sorted(largest) if cards[n].share >= LEAST_SHOWN]
    return Fragments(method.interferences, uncorrected, shown, len(cards) - len(shown))


def drawn(batch: BatchResult, card: Card) -> Card:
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
    heights = float(np.fmin.reduce(values, initial=0)), float(np.fmax.reduce(values, initial=0))
    chart = Chart(
        f"{method.target[result.analyte].label} in {result.sample}, before and after correction",
        Axis.around("Time, min", (float(times.min()), float(times.max())), margin=0),
        Axis.around("Counts", heights, 0.04, 5),
    )
    if measured.window_s:
        chart.band(measured.window_s[0] / 60, measured.window_s[1] / 60, "window")
    for (xs, ys), (_, _, style, _) in zip(arrays, lines, strict=True):
        chart.line(xs, ys, style)
    return replace(card, chart=chart, legend=tuple((style, text) for *_, style, text in lines))
