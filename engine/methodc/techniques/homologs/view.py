"""Homologs in the report and the procedure."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from methodc.plan.method import Method
from methodc.report import procedure_words as say
from methodc.report.anchors import Anchors
from methodc.report.charts.chart import Chart
from methodc.report.charts.chromatogram import trace_styles
from methodc.report.hooks import ProcedurePart, ReportHooks
from methodc.report.procedure_tables import ProcedureTable, shared_table, table_of
from methodc.results.batch import Result
from methodc.results.judged_peaks import JudgedPeak
from methodc.results.measurement import Measure
from methodc.techniques.homologs.chromatogram import (
    VERDICTS,
    homolog_chromatogram,
    verdict_of,
    with_main_ions,
)
from methodc.techniques.homologs.families import distributions, measure_of
from methodc.techniques.homologs.plan import Homolog

HOMOLOG_MEASURES = {
    "single_ion_area": "Single-ion area",
    "misestimation": "Misestimation",
    "rejected_area": "Rejected",
    "too_weak_area": "Too weak",
}
Numbered = tuple[int, str, JudgedPeak]  # its number in the chart, and its verdict


@dataclass(frozen=True, slots=True)
class HomologEvidence:
    chart: Chart | None
    styles: dict[str, str]  # by ion
    peaks: list[Numbered]
    measures: dict[str, Measure]  # those that stand beside the confirmed area

    def split(self, most: int) -> tuple[list[Numbered], list[Numbered]]:
        """Splits the peaks into the `most` largest and the rest, each in order of time."""
        by_size = sorted(self.peaks, key=lambda numbered: -numbered[2].area)
        return sorted(by_size[:most]), sorted(by_size[most:])


class HomologReport(ReportHooks):
    section = ("homologs", "Homologs")
    words = {"VERDICTS": VERDICTS, "HOMOLOG_MEASURES": HOMOLOG_MEASURES}

    def view(self, anchors: Anchors) -> object:
        return distributions(self.batch)

    def plot(self, result: Result, macros: Any) -> str:
        measured = result.measurement
        if result.kind != "homolog" or not (measured and (measured.traces or measured.candidates)):
            return ""
        drawn, label = with_main_ions(measured), self.method.target[result.analyte].label
        evidence = HomologEvidence(
            homolog_chromatogram(f"{label} in {result.sample}", drawn),
            trace_styles(drawn),
            [(n, verdict_of(peak), peak) for n, peak in enumerate(measured.candidates, 1)],
            {name: found for name in HOMOLOG_MEASURES if (found := measure_of(result, name))},
        )
        return str(macros.homolog(evidence, measured))

    def plotted_measures(self) -> Iterable[str]:
        return HOMOLOG_MEASURES

    @staticmethod
    def procedure(method: Method, part: ProcedurePart) -> Iterator[ProcedureTable]:
        """Yields the tables of the homologs' settings for matching, and of their patterns."""
        if part != "identification":
            return
        homologs = [target for target in method.targets if isinstance(target, Homolog)]
        settings = {homolog.name: say.settings(homolog.matching) for homolog in homologs}
        yield shared_table(method, "Matching of homologs", settings)
        yield table_of(
            "Fragmentation patterns",
            "Homolog|Patterns: m/z (abundance)",
            (
                (
                    t.label,
                    "\n".join(f"{name}: {say.ions(ions)}" for name, ions in t.patterns.items()),
                )
                for t in homologs
            ),
        )
