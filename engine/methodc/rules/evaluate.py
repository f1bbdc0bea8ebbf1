"""Works out an expression for one thing.

A missing fact makes whatever depends on it missing. It is decided only where the fact could not
matter: `false and missing` is false, and `true or missing` is true.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from methodc.plan.base import Amount, Span
from methodc.plan.expression import Expression
from methodc.rules import arithmetic
from methodc.rules.facts.base import Scope
from methodc.rules.quantity import Quantity, Range, quantity_or_none
from methodc.rules.text import written


@dataclass(frozen=True)
class Missing:
    cause: Expression
    reason: str = ""

    def __str__(self) -> str:
        text = written(self.cause)
        return f"{text} has no value: {self.reason}" if self.reason else f"{text} is not known"


def evaluate(expression: Expression, thing: Scope) -> Any:
    """A truth, text, Quantity, Range, thing, list or Missing."""
    if special := _SPECIAL.get(expression.op):
        return special(expression, thing)
    if expression.op == "call" and expression.name in ("known", "if"):
        return _known(expression, thing) if expression.name == "known" else _if(expression, thing)
    values = []
    for argument in expression.args:
        value = evaluate(argument, thing)
        if isinstance(value, Missing):
            return value
        values.append(value)
    try:
        value = _apply(expression, values)
    except arithmetic.Undefined as reason:
        return Missing(expression, str(reason))
    if isinstance(value, Quantity) and not math.isfinite(value.base):
        return Missing(expression, "it is too large")
    return Missing(expression) if value is None else value


def _apply(expression: Expression, values: list[Any]) -> Any:
    name = expression.name
    match expression.op:
        case "fact":
            fact = values[0].catalogue[name]
            value = fact.get(values[0])
            is_plain = fact.type.kind == "number" and isinstance(value, int | float)
            return Quantity.of(value, fact.type.unit) if is_plain else value
        case "property":
            return _stored(values[0].target.identity.properties.get(name))
        case "input":
            return _stored(values[0].record.inputs.get(name))
        case "mz":
            return quantity_or_none(values[0].abundance(int(name)), "%")
        case "member":
            return values[0].target_name in expression.names
        case "passed" | "failed":
            outcome = values[0].index.outcomes[name].get(values[0].key)
            return outcome is not None and (outcome == "pass") == (expression.op == "passed")
        case "±":
            return arithmetic.around(values[0], arithmetic.multiply(*values) if name else values[1])
        case "call":
            return arithmetic.FUNCTIONS[name](*values)
    return arithmetic.OPERATORS[expression.op](*values)


def _stored(value: Amount | Span | str | None) -> Quantity | Range | str | None:
    if isinstance(value, Span):
        return Range(Quantity.of_amount(value.low), Quantity.of_amount(value.high))
    return Quantity.of_amount(value) if isinstance(value, Amount) else value


def _limit(expression: Expression, thing: Scope) -> Any:
    target = thing.target
    own = target.limits.get(expression.name) if target else None
    return _stored(own or thing.index.method.limits[expression.name])


def _decided_by(decisive: bool, values: Iterable[bool | Missing]) -> bool | Missing:
    missing: Missing | None = None
    for value in values:
        if value is decisive:
            return decisive
        missing = missing or (value if isinstance(value, Missing) else None)
    return missing or not decisive


def _known(expression: Expression, thing: Scope) -> bool:
    return not isinstance(evaluate(expression.args[0], thing), Missing)


def _if(expression: Expression, thing: Scope) -> Any:
    condition = evaluate(expression.args[0], thing)
    if isinstance(condition, Missing):
        return condition
    return evaluate(expression.args[1 if condition else 2], thing)


def _over(expression: Expression, thing: Scope) -> Any:
    items: Sequence[Scope] | Missing = evaluate(expression.args[0], thing)
    if isinstance(items, Missing):
        return items
    name = expression.name
    values = [evaluate(expression.args[1], item) for item in items]
    if not values and name in ("all", "share", "mean"):
        return Missing(expression, "there are none")
    if name in ("any", "all"):
        return _decided_by(name == "any", values)
    if missing := next((value for value in values if isinstance(value, Missing)), None):
        return missing
    if name == "count":
        return Quantity.of(sum(values))
    if name == "share":
        return Quantity.of(100 * sum(values) / len(values), "%")
    try:
        total = reduce(arithmetic.add, values, Quantity.of(0))
    except arithmetic.Undefined as reason:
        return Missing(expression, str(reason))
    return total if name == "sum" else total._replace(base=total.base / len(values))


_SPECIAL: dict[str, Callable[[Expression, Scope], Any]] = {
    "number": lambda e, _: _stored(e.amount),
    "text": lambda e, _: e.name,
    "truth": lambda e, _: e.name == "true",
    "self": lambda _, thing: thing,
    "limit": _limit,
    "and": lambda e, thing: _decided_by(False, (evaluate(a, thing) for a in e.args)),
    "or": lambda e, thing: _decided_by(True, (evaluate(a, thing) for a in e.args)),
    "over": _over,
}
