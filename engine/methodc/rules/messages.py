"""Says why a condition holds or does not, with the value and the limit."""

from methodc.plan.expression import Expression
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.base import Scope
from methodc.rules.quantity import Quantity, Range
from methodc.rules.text import written

# What is so when the comparison is true, and when it is false.
_RELATIONS = {
    "<": ("below", "not below"),
    "<=": ("at most", "above"),
    ">": ("above", "not above"),
    ">=": ("at least", "below"),
    "in": ("within", "outside"),
    "==": ("equal to", "not"),
    "!=": ("not", "equal to"),
}
_MOST_NAMED = 5


def explain(condition: Expression, thing: Scope) -> str:
    value = evaluate(condition, thing)
    if isinstance(value, Missing):
        return str(value)
    if condition.op in ("and", "or"):
        deciding = [part for part in condition.args if evaluate(part, thing) is value]
        return "; ".join(dict.fromkeys(explain(part, thing) for part in deciding))
    if condition.op == "not":
        return explain(condition.args[0], thing)
    if condition.op in _RELATIONS:
        return _comparison(condition, thing, value)
    if condition.op == "call" and condition.name == "if":
        return explain(condition.args[1 if evaluate(condition.args[0], thing) else 2], thing)
    if condition.op == "call" and condition.name == "known":
        return f"{written(condition.args[0])} is {'known' if value else 'not known'}"
    if condition.op in ("passed", "failed"):
        subject = evaluate(condition.args[0], thing)
        outcome = thing.index.outcomes[condition.name].get(subject.key, "not applied")
        where = f" in {subject.sample_name}" * (subject.sample_name not in ("", thing.sample_name))
        return f"the rule {condition.name}{where}: {outcome.replace('_', ' ')}"
    if condition.op == "over" and value == (condition.name == "any"):
        return _culprits(condition, thing, value)
    return f"{written(condition)} is {str(value).lower()}"


def _culprits(condition: Expression, thing: Scope, value: bool) -> str:
    items, test = evaluate(condition.args[0], thing), condition.args[1]
    found = [item for item in items if evaluate(test, item) is value]
    parts = []
    for item in found[:_MOST_NAMED]:
        name = " ".join(own for own, outer in zip(item.key, thing.key, strict=True) if own != outer)
        parts.append(f"{name}: {explain(test, item)}")
    more = [f"and {len(found) - _MOST_NAMED} more"] * (len(found) > _MOST_NAMED)
    return "; ".join(parts + more)


def _comparison(condition: Expression, thing: Scope, holds: bool) -> str:
    left, right = condition.args
    value, limit = evaluate(left, thing), evaluate(right, thing)
    digits = 4
    ends = list(limit) if isinstance(limit, Range) else [limit]
    # 0.98996 must not be shown as 0.99 beside a limit of 0.99.
    while digits < 12 and any(_looks_equal(value, end, digits) for end in ends):
        digits += 1
    shown = _shown(limit, digits)
    if any(node.op in ("fact", "limit", "property", "input", "mz") for node in right.walk()):
        shown += f" ({written(right)})"
    relation = _RELATIONS[condition.op][not holds]
    return f"{written(left)} is {_shown(value, digits)}, {relation} {shown}"


def _looks_equal(value: object, limit: object, digits: int) -> bool:
    if not (isinstance(value, Quantity) and isinstance(limit, Quantity)):
        return False
    like = limit._replace(unit=value.unit)
    return value.shown(digits) == like.shown(digits) and value.shown(12) != like.shown(12)


def _shown(value: object, digits: int) -> str:
    if isinstance(value, Quantity | Range):
        return value.shown(digits)
    if isinstance(value, list):
        return ", ".join(_shown(item, digits) for item in value)
    return f'"{value}"' if isinstance(value, str) else str(value).lower()
