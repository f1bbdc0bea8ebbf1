"""The table of samples by analytes."""

import math
from dataclasses import dataclass

from methodc.plan.rules import Rule
from methodc.plan.targets import Target
from methodc.plan.totals import Total
from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.figures import significant, uncertainty_of
from methodc.results.batch import BatchResult, Result
from methodc.results.samples import Sample
from methodc.wording import counted

_MOST_COLUMNS = 4  # what fits across a printed page
_SEVERITY = ("warn", "fail")


@dataclass(frozen=True, slots=True)
class Reading:
    """The number that stands for a result, if any."""

    number: str = ""
    unit: str = ""
    uncertainty: str = ""
    limits: str = ""  # of a non-detect


@dataclass(frozen=True, slots=True)
class Cell:
    result: Result
    reading: Reading
    broken: str  # the worst outcome of a binding rule that it breaks
    applies: bool  # a total of a standard solution, say, does not


@dataclass(frozen=True, slots=True)
class Block:
    title: str
    targets: list[Target]
    rows: list[tuple[Sample, list[Cell | None]]]


@dataclass(frozen=True, slots=True)
class Table:
    blocks: list[Block]
    flags: list[Rule]  # the rules behind the qualifiers that occur
    broken: dict[tuple[str, str], str]  # by sample and analyte; either may be empty
    policies: list[tuple[str, str]]  # of each total, by its label


def reading(result: Result) -> Reading:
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


def policy(total: Total) -> str:
    limit = f"their {total.limit} limit"
    taken = {"zero": "zero", "half_limit": f"half {limit}", "limit": limit}[total.non_detects]
    unconfirmed = "are included" if total.unconfirmed == "include" else "count as non-detects"
    members = counted(len(total.over), "member")
    return f"{members}. Non-detects count as {taken}; unconfirmed peaks {unconfirmed}."


def view(batch: BatchResult, anchors: Anchors) -> Table:
    method = batch.plan.method
    binding = {rule.name for rule in method.rules if rule.otherwise and rule.each != "replicates"}
    broken: dict[tuple[str, str], str] = {
        (f.sample, f.analyte): outcome
        for outcome in _SEVERITY
        for f in batch.qc
        if f.outcome == outcome and f.rule in binding
    }
    for target in method.targets:
        if target.response and ("", target.response) in broken:
            broken.setdefault(("", target.name), broken["", target.response])
    lost = {(result.sample, result.analyte) for result in batch.lost_results}
    cells = {
        (r.sample, r.analyte): Cell(
            r,
            reading(r),
            broken.get((r.sample, r.analyte), ""),
            r.status != "not_acquired" or (r.sample, r.analyte) in lost,
        )
        for r in batch.results
    }
    rows = [target for target in method.target.values() if target.kind != "total"]
    analytes = [t for t in rows if t.kind != "standard" and not t.amount]
    standards: list[Target] = [t for t in method.targets if t.kind == "standard" or t.amount]
    groups = [("Analytes", analytes), ("Standards and surrogates", standards)]
    if len(rows) <= _MOST_COLUMNS:
        groups = [("", analytes + standards)]
    if method.totals:
        rest = [(title or "Targets", targets) for title, targets in groups]
        groups = [("Totals", list(method.totals)), *rest]
    blocks = [
        Block(
            title, part, [(s, [cells.get((s.name, t.name)) for t in part]) for s in batch.samples]
        )
        for title, targets in groups
        for part in _even_parts(targets)
    ]
    used = {flag for result in batch.results for flag in result.qualifiers}
    return Table(
        blocks,
        [rule for rule in method.rules if rule.flag in used],
        broken,
        [(total.label, policy(total)) for total in method.totals],
    )


def _even_parts(targets: list[Target]) -> list[list[Target]]:
    if not targets:
        return []
    size = math.ceil(len(targets) / math.ceil(len(targets) / _MOST_COLUMNS))
    return [targets[start : start + size] for start in range(0, len(targets), size)]
