"""Works out the method's totals. Their `value` is an expression, so they need the rules' facts."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from methodc import units
from methodc.doubts.catalogue.results import NO_TOTAL, TOTAL_TERMS
from methodc.doubts.record import Doubt
from methodc.plan.targets import Member
from methodc.plan.totals import Total
from methodc.quantify.uncertainty import RANDOM_PARTS
from methodc.results.batch import BatchResult, Result, Term
from methodc.results.measurement import Status
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.result import ResultFacts
from methodc.rules.index import BatchIndex
from methodc.rules.quantity import Quantity

Basis = Literal["result", "zero", "detection_limit", "reporting_limit"]
_STEP = 1e-6  # relative, for the sensitivity of a term to its result
_UNMIXED_PARTS = (
    *RANDOM_PARTS,
    "calibration",
    "response_factors",
    "few_calibration_runs",
    "composition",
)
_AMOUNTS = {"result", "concentration"}
# With any other fact, such as a blank's result, the members' budgets are not the whole story.
_PROPAGATED = {*_AMOUNTS, "analyte", "sample", "dilution", "moisture", "name", "type", "detected"}
_SAME_FOR_MEMBERS = _PROPAGATED - {"analyte", "name"}  # a group's sum can stand in for these
_WEAKEST_FIRST: tuple[Literal["estimated", "borrowed", "calibrated"], ...] = (
    "estimated",
    "borrowed",
    "calibrated",
)


class _NoTotal(Exception):
    """A sum with a member left out would be a plausible wrong number."""

    def __init__(self, status: Status, doubt: Doubt) -> None:
        super().__init__(doubt.code)
        self.status, self.doubt = status, doubt


def add_totals(batch: BatchResult) -> None:
    """Works out each total in each sample, and puts its row after the sample's other results."""
    if not batch.plan.method.totals:
        return
    index = BatchIndex(batch)
    batch.results = []
    for sample in batch.samples:
        rows = index.rows[sample.name]
        batch.results += rows.values()
        for total in index.method.totals:
            result = Result(sample.name, total.name, "total", "detected")
            try:
                _add_up(index, total, _members(index, total, rows), result)
            except _NoTotal as refusal:
                result = Result(sample.name, total.name, "total", refusal.status)
                result.add(refusal.doubt)
            batch.results.append(result)


def _members(index: BatchIndex, total: Total, rows: dict[str, Result]) -> list[Result]:
    """Lists the rows to add.

    A shared peak counts once: as its sum, if that is named or is all there is to add.
    """
    names = list(total.over)
    needs_members = _used(total, "property") or not _used(total, "fact") <= _SAME_FOR_MEMBERS
    for group in (t for t in index.method.targets if t.member_names):
        is_whole = set(group.member_names) <= set(names)
        is_unresolved = any(rows[member].status == "error" for member in group.member_names)
        has_sum = rows[group.name].status == "detected"
        if group.name in names or (is_whole and is_unresolved and has_sum and not needs_members):
            summed = (group.name if name in group.member_names else name for name in names)
            names = list(dict.fromkeys(summed))
    return [rows[name] for name in names]


def _add_up(index: BatchIndex, total: Total, members: list[Result], result: Result) -> None:
    if lost := [m for m in members if m.status in ("error", "not_acquired")]:
        raise _NoTotal(lost[0].status, NO_TOTAL(case="lost", members=[m.analyte for m in lost]))
    facts = _used(total, "fact")
    # An analyte that the calibration could not see is not shown to be absent by a missing peak.
    if facts & _AMOUNTS and (blind := [m.analyte for m in members if m.basis is None]):
        raise _NoTotal("not_acquired", NO_TOTAL(case="blind", members=blind))
    taken = [(member, *_taken_as(total, member)) for member in members]
    values = {
        member.analyte: _value(index, total, member, amount)
        for member, basis, amount in taken
        if basis != "zero"
    }
    unit = _unit(total, list(values.values()))
    scale = units.unit(unit).scale
    result.terms = [
        Term(member.analyte, values[member.analyte].base / scale if basis != "zero" else 0, basis)
        for member, basis, _ in taken
    ]
    found = [member for member, basis, _ in taken if basis == "result"]
    if not any(member.status == "detected" for member in found):
        result.status = "not_confirmed" if found else "not_detected"
    result.add(*_remarks(index, total, members, result.terms))
    if not values:
        return
    result.result, result.result_unit = math.fsum(term.value for term in result.terms), unit
    result.basis = next((b for b in _WEAKEST_FIRST if any(m.basis == b for m in found)), None)
    first = members[0]
    is_plain_sum = total.value.op == "fact" and facts == {"result"}
    if is_plain_sum and first.factor and all(m.unit == first.unit for m in members):
        result.unit = first.unit
        result.concentration = units.convert(result.result, unit, first.result_unit) / first.factor
    is_propagated = facts & _AMOUNTS and facts <= _PROPAGATED
    if is_propagated and found and all(member.uncertainty is not None for member in found):
        _set_uncertainty(index, total, found, result, scale)


def _used(total: Total, op: str) -> set[str]:
    return {node.name for node in total.value.walk() if node.op == op}


