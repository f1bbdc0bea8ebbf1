"""Each term of each estimate, and estimated against observed response factors."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any

from methodc.plan.method import Method
from methodc.plan.response import ResponseModel
from methodc.plan.targets import Target
from methodc.report import procedure_words as say
from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.figures import FULL_DIGITS, significant
from methodc.report.hooks import DerivationStep, ProcedurePart, ReportHooks
from methodc.report.procedure_tables import ProcedureTable, shared_table, table_of
from methodc.results.batch import BatchResult, Result
from methodc.results.estimates import Estimate
from methodc.results.measurement import Measure
from methodc.rules.text import written
from methodc.techniques.response.models import measured_for

_ESTIMATES = {
    "replace": "Response factor estimated by",
    "compare": "compared with the estimate of",
    "scale": "scaled by",
}


@dataclass(frozen=True, slots=True)
class EstimateRow:
    target: Target
    estimate: Estimate
    sample: str = ""  # if the estimate is that run's own

    @property
    def inputs(self) -> dict[str, str]:
        """The values that the terms read, by role."""
        texts: dict[str, list[str]] = {}
        for each in self.estimate.inputs:
            role, name = each.name.split(".")
            value = f"{each.value:.10g}" if name == "mz" else significant(each.value, 4)
            label = "m/z" if name == "mz" else name.replace("_", " ")
            texts.setdefault(role, []).append(f"{label} {value} {each.unit}".strip())
        return {role: ", ".join(values) for role, values in texts.items()}


@dataclass(frozen=True, slots=True)
class ModelShown:
    model: ResponseModel
    formulas: dict[str, str]
    rows: list[EstimateRow]
    cautions: list[str]
    ratios: list[float]  # estimated over observed
    chart: Chart | None

    @property
    def summary(self) -> str:
        spread = f" ± {stdev(self.ratios):.3f}" if self.ratios[1:] else ""
        return f"{fmean(self.ratios):.3f}{spread}"


class ResponseReport(ReportHooks):
    section = ("estimates", "Estimated responses")

    def view(self, anchors: Anchors) -> object:
        return _panels(self.batch)

    def beside_plot(self, result: Result, macros: Any) -> str:
        estimate = result.estimate
        return (
            str(macros.estimate(estimate, _terms(estimate))) if estimate and estimate.terms else ""
        )

    def after_response(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        if not (estimate := result.estimate):
            return
        terms = " × ".join(f"{significant(v, 4)} ({n})" for n, v in estimate.terms.items())
        text = estimate.problem or f"{terms} = {significant(estimate.value, FULL_DIGITS)}"
        if target.response and estimate.rf is not None:
            label = self.method.target[target.response].label
            text += f"; times the RF of {label}, {significant(estimate.rf, FULL_DIGITS)}"
        if target.estimate and target.estimate.purpose == "compare":
            text += "; for comparison only"
        origins = (self.origins.get(f"{target.name}.{key}") for key in ("response", "estimate"))
        yield DerivationStep("Estimated RF", text, next(filter(None, origins), None))

    def batch_measures(self) -> Iterator[tuple[str, Measure]]:
        for estimate in self.batch.estimates:
            target = self.method.target[estimate.analyte]
            # With measured fractions, only a calibration has one figure for the whole batch.
            if target.calibration or not measured_for(self.method, target):
                yield from ((target.name, measure) for measure in estimate.measures)

    @staticmethod
    def calibration_words(method: Method, target: Target) -> str:
        use = target.estimate
        return f"{_ESTIMATES[use.purpose]} {method.response_model[use.model].label}" if use else ""

    @staticmethod
    def procedure(method: Method, part: ProcedurePart) -> Iterator[ProcedureTable]:
        """Yields the tables of each model's terms, the ion fractions and the cross sections."""
        if part != "response":
            return
        for model in method.response_models:
            stated = [key for key in ("tested_classes", "tested_ions") if getattr(model, key)]
            rows = [(name, written(term)) for name, term in model.terms.items()]
            rows.append(
                (
                    "Bounds",
                    say.settings(model, {"uncertainty", "max_mass_ratio", "max_rt_gap_s", *stated}),
                )
            )
            yield table_of(
                f"Response model: {model.label} (the product of its terms)", "Term|Value", rows
            )
        fractions = {
            t.name: f"{say.value(t.fraction.value)} ({t.fraction.source})".strip()
            if t.fraction
            else ""
            for t in method.targets
        }
        yield shared_table(method, "Share of the total ion current", fractions)
        if sections := method.cross_sections:
            yield table_of(
                "Ionisation cross sections",
                "Term|Coefficient",
                (
                    (name, say.value(value) + " (unverified)" * (name in sections.unverified))
                    for name, value in {"constant": sections.constant, **sections.atoms}.items()
                ),
            )


def _panels(batch: BatchResult) -> list[ModelShown]:
    panels = (_panel(batch, model) for model in batch.plan.method.response_models)
    return [panel for panel in panels if panel.rows]


def _panel(batch: BatchResult, model: ResponseModel) -> ModelShown:
    """Gathers what the report shows of one model: its terms, estimates, cautions and chart."""
    method = batch.plan.method
    general = [estimate for estimate in batch.estimates if estimate.model == model.name]
    of_runs: dict[str, list[EstimateRow]] = {estimate.analyte: [] for estimate in general}
    for result in batch.results:
        if result.estimate and result.analyte in of_runs and result.concentration is not None:
            row = EstimateRow(method.target[result.analyte], result.estimate, result.sample)
            of_runs[result.analyte].append(row)
    rows = []
    for estimate in general:
        target = method.target[estimate.analyte]
        varies = measured_for(method, target) and not target.calibration
        rows += (varies and of_runs[target.name]) or [EstimateRow(target, estimate)]
    estimates = (*general, *(row.estimate for some in of_runs.values() for row in some))
    compared = [estimate for estimate in general if estimate.over_observed]
    return ModelShown(
        model,
        {name: written(term) for name, term in model.terms.items()},
        rows,
        list(dict.fromkeys(caution for estimate in estimates for caution in estimate.cautions)),
        [estimate.over_observed for estimate in general if estimate.over_observed],
        _chart(method, model, compared) if compared else None,
    )


def _chart(method: Method, model: ResponseModel, compared: list[Estimate]) -> Chart:
    """Draws estimated against observed factors, and labels those beyond the model's uncertainty."""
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


def _terms(estimate: Estimate) -> Chart:
    x = Axis.of_categories("Term", [name.replace("_", " ") for name in estimate.terms])
    y = Axis.around("Factor", (0, 1.2 * max(1, *estimate.terms.values())), 0, 4)
    chart = Chart("The terms of the estimated response", x, y, height=160)
    chart.horizontal(1, "bound")
    for n, value in enumerate(estimate.terms.values()):
        chart.bar(n, value, "s0", 0.5)
        chart.label(n, value, significant(value))
    return chart
