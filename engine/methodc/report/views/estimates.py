"""Each term of each estimate, and estimated against observed response factors."""

from dataclasses import dataclass
from statistics import fmean, stdev

from methodc.plan.method import Method
from methodc.plan.response import ResponseModel
from methodc.plan.targets import Target
from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.figures import significant
from methodc.results.batch import BatchResult
from methodc.results.estimates import Estimate
from methodc.rules.models import measured_for
from methodc.rules.text import written


@dataclass(frozen=True, slots=True)
class Row:
    target: Target
    estimate: Estimate
    sample: str = ""  # if the estimate is that run's own

    @property
    def inputs(self) -> dict[str, str]:
        """By role, the values that the terms read."""
        texts: dict[str, list[str]] = {}
        for each in self.estimate.inputs:
            role, name = each.name.split(".")
            value = f"{each.value:.10g}" if name == "mz" else significant(each.value, 4)
            label = "m/z" if name == "mz" else name.replace("_", " ")
            texts.setdefault(role, []).append(f"{label} {value} {each.unit}".strip())
        return {role: ", ".join(values) for role, values in texts.items()}


@dataclass(frozen=True, slots=True)
class Panel:
    model: ResponseModel
    formulas: dict[str, str]
    rows: list[Row]
    cautions: list[str]
    ratios: list[float]  # estimated over observed
    chart: Chart | None

    @property
    def summary(self) -> str:
        spread = f" ± {stdev(self.ratios):.3f}" if self.ratios[1:] else ""
        return f"{fmean(self.ratios):.3f}{spread}"


def view(batch: BatchResult, anchors: Anchors) -> list[Panel]:
    panels = (_panel(batch, model) for model in batch.plan.method.response_models)
    return [panel for panel in panels if panel.rows]


def _panel(batch: BatchResult, model: ResponseModel) -> Panel:
    method = batch.plan.method
    general = [estimate for estimate in batch.estimates if estimate.model == model.name]
    of_runs: dict[str, list[Row]] = {estimate.analyte: [] for estimate in general}
    for result in batch.results:
        if result.estimate and result.analyte in of_runs and result.concentration is not None:
            row = Row(method.target[result.analyte], result.estimate, result.sample)
            of_runs[result.analyte].append(row)
    rows = []
    for estimate in general:
        target = method.target[estimate.analyte]
        varies = measured_for(method, target) and not target.calibration
        rows += (varies and of_runs[target.name]) or [Row(target, estimate)]
    estimates = (*general, *(row.estimate for some in of_runs.values() for row in some))
    compared = [estimate for estimate in general if estimate.over_observed]
    return Panel(
        model,
        {name: written(term) for name, term in model.terms.items()},
        rows,
        list(dict.fromkeys(caution for estimate in estimates for caution in estimate.cautions)),
        [estimate.over_observed for estimate in general if estimate.over_observed],
        _chart(method, model, compared) if compared else None,
    )


def _chart(method: Method, model: ResponseModel, compared: list[Estimate]) -> Chart:
    points = [(e.observed or 0, e.rf or 0, method.target[e.analyte].label) for e in compared]
    top = 1.1 * max(max(x, y) for x, y, _ in points)
    chart = Chart(
        "Estimated against observed response factors",
        Axis.around("Observed RF", (0, top), 0),
        Axis.around("Estimated RF", (0, top), 0),
        height=440,
    )
    chart.line((0, top), (0, top), "s0 thin")
    for sign in (-1, 1):
        chart.line((0, top), (0, top * (1 + sign * model.uncertainty)), "s1 thin")
    for x, y, label in points:
        chart.point(x, y, "s0", title=f"{label}: {y / x:.2f}")
        if abs(y / x - 1) > model.uncertainty:
            chart.label(x, y, label)
    return chart