def _taken_as(total: Total, member: Result) -> tuple[Basis, float | None]:
    if member.status == "detected":
        return "result", member.result
    if member.status == "not_confirmed" and total.unconfirmed == "include":
        if member.maximum_result is None:
            raise _NoTotal("error", NO_TOTAL(case="unconfirmed", member=member.analyte))
        return "result", member.maximum_result
    if total.non_detects == "zero":
        return "zero", 0
    share = 0.5 if total.non_detects == "half_limit" else 1
    if total.limit == "detection" and member.detection_limit is not None:
        return "detection_limit", share * member.detection_limit
    if member.reporting_limit is None:
        raise _NoTotal("not_acquired", NO_TOTAL(case="limit", member=member.analyte))
    return "reporting_limit", share * member.reporting_limit


def _value(index: BatchIndex, total: Total, member: Result, amount: float | None) -> Quantity:
    """The member's term, if its result were `amount`."""
    if amount is not None and amount != member.result and member.factor:
        member = replace(member, result=amount, concentration=amount / member.factor)
    value: Quantity | Missing = evaluate(total.value, ResultFacts(index, member))
    if isinstance(value, Missing):
        doubt = NO_TOTAL(case="value", member=member.analyte, cause=str(value))
        raise _NoTotal("error" if value.reason else "not_acquired", doubt)
    return value


def _unit(total: Total, values: list[Quantity]) -> str:
    unit = total.unit or next((value.unit for value in values), "")
    for value in values:
        if value.dimension != units.unit(unit).dimension:
            found = value.unit or value.dimension.describe()
            wanted = unit or "a plain number"
            # A total in ng/kg has no meaning for a standard solution, and that is no fault.
            raise _NoTotal("not_acquired", NO_TOTAL(case="unit", found=found, wanted=wanted))
    return unit


def _remarks(
    index: BatchIndex, total: Total, members: list[Result], terms: list[Term]
) -> Iterator[Doubt]:
    half = "half " * (total.non_detects == "half_limit")
    for basis in ("zero", "detection_limit", "reporting_limit"):
        if count := sum(term.basis == basis for term in terms):
            taken = "zero" if basis == "zero" else f"{half}the {basis.replace('_', ' ')}"
            yield TOTAL_TERMS(case="non_detects", count=count, members=len(terms), taken=taken)
    if unconfirmed := [m.analyte for m in members if m.status == "not_confirmed"]:
        case = "included" if total.unconfirmed == "include" else "left_out"
        yield TOTAL_TERMS(case=case, names=unconfirmed)
    given, inputs = index.samples[members[0].sample].record.inputs, _used(total, "input")
    for own in index.method.inputs:
        if own.name in inputs and own.default is not None and given.get(own.name) == own.default:
            yield TOTAL_TERMS(case="default", column=own.name, default=str(own.default))
    used = _used(total, "property")
    targets = (index.method.target[term.analyte] for term in terms if term.basis != "zero")
    if doubtful := [target.name for target in targets if used & set(target.identity.unverified)]:
        yield TOTAL_TERMS(case="unverified", names=doubtful)


def _set_uncertainty(
    index: BatchIndex, total: Total, found: list[Result], result: Result, scale: float
) -> None:
    """Sets a total's uncertainty and its budget from those of its members.

    Errors that members share, from one curve or one declared cause, do not average out.
    """
    shared: dict[tuple[str, str], float] = defaultdict(float)
    unmixed: list[tuple[Result, str, float]] = []
    for member in found:
        assert member.result
        low, high = (_value(index, total, member, member.result * (1 + s)) for s in (-_STEP, _STEP))
        sensitivity = (high.base - low.base) / scale / (2 * _STEP * member.result)
        target = index.method.target[member.analyte]
        curve = target.response or member.analyte
        is_unmixed = isinstance(target, Member) or target.member_names
        for part, size in member.budget.items():
            if is_unmixed and part in _UNMIXED_PARTS:
                unmixed.append((member, part, sensitivity * size))
                continue
            owner = (
                member.analyte if part in RANDOM_PARTS else curve if part == "calibration" else ""
            )
            shared[part, owner] += sensitivity * size
    for part in dict.fromkeys(part for _, part, _ in unmixed):
        own = [(member, size) for member, name, size in unmixed if name == part]
        variance = sum(a * b * _correlation(one, other) for one, a in own for other, b in own)
        result.budget[part] = math.sqrt(max(variance, 0))
    for (part, _), size in shared.items():
        result.budget[part] = math.hypot(result.budget.get(part, 0), size)
    result.uncertainty = math.hypot(*result.budget.values())


def _correlation(one: Result, other: Result) -> float:
    """Gives the correlation of two results. What unmixing gives one, it takes from another."""
    name = f"correlation {other.analyte}"
    return next((m.value for m in one.measures if m.name == name), float(one is other))


def inherit_qualifiers(batch: BatchResult) -> None:
    """Gives each total its members' qualifiers: it is as doubtful as the results that make it."""
    rows = {(result.sample, result.analyte): result for result in batch.results}
    for total in (result for result in batch.results if result.terms):
        members = (rows[total.sample, t.analyte] for t in total.terms if t.basis == "result")
        total.qualifiers = sorted({*total.qualifiers, *(q for m in members for q in m.qualifiers)})
