"""Each calibration, with its residuals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.views.qc import exceptions_by_subject
from methodc.results.batch import BatchResult, RuleOutcome
from methodc.results.curves import Curve, Point

_LEAST_ERROR = 10  # %; a finer scale would make a good fit look bad


@dataclass(frozen=True, slots=True)
class CurveShown:
    curve: Curve
    model: str
    equation: str
    standard: str | None
    plot: Chart
    residuals: Chart | None
    exceptions: list[RuleOutcome]
    which: str  # of its target's several curves


def view(batch: BatchResult, anchors: Anchors) -> list[CurveShown]:
    """Gives each curve with its equation, its plots and the outcomes that did not pass."""
    return shown_curves(batch, batch.curves)


def shown_curves(
    batch: BatchResult, curves: Sequence[Curve], with_outcomes: bool = True
) -> list[CurveShown]:
    """Draws curves. The rules' outcomes are only for those that the batch itself fitted."""
    exceptions, panels = exceptions_by_subject(batch) if with_outcomes else {}, []
    counts = Counter(curve.analyte for curve in batch.curves)
    for curve in curves:
        target = batch.plan.method.target[curve.analyte]
        x = Axis.around(
            f"Concentration, {words.unit(curve.unit)}", [0, *(p.x for p in curve.points)], 0.03
        )
        panels.append(
            CurveShown(
                curve,
                words.curve_model(curve),
                words.equation(curve),
                target.against,
                _plot(f"Calibration of {target.label}", curve, x),
                _residuals(f"Residuals of {target.label}", curve, x),
                [
                    f
                    for f in exceptions.get(("", curve.analyte), [])
                    if f.calibration_set == curve.calibration_set
                ],
                curve.title if counts[curve.analyte] > 1 else "",
            )
        )
    return panels


def _plot(description: str, curve: Curve, x: Axis) -> Chart:
    xs, ys = [], []
    if curve.fit and curve.highest:
        start = min(point.x for point in curve.used) if curve.fit.coefficients[0] else 0
        xs = [start + (curve.highest - start) * n / 24 for n in range(25)]
        ys = [curve.fit.at(at) for at in xs]
    y = Axis.around("Response", [0, *ys, *(point.y for point in curve.points)])
    chart = Chart(description, x, y, height=250)
    chart.line(xs, ys, "s0")
    for point in curve.points:
        _mark(chart, point, point.y)
    return chart


def _residuals(description: str, curve: Curve, x: Axis) -> Chart | None:
    errors = [abs(point.error) for point in curve.points if point.error is not None]
    if not errors:
        return None
    reach = max(*errors, _LEAST_ERROR)
    chart = Chart(description, x, Axis.around("Error, %", (-reach, reach), 0.08, 5), height=100)
    chart.horizontal(0, "bound")
    for point in curve.points:
        _mark(chart, point, point.error)
    return chart


def _mark(chart: Chart, point: Point, y: float | None) -> None:
    if y is not None and point.used:
        chart.point(point.x, y, "s0", "dot", point.sample, point.sample)
    elif y is not None:
        chart.point(point.x, y, "s1", "cross", f"{point.sample} (left out)", point.sample)
