"""Each isomer group's ion ratios, sample by sample, between those of its pure members."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from methodc.plan.method import Method
from methodc.report import procedure_words as say
from methodc.report.anchors import Anchors
from methodc.report.hooks import ProcedurePart, ReportHooks
from methodc.report.procedure_tables import ProcedureTable, labels_of, table_of
from methodc.report.views.results import Reading, reading
from methodc.results.batch import BatchResult, Result
from methodc.results.matrices import ResponseMatrix
from methodc.results.samples import Sample
from methodc.techniques.isomers.plan import IsomerGroup

_MARGIN = 0.15  # of the span of the pure members, on each side of it


@dataclass(frozen=True, slots=True)
class Ratio:
    value: float | None
    position: float | None  # in % of its scale's width
    is_outside: bool  # of the scale


@dataclass(frozen=True, slots=True)
class RatioScale:
    """The scale on which one ion's ratio to the first is drawn.

    It is linear in the ion's share of the two, so a mixture lies in proportion to its signal.
    """

    ion: str
    low: float
    high: float

    def place(self, first: float | None, area: float | None) -> Ratio:
        if first is None or area is None or first + area <= 0:
            return Ratio(None, None, False)
        position = 100 * (area / (first + area) - self.low) / (self.high - self.low)
        return Ratio(
            area / first if first > 0 else None,
            round(min(max(position, 0), 100), 1),
            not 0 <= position <= 100,
        )


@dataclass(frozen=True, slots=True)
class RatioRow:
    sample: Sample
    ratios: list[Ratio]
    cells: list[tuple[Result, Reading]]  # the members, then their sum
    measures: dict[str, float]


@dataclass(frozen=True, slots=True)
class GroupShown:
    matrix: ResponseMatrix
    measures: dict[str, float]
    scales: list[RatioScale]
    pure: dict[str, list[Ratio]]  # by member
    rows: list[RatioRow]

    def has(self, measure: str) -> bool:
        return any(measure in row.measures for row in self.rows)


class IsomerReport(ReportHooks):
    section = ("isomers", "Isomers")

    def view(self, anchors: Anchors) -> object:
        groups = _groups(self.batch)
        self._rows = {
            (row.sample.name, own.analyte): (group, row)
            for group in groups
            for row in group.rows
            for own, _ in row.cells
        }
        return groups

    def beside_plot(self, result: Result, macros: Any) -> str:
        shown = self._rows.get((result.sample, result.analyte))
        return str(macros.isomers(*shown)) if shown else ""

    @staticmethod
    def procedure(method: Method, part: ProcedurePart) -> Iterator[ProcedureTable]:
        """Yields the table of the groups, with their members and their settings for separation."""
        if part != "identification":
            return
        separation = {
            "patterns",
            "rf",
            "max_amplification",
            "max_lack_of_fit",
            "min_scatter",
            "rf_uncertainty",
        }
        yield table_of(
            "Coeluting isomers",
            "Group|Members|Separation",
            (
                (t.label, labels_of(method, t.members), say.settings(t, separation))
                for t in method.targets
                if isinstance(t, IsomerGroup)
            ),
        )


def _groups(batch: BatchResult) -> list[GroupShown]:
    """Gathers what the report shows of each matrix: its scales, pure members and samples."""
    results = {(result.sample, result.analyte): result for result in batch.results}
    groups = []
    for matrix in batch.matrices:
        scales, rows = [_scale(matrix, i) for i in range(1, len(matrix.ions))], []
        for sample in (s for s in batch.samples if s.type != "tune"):
            own = [results[sample.name, name] for name in (*matrix.members, matrix.group)]
            if own[-1].calibration_set != matrix.calibration_set:
                continue
            peak = own[-1].measurement
            areas = [ion.area for ion in peak.ions] if peak else []
            measures = [*own[-1].measures, *(peak.measures if peak else ())]
            rows.append(
                RatioRow(
                    sample,
                    _ratios(scales, areas or [None] * len(matrix.ions)),
                    [(result, reading(result)) for result in own],
                    {measure.name: measure.value for measure in measures},
                )
            )
        factors = zip(matrix.members, matrix.factors, strict=False)  # there may be none
        pure = {member: _ratios(scales, list(row)) for member, row in factors}
        groups.append(
            GroupShown(matrix, {m.name: m.value for m in matrix.measures}, scales, pure, rows)
        )
    return groups


def _ratios(scales: list[RatioScale], areas: list[float | None]) -> list[Ratio]:
    return [scale.place(areas[0], area) for scale, area in zip(scales, areas[1:], strict=True)]


def _scale(matrix: ResponseMatrix, ion: int) -> RatioScale:
    shares = [row[ion] / (row[0] + row[ion]) for row in matrix.factors if row[0] + row[ion] > 0]
    low, high = min(shares, default=0), max(shares, default=1)
    margin = max(_MARGIN * (high - low), 0.02)
    return RatioScale(matrix.ions[ion], low - margin, high + margin)
