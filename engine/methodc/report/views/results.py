"""The table of samples by analytes."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from methodc.plan.rules import Rule
from methodc.plan.targets import Target
from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.figures import significant, uncertainty_of
from methodc.report.views.doubts import everywhere
from methodc.results.batch import UNCORRECTED, BatchResult, Result
from methodc.results.samples import Sample

_ROLES = ("real", "control", "standard")  # in the order of the columns
_SEVERITY = ("warn", "fail")


@dataclass(frozen=True, slots=True)
class Reading:
    """The number that stands for a result, if any."""

    number: str = ""
    unit: str = ""
    uncertainty: str = ""
    limits: str = ""  # of a non-detect


class ResultCell(NamedTuple):
    id: str
    result: Result
    reading: Reading
    broken: str  # the worst outcome of a binding rule that it breaks
    applies: bool  # a total of a standard solution, say, does not
    is_edited: bool
    is_flagged: bool
    is_indirect: bool  # its response is borrowed or estimated
    is_doubted: bool


@dataclass(frozen=True, slots=True)
class Column:
    sample: Sample
    role: str
    unit: str  # of each number that does not state its own


@dataclass(frozen=True, slots=True)
class ResultsShown:
    columns: list[Column]
    groups: dict[str, list[tuple[Target, list[ResultCell | None]]]]
    flags: list[Rule]  # the rules behind the qualifiers that occur
    has_uncorrected: bool
    statuses: set[str]  # those that occur
    broken: dict[tuple[str, str], str]
    policies: list[tuple[str, str]]  # of each total, by its label


def reading(result: Result) -> Reading:
    """Chooses what a cell shows: the result, else the concentration, the area or the limits."""
    if result.result is not None:
        # Points that lie exactly on their curve leave only rounding error, which is no estimate.
        is_real = 1e-12 * abs(result.result) < (result.uncertainty or 0) < math.inf
        spread = uncertainty_of(result.result, result.uncertainty or 0) if is_real else ""
        return Reading(significant(result.result), words.unit(result.result_unit), spread)
    if result.concentration is not None:
        return Reading(significant(result.concentration), f"{words.unit(result.unit)} as injected")
    if result.status == "detected" and result.measurement:
        return Reading(significant(result.measurement.area, 4), "area")
    return Reading(limits=limits(result) if result.status == "not_detected" else "")


def limits(result: Result) -> str:
    named = (("DL", result.detection_limit), ("RL", result.reporting_limit))
    known = ", ".join(f"{name} {significant(value)}" for name, value in named if value is not None)
    return f"{known} {words.unit(result.result_unit)}" if known else ""


def broken_rules(batch: BatchResult) -> dict[tuple[str, str], str]:
    """The worst outcome of a binding rule, by sample and analyte; either may be empty."""
    method = batch.plan.method
    binding = {rule.name for rule in method.rules if rule.otherwise and rule.each != "replicates"}
    broken: dict[tuple[str, str], str] = {}
    for f in batch.qc:
        is_broken = f.outcome in _SEVERITY and f.rule in binding
        if is_broken and broken.get((f.sample, f.analyte)) != "fail":
            broken[f.sample, f.analyte] = f.outcome
    for target in method.targets:
        if target.response and ("", target.response) in broken:
            broken.setdefault(("", target.name), broken["", target.response])
    return broken


class CellMaker:
    """Makes the cells of one batch."""

    def __init__(self, batch: BatchResult, anchors: Anchors) -> None:
        self.broken, self._anchors, self._general = broken_rules(batch), anchors, everywhere(batch)
        self._lost = {(result.sample, result.analyte) for result in batch.lost_results}

    def of(self, result: Result) -> ResultCell:
        key = result.sample, result.analyte
        broken, is_lost = self.broken.get(key, ""), key in self._lost
        shown, status = reading(result), result.status
        is_edited = self._anchors.edit(result.sample, result.analyte) is not None
        # A qualifier on a non-detect says no more than ND does.
        is_qualified = status != "not_detected" or UNCORRECTED in result.qualifiers
        is_qualified = is_qualified and bool(result.qualifiers)
        is_indirect = result.basis in ("borrowed", "estimated") and bool(shown.number)
        is_doubted = any(d.is_open and d.stamp not in self._general for d in result.doubts)
        return ResultCell(
            self._anchors.cell(result.sample, result.analyte),
            result,
            shown,
            broken,
            applies=status != "not_acquired" or is_lost,
            is_edited=is_edited,
            is_flagged=bool(broken) or is_lost or is_edited or is_qualified or is_doubted,
            is_indirect=is_indirect,
            is_doubted=is_doubted,
        )


def view(batch: BatchResult, anchors: Anchors) -> ResultsShown:
    """Builds the table of results: a column for each sample, and a row for each target."""
    method, maker = batch.plan.method, CellMaker(batch, anchors)
    cells: dict[str, dict[str, ResultCell]] = {sample.name: {} for sample in batch.samples}
    for result in batch.results:
        cells[result.sample][result.analyte] = maker.of(result)
    samples = sorted(batch.samples, key=_role)
    rows = [target for target in method.target.values() if target.kind != "total"]
    groups: dict[str, Sequence[Target]] = {
        "Totals": method.totals,
        "Analytes": [t for t in rows if t.kind != "standard" and not t.amount],
        "Standards and surrogates": [t for t in rows if t.kind == "standard" or t.amount],
    }
    used = {flag for result in batch.results for flag in result.qualifiers}
    unmet = {finding.rule for finding in batch.qc if finding.outcome != "pass"}
    return ResultsShown(
        [Column(s, _ROLES[_role(s)], _usual_unit(cells[s.name].values())) for s in samples],
        {
            title: [(t, [cells[s.name].get(t.name) for s in samples]) for t in targets]
            for title, targets in groups.items()
            if targets
        },
        [rule for rule in method.rules if rule.flag in used and rule.name in unmet],
        UNCORRECTED in used,
        {cell.result.status for row in cells.values() for cell in row.values() if cell.applies},
        maker.broken,
        [(total.label, words.policy(total)) for total in method.totals],
    )


def _role(sample: Sample) -> int:
    return 0 if sample.is_real else 2 if sample.type in ("calibration", "tune") else 1


def _usual_unit(cells: Iterable[ResultCell]) -> str:
    units = Counter(cell.reading.unit or words.unit(cell.result.result_unit) for cell in cells)
    del units[""]
    return max(units, key=lambda unit: (unit != "area", units[unit]), default="")
