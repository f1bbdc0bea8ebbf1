"""Works out the method's totals. Their `value` is an expression, so they need the rules' facts."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Literal

from methodc import units
from methodc.plan.totals import Total
from methodc.quantify.uncertainty import RANDOM_PARTS
from methodc.results.batch import BatchResult, Result, Term
from methodc.results.measurement import Status
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.result import ResultFacts
from methodc.rules.index import BatchIndex
from methodc.rules.quantity import Quantity
from methodc.wording import counted, listing

Basis = Literal["result", "zero", "detection_limit", "reporting_limit"]
_STEP = 1e-6  # relative, for the sensitivity of a term to its result


class _NoTotal(Exception):
    """A sum with a member left out would be a plausible wrong number."""

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(reason)
        self.status = status


def add_totals(batch: BatchResult) -> None:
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
                _add_up(index, total, [rows[name] for name in total.over], result)
            except _NoTotal as refusal:
                result = Result(sample.name, total.name, "total", refusal.status)
                result.notes.append(f"There is no total: {refusal}.")
            batch.results.append(result)


def _add_up(index: BatchIndex, total: Total, members: list[Result], result: Result) -> None:
    if lost := [m for m in members if m.status in ("error", "not_acquired")]:
        names = listing((member.analyte for member in lost), most=5)
        raise _NoTotal(lost[0].status, f"{names} could not be measured")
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
    result.status = "detected" if found else "not_detected"
    result.notes = _notes(index, total, result.terms)
    if not values:
        return
    result.result, result.result_unit = math.fsum(term.value for term in result.terms), unit
    result.basis = next((b for b in _WEAKEST_FIRST if any(m.basis == b for m in found)), None)
    if (total.value.op, total.value.name) == ("fact", "result") and len(
        {m.unit for m in members}
    ) == 1:
        first = members[0]
        if first.factor:
            result.unit = first.unit
            result.concentration = (
                units.convert(result.result, unit, first.result_unit) / first.factor
            )
    if found and all(member.uncertainty is not None for member in found):
        _set_uncertainty(index, total, found, result, scale)


_WEAKEST_FIRST: tuple[Literal["estimated", "borrowed", "calibrated"], ...] = (
    "estimated",
    "borrowed",
    "calibrated",
)


def _taken_as(total: Total, member: Result) -> tuple[Basis, float | None]:
    counts = total.unconfirmed == "include" and member.concentration is not None
    if member.status == "detected" or (member.status == "not_confirmed" and counts):
        return "result", member.result
    if total.non_detects == "zero":
        return "zero", 0
    share = 0.5 if total.non_detects == "half_limit" else 1
    if total.limit == "detection" and member.detection_limit is not None:
        return "detection_limit", share * member.detection_limit
    if member.reporting_limit is None:
        raise _NoTotal("not_acquired", f"{member.analyte} has no limit to stand in for it")
    return "reporting_limit", share * member.reporting_limit


def _value(index: BatchIndex, total: Total, member: Result, amount: float | None) -> Quantity:
    """The member's term, if its result were `amount`."""
    if amount is not None and amount != member.result and member.factor:
        member = replace(member, result=amount, concentration=amount / member.factor)
    value: Quantity | Missing = evaluate(total.value, ResultFacts(index, member))
    if isinstance(value, Missing):
        raise _NoTotal(
            "error" if value.reason else "not_acquired", f"for {member.analyte}, {value}"
        )
    return value


def _unit(total: Total, values: list[Quantity]) -> str:
    unit = total.unit or next((value.unit for value in values), "")
    for value in values:
        if value.dimension != units.unit(unit).dimension:
            found = value.unit or value.dimension.describe()
            wanted = unit or "a plain number"
            # A total in ng/kg has no meaning for a standard solution, and that is no fault.
            raise _NoTotal(
                "not_acquired", f"its terms are {found}, not {wanted}; see the preparation"
            )
    return unit


def _notes(index: BatchIndex, total: Total, terms: list[Term]) -> list[str]:
    half = "half " * (total.non_detects == "half_limit")
    notes = []
    for basis in ("zero", "detection_limit", "reporting_limit"):
        if count := sum(term.basis == basis for term in terms):
            taken = "zero" if basis == "zero" else f"{half}the {basis.replace('_', ' ')}"
            notes.append(f"{counted(count, 'non-detect')} of {len(terms)} taken as {taken}.")
    used = {node.name for node in total.value.walk() if node.op == "property"}
    targets = (index.method.target[term.analyte] for term in terms if term.basis != "zero")
    if doubtful := [target.name for target in targets if used & set(target.identity.unverified)]:
        notes.append(f"It uses an unverified value for {listing(doubtful, most=5)}.")
    return notes


def _set_uncertainty(
    index: BatchIndex, total: Total, found: list[Result], result: Result, scale: float
) -> None:
    """Errors that members share, from one curve or one declared cause, do not average out."""
    shared: dict[tuple[str, str], float] = defaultdict(float)
    for member in found:
        assert member.result
        low, high = (_value(index, total, member, member.result * (1 + s)) for s in (-_STEP, _STEP))
        sensitivity = (high.base - low.base) / scale / (2 * _STEP * member.result)
        curve = index.method.target[member.analyte].response or member.analyte
        for part, size in member.budget.items():
            owner = (
                member.analyte if part in RANDOM_PARTS else curve if part == "calibration" else ""
            )
            shared[part, owner] += sensitivity * size
    for (part, _), size in shared.items():
        result.budget[part] = math.hypot(result.budget.get(part, 0), size)
    result.uncertainty = math.hypot(*result.budget.values())


def inherit_qualifiers(batch: BatchResult) -> None:
    """A total is as doubtful as the results that it is made of."""
    rows = {(result.sample, result.analyte): result for result in batch.results}
    for total in (result for result in batch.results if result.terms):
        members = (rows[total.sample, t.analyte] for t in total.terms if t.basis == "result")
        total.qualifiers = sorted({*total.qualifiers, *(q for m in members for q in m.qualifiers)})
