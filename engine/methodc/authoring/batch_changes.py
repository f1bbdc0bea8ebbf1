"""What a change of method does to one batch."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from methodc import units
from methodc.results.batch import BatchResult, Result
from methodc.wording import counted, listing

_ROUNDING = 1e-9
_SLIGHT_PERCENT = 0.1


@dataclass(frozen=True)
class Reported:
    """A result's last number that could be worked out. `value` is None if there is none."""

    status: str
    quantity: str | None
    value: float | None
    unit: str
    qualifiers: tuple[str, ...]
    reporting_limit: float | None


@dataclass(frozen=True)
class ResultChange:
    sample: str
    analyte: str
    label: str
    old: Reported | None  # None: that method has no such target
    new: Reported | None
    percent: float | None


@dataclass(frozen=True)
class QcChange:
    rule: str
    sample: str
    analyte: str
    old: str | None  # None: the rule did not apply
    new: str | None
    message: str


@dataclass(frozen=True)
class BatchChanges:
    compared: int
    results: list[ResultChange]
    qc: list[QcChange]
    old_verdict: str
    new_verdict: str
    unreadable: list[str]  # samples, for which no change does not mean agreement


def batch_changes(old: BatchResult, new: BatchResult) -> BatchChanges:
    """Compares two runs of one batch: their results, their rules' outcomes and their verdicts."""
    before, after = ({(r.analyte, r.sample): _reported(r) for r in b.results} for b in (old, new))
    targets = old.plan.method.target | new.plan.method.target
    results = [
        ResultChange(sample, name, targets[name].label or name, a, b, _percent(a, b))
        for name, sample in after | before
        if not _same(a := before.get((name, sample)), b := after.get((name, sample)))
    ]
    was, now = ({(f.rule, f.sample, f.analyte): f for f in b.qc} for b in (old, new))
    qc = []
    for key, finding in (was | now).items():
        first, second = (side[key].outcome if key in side else None for side in (was, now))
        if (first or "pass") != (second or "pass"):
            qc.append(QcChange(*key, first, second, finding.message))
    unreadable = list(dict.fromkeys(s.name for b in (old, new) for s in b.samples if s.error))
    return BatchChanges(len(before | after), results, qc, old.verdict, new.verdict, unreadable)


def _reported(result: Result) -> Reported:
    numbers = (
        ("result", result.result, result.result_unit),
        ("concentration", result.concentration, result.unit),
        ("area", result.measurement.area if result.measurement else None, ""),
    )
    qualifiers, limit = tuple(sorted(result.qualifiers)), result.reporting_limit
    for quantity, value, unit in numbers:
        if value is not None:
            return Reported(result.status, quantity, value, unit, qualifiers, limit)
    return Reported(result.status, None, None, result.result_unit, qualifiers, limit)


def _close(a: float | None, b: float | None) -> bool:
    return a == b if a is None or b is None else math.isclose(a, b, rel_tol=_ROUNDING)


def _same_number(a: Reported, b: Reported) -> bool:
    return _close(a.value, b.value) and (
        a.value is None or (a.quantity, a.unit) == (b.quantity, b.unit)
    )


def _same(a: Reported | None, b: Reported | None) -> bool:
    if a is None or b is None or (a.status, a.qualifiers) != (b.status, b.qualifiers):
        return False
    return _same_number(a, b) and _close(a.reporting_limit, b.reporting_limit)


def _percent(a: Reported | None, b: Reported | None) -> float | None:
    if not (a and b and a.value and b.value is not None and a.quantity == b.quantity):
        return None
    value = b.value
    if a.unit != b.unit:
        one, other = units.find_unit(a.unit), units.find_unit(b.unit)
        if not (one and other and one.dimension == other.dimension):
            return None
        value = units.convert(value, b.unit, a.unit)
    return 100 * (value - a.value) / abs(a.value)


def batch_lines(changes: BatchChanges) -> Iterator[str]:
    """Words a batch's changes as lines to print. Slight changes are only counted."""
    if changes.unreadable:
        yield f"Not compared, since the run could not be read: {listing(changes.unreadable)}."
    by_target = defaultdict(list)
    for change in changes.results:
        if not _is_slight(change):
            by_target[change.analyte].append(change)
    slight = sum(map(_is_slight, changes.results))
    rest = f"; {slight} of them, by less than {_SLIGHT_PERCENT} %, not listed" * bool(slight)
    yield f"Results: {len(changes.results)} of {changes.compared} change{rest}."
    for rows in by_target.values():
        yield f"  {rows[0].label}"
        yield from (f"    {row.sample}: {_described(row)}" for row in rows)
    yield f"QC: {counted(len(changes.qc), 'outcome changes', 'outcomes change')}."
    for each in changes.qc:
        where = ", ".join(filter(None, (each.rule, each.sample, each.analyte)))
        old, new = ((o or "not applied").replace("_", " ") for o in (each.old, each.new))
        yield f"  {where}: {old} → {new}" + f" ({each.message})" * bool(each.message and each.new)
    is_same = changes.old_verdict == changes.new_verdict
    ending = ", as before" if is_same else f" → {changes.new_verdict}"
    yield f"Verdict: {changes.old_verdict}{ending}."


def _is_slight(change: ResultChange) -> bool:
    a, b = change.old, change.new
    if a is None or b is None or change.percent is None:
        return False
    return abs(change.percent) < _SLIGHT_PERCENT and _same(a, replace(b, value=a.value))


def _described(change: ResultChange) -> str:
    a, b = change.old, change.new
    if a is None or b is None:
        return f"{_shown(a)} → {_shown(b)}"
    parts = []
    if a.status != b.status or not _same_number(a, b):
        percent = "" if change.percent is None else f" ({change.percent:+.1f} %)"
        parts.append(f"{_shown(a)} → {_shown(b)}{percent}")
    if a.qualifiers != b.qualifiers:
        old, new = (" ".join(side.qualifiers) or "none" for side in (a, b))
        parts.append(f"qualifiers {old} → {new}")
    if not _close(a.reporting_limit, b.reporting_limit):
        old, new = (
            "none" if s.reporting_limit is None else f"{s.reporting_limit:.5g}" for s in (a, b)
        )
        parts.append(f"reporting limit {old} → {new}")
    return "; ".join(parts)


def _shown(side: Reported | None) -> str:
    if side is None:
        return "not in the method"
    status = side.status.replace("_", " ")
    if side.value is None:
        return status
    number = f"{'area ' * (side.quantity == 'area')}{side.value:.5g} {side.unit}".strip()
    return number if side.status == "detected" else f"{number} ({status})"
