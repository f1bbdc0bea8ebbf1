"""Each technique's own plot of a result, as HTML from the macros of techniques.html."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.charts.chromatogram import trace_styles
from methodc.report.charts.homolog import homolog_chromatogram, verdict_of, with_main_ions
from methodc.report.figures import significant
from methodc.report.views import fragments
from methodc.report.views.homologs import measure_of
from methodc.report.words import HOMOLOG_MEASURES
from methodc.results.batch import BatchResult, Result
from methodc.results.estimates import Estimate
from methodc.results.homologs import Candidate
from methodc.results.measurement import Measure

Numbered = tuple[int, str, Candidate]  # its number in the chart, and its verdict


@dataclass(frozen=True, slots=True)
class HomologEvidence:
    chart: Chart | None
    styles: dict[str, str]  # by ion
    peaks: list[Numbered]
    measures: dict[str, Measure]  # those that stand beside the confirmed area

    def split(self, most: int) -> tuple[list[Numbered], list[Numbered]]:
        """The largest peaks and the rest, each in order of time."""
        by_size = sorted(self.peaks, key=lambda numbered: -numbered[2].area)
        return sorted(by_size[:most]), sorted(by_size[most:])


class Techniques:
    """`views` has the sections' views by name, whose charts are used again."""

    def __init__(self, batch: BatchResult, views: Mapping[str, Any], macros: Any) -> None:
        self._batch, self._macros = batch, macros
        self._mixtures = {
            (row.sample.name, section.name): row.charts
            for section in views["mixtures"]
            for row in section.rows
        }
        self._isomers: dict[tuple[str, str], str] = {}
        for group in views["isomers"]:
            for row in group.rows:
                html = str(macros.isomers(group, row))
                self._isomers |= {(row.sample.name, own.analyte): html for own, _ in row.cells}

    def in_place_of_chromatogram(self, result: Result) -> str:
        measured = result.measurement
        if result.kind == "homolog" and measured and (measured.traces or measured.candidates):
            drawn = with_main_ions(measured)
            label = self._batch.plan.method.target[result.analyte].label
            evidence = HomologEvidence(
                homolog_chromatogram(f"{label} in {result.sample}", drawn),
                trace_styles(drawn),
                [(n, verdict_of(peak), peak) for n, peak in enumerate(measured.candidates, 1)],
                {name: found for name in HOMOLOG_MEASURES if (found := measure_of(result, name))},
            )
            return str(self._macros.homolog(evidence, measured))
        charts = self._mixtures.get((result.sample, result.analyte))
        return str(self._macros.mixture(charts)) if charts else ""

    def beside_chromatogram(self, result: Result) -> str:
        html = self._isomers.get((result.sample, result.analyte), "")
        share = measure_of(result, "removed_share")
        if share and share.value >= fragments.LEAST_SHOWN:
            card = fragments.drawn(self._batch, fragments.Card(result, None, share.value))
            html += str(self._macros.fragment(card)) if card.chart else ""
        if result.estimate and result.estimate.terms:
            html += str(self._macros.estimate(result.estimate, _terms(result.estimate)))
        return html


def _terms(estimate: Estimate) -> Chart:
    x = Axis.of_categories("Term", [name.replace("_", " ") for name in estimate.terms])
    y = Axis.around("Factor", (0, 1.2 * max(1, *estimate.terms.values())), 0, 4)
    chart = Chart("The terms of the estimated response", x, y, height=160)
    chart.horizontal(1, "bound")
    for n, value in enumerate(estimate.terms.values()):
        chart.bar(n, value, "s0", 0.5)
        chart.label(n, value, significant(value))
    return chart
