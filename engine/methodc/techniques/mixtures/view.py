"""Each mixture's figures and recoveries, with every run's baseline and autocovariance."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.report import procedure_words as say
from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.hooks import ProcedurePart, ReportHooks
from methodc.report.procedure_tables import ProcedureTable, labels_of, table_of
from methodc.report.views.results import Reading, reading
from methodc.results.batch import BatchResult, Result
from methodc.results.measurement import Measure, Series
from methodc.results.mixtures import MixtureEvidence
from methodc.results.samples import Sample
from methodc.techniques.mixtures.plan import Mixture
from methodc.techniques.mixtures.steps import lineages, replicate_sets


@dataclass(frozen=True, slots=True)
class MixtureRow:
    sample: Sample
    result: Result
    reading: Reading
    measures: dict[str, Measure]
    origin: str | None  # the sample that its clean-up started from
    charts: tuple[Chart, Chart] | None  # the trace, and its autocovariance

    def value(self, name: str) -> float | None:
        return self.measures[name].value if name in self.measures else None


@dataclass(frozen=True, slots=True)
class MixtureShown:
    name: str
    quantify: str
    rows: list[MixtureRow]
    steps: list[list[MixtureRow]]  # each with its replicates

    @property
    def area_unit(self) -> str:
        return next((r.measures["total_area"].unit for r in self.rows if r.value("total_area")), "")

    @property
    def has_congeners(self) -> bool:
        return any(row.value("congener_count") for row in self.rows)


class MixtureReport(ReportHooks):
    section = ("mixtures", "Mixtures")

    def view(self, anchors: Anchors) -> object:
        sections = _sections(self.batch)
        self._charts = {(r.sample.name, s.name): r.charts for s in sections for r in s.rows}
        return sections

    def plot(self, result: Result, macros: Any) -> str:
        charts = self._charts.get((result.sample, result.analyte))
        return str(macros.mixture(charts)) if charts else ""

    def area_words(self, target: Target, result: Result) -> str:
        if isinstance(target, Mixture) and result.measurement and result.measurement.mixture:
            return f"the mixture's {target.quantify.replace('_', ' ')}"
        return ""

    @staticmethod
    def procedure(method: Method, part: ProcedurePart) -> Iterator[ProcedureTable]:
        """Yields the table of the mixtures, with each one's chosen area and congeners."""
        if part != "identification":
            return
        yield table_of(
            "Mixtures",
            "Mixture|Quantified by|Congeners",
            (
                (
                    t.label,
                    say.value(t.quantify),
                    labels_of(method, t.congeners) or "All in its window",
                )
                for t in method.targets
                if isinstance(t, Mixture)
            ),
        )


def _sections(batch: BatchResult) -> list[MixtureShown]:
    sections = []
    for target in batch.plan.method.targets:
        if not isinstance(target, Mixture):
            continue
        results = {r.sample: r for r in batch.results if r.analyte == target.name}
        earlier = lineages(batch.samples)
        rows = {s.name: _row(s, results[s.name], earlier.get(s.name)) for s in batch.samples}
        steps = [[rows[name] for name in names] for names in replicate_sets(batch.samples)]
        shown = [row for row in rows.values() if row.sample.type != "tune"]
        sections.append(MixtureShown(target.name, target.quantify, shown, steps))
    return sections


def _row(sample: Sample, result: Result, earlier: list[str] | None) -> MixtureRow:
    measured, charts = result.measurement, None
    if measured and measured.mixture and measured.traces:
        charts = (
            _trace(sample.name, measured.traces[0], measured.mixture),
            _autocovariance(sample.name, measured.mixture),
        )
    measures = {m.name: m for m in (*result.measures, *(measured.measures if measured else ()))}
    return MixtureRow(
        sample, result, reading(result), measures, earlier[-1] if earlier else None, charts
    )


def _trace(name: str, trace: Series, evidence: MixtureEvidence) -> Chart:
    minutes = np.array(trace.times_s) / 60
    x = Axis.around("Time, min", (minutes[0], minutes[-1]), 0, 12)
    y = Axis.around("Counts", (*trace.values, *evidence.baseline), 0.04, 5)
    chart = Chart(f"The trace and baseline of {name}", x, y, width=1330)
    for start_s, end_s in evidence.left_out_s:
        chart.band(start_s / 60, end_s / 60, "rejected")
    chart.line(minutes, trace.values, "s0 thin")
    chart.line(np.array(evidence.baseline_times_s) / 60, evidence.baseline, "s1")
    return chart


def _autocovariance(name: str, evidence: MixtureEvidence) -> Chart:
    lags, curve = evidence.lags_s, np.array(evidence.autocovariance) / evidence.autocovariance[0]
    x, y = Axis.around("Lag, s", lags, 0), Axis.around("C / C(0)", (0, *curve), 0.04, 5)
    chart = Chart(f"The autocovariance of {name}", x, y)
    chart.horizontal(0, "bound")
    chart.line(lags, curve, "s0")
    if half := evidence.half_width_s:
        chart.line((0, half, half), (0.5, 0.5, 0), "baseline thin")
        chart.point(half, 0.5, "baseline")
        chart.label(half + 0.2 * x.high, 0.5, f"half width {half:.3g} s")
    return chart
