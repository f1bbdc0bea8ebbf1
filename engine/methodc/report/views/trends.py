"""Each standard's area, retention and recovery over the sequence."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import median

from methodc.plan.targets import Target
from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.figures import fixed
from methodc.report.views.results import broken_rules
from methodc.results.batch import BatchResult, Result

Points = list[tuple[Result, float | None]]
_PERCENT, _SECONDS = (75, 100, 125), (-2, 0, 2)  # a finer scale would make noise look like drift


@dataclass(frozen=True, slots=True)
class Trends:
    standards: list[tuple[Target, list[Chart | None]]]  # area, retention and recovery
    analytes: Chart | None  # their recoveries in checks and spikes


def view(batch: BatchResult, anchors: Anchors) -> Trends | None:
    """Charts the standards and the analytes' recoveries. None if there is nothing to chart."""
    if len(batch.samples) < 2:
        return None
    types = {sample.name: sample.type for sample in batch.samples}
    by_target = defaultdict(list)
    for result in batch.results:
        if types[result.sample] != "tune":
            by_target[result.analyte].append(result)
    plotter, standards = _Plotter(batch), []
    spiked: Points = []
    for target in batch.plan.method.target.values():
        results = by_target[target.name]
        if target.kind == "standard" or target.amount:
            if any(charts := plotter.of_standard(target, results)):
                standards.append((target, charts))
        else:
            recovered = (r for r in results if r.recovery is not None)
            spiked += [(r, r.recovery) for r in recovered if types[r.sample] != "calibration"]
    analytes = plotter.chart("Analytes", "Recovery, %", spiked, _PERCENT, joined=False)
    return Trends(standards, analytes) if standards or analytes else None


class _Plotter:
    def __init__(self, batch: BatchResult) -> None:
        self._order = {sample.name: n for n, sample in enumerate(batch.samples, 1)}
        self._broken, self._targets = broken_rules(batch), batch.plan.method.target
        self._x = Axis("Injection", 0.5, len(self._order) + 0.5, min(len(self._order), 12))

    def of_standard(self, target: Target, results: list[Result]) -> list[Chart | None]:
        areas = [r.measurement and r.measurement.area for r in results]
        times = [r.measurement and r.measurement.rt_s for r in results]
        area, time = (median([v for v in values if v] or [0.0]) for values in (areas, times))
        # That of a recovery standard is 100 % by definition.
        recoveries = [r.recovery if target.is_measured else None for r in results]
        series = (
            ("Area, %", [100 * a / area if a and area else None for a in areas], _PERCENT),
            ("Shift, s", [t - time if t else None for t in times], _SECONDS),
            ("Recovery, %", recoveries, _PERCENT),
        )
        return [
            self.chart(target.label, title, list(zip(results, values, strict=True)), scale)
            for title, values, scale in series
        ]

    def chart(
        self, name: str, title: str, points: Points, scale: tuple[int, ...], joined: bool = True
    ) -> Chart | None:
        values = [value for _, value in points]
        if all(value is None for value in values):
            return None
        y = Axis.around(title, (*scale, *values), 0.1, 4)
        size = (600, 110) if joined else (1330, 220)
        chart = Chart(f"{name} over the sequence: {title}", self._x, y, *size)
        chart.horizontal(scale[1], "bound")
        if joined:
            chart.line([self._order[result.sample] for result, _ in points], values, "s0 thin")
        for result, value in points:
            x = self._order[result.sample]
            if value is None:
                chart.label(x, y.low, "–")
                continue
            subject = "" if joined else f" · {self._targets[result.analyte].label}"
            hover = f"{result.sample}{subject}: {fixed(value)}"
            if (result.sample, result.analyte) in self._broken:
                chart.point(x, value, "s1", "cross", f"{hover} (breaks a rule)")
            else:
                chart.point(x, value, "s0", title=hover)
        return chart
