"""Says why a condition holds or does not, with the value and the limit."""

from methodc.plan.expression import Expression
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.base import Scope
from methodc.rules.quantity import Quantity, Range
from methodc.rules.text import written
from methodc.wording import listing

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
_LONGEST_QUOTED = 1000  # rules that quote each other twice would double at every step


def explain(condition: Expression, thing: Scope) -> str:
    return reason_for(condition, thing, evaluate(condition, thing))


def occasions(when: Expression) -> list[Expression]:
    """Picks out the `any` parts of a `when`, which say why the rule applies.

    They are for a rule that applies only after a fault elsewhere, such as in a check.
    """
    if when.op == "and":
        return [found for part in when.args for found in occasions(part)]
    return [when] if (when.op, when.name) == ("over", "any") else []


def _written(expression: Expression, thing: Scope) -> str:
    wording = thing.index.wording
    if id(expression) not in wording:
        wording[id(expression)] = written(expression)
    return wording[id(expression)]


def _is_named(limit: Expression) -> bool:
    named = ("fact", "limit", "property", "input", "mz")
    return limit.op in named or any(map(_is_named, limit.args))


def reason_for(condition: Expression, thing: Scope, value: bool | Missing) -> str:
    """Says why a condition has this value for a thing, from the parts that decide it."""
    if isinstance(value, Missing):
        return str(value)
    if condition.op in ("and", "or"):
        takes_all = value is (condition.op == "and")
        deciding = [part for part in condition.args if takes_all or evaluate(part, thing) is value]
        return "; ".join(dict.fromkeys([reason_for(part, thing, value) for part in deciding]))
    if condition.op == "not":
        return reason_for(condition.args[0], thing, not value)
    if condition.op in _RELATIONS:
        return _comparison(condition, thing, value)
    if condition.op == "call" and condition.name == "if":
        branch = condition.args[1 if evaluate(condition.args[0], thing) else 2]
        return reason_for(branch, thing, value)
    if condition.op == "call" and condition.name == "known":
        asked = condition.args[0]
        is_own = asked.op == "fact" and asked.args[0].op == "self"
        if is_own and thing.catalogue[asked.name].type.kind == "thing":
            return f"there is {'a' if value else 'no'} {asked.name}"
        return f"{_written(condition.args[0], thing)} is {'known' if value else 'not known'}"
    if condition.op in ("passed", "failed"):
        subject = evaluate(condition.args[0], thing)
        outcome = thing.index.outcomes[condition.name].get(subject.key, "not applied")
        where = f" in {subject.sample_name}" * (subject.sample_name not in ("", thing.sample_name))
        reason = thing.index.reasons.get((condition.name, subject.key))
        if reason and len(reason) > _LONGEST_QUOTED:
            reason = f"{reason[:_LONGEST_QUOTED]}..."
        said = f"the rule {condition.name}{where}: {outcome.replace('_', ' ')}"
        return f"{said} ({reason})" if reason else said
    if condition.op == "over" and value == (condition.name == "any"):
        return _culprits(condition, thing, value)
    if condition.op == "over":
        items, test = (_written(part, thing) for part in condition.args)
        return f"{'each' if value else 'none'} of {items} meets {test}"
    return f"{_written(condition, thing)} is {str(value).lower()}"


def _culprits(condition: Expression, thing: Scope, value: bool) -> str:
    items, test = evaluate(condition.args[0], thing), condition.args[1]
    found = [item for item in items if evaluate(test, item) is value]
    parts = []
    for item in found[:_MOST_NAMED]:
        parts.append(f"{_name(item, thing)}: {explain(test, item)}")
    more = [f"and {len(found) - _MOST_NAMED} more"] * (len(found) > _MOST_NAMED)
    return "; ".join(parts + more)


def _name(item: Scope, outer: Scope) -> str:
    return " ".join(own for own, other in zip(item.key, outer.key, strict=True) if own != other)


def _counted(share: Expression, thing: Scope) -> str:
    items, test = evaluate(share.args[0], thing), share.args[1]
    names = [_name(item, thing) for item in items if evaluate(test, item) is True]
    return f": {listing(names, most=_MOST_NAMED)}" if names else ""


def _comparison(condition: Expression, thing: Scope, holds: bool) -> str:
    left, right = condition.args
    value, limit = evaluate(left, thing), evaluate(right, thing)
    if isinstance(value, str) and value == limit:
        return f'{_written(left, thing)} is "{value}"'
    digits = 4
    ends = limit if isinstance(limit, Range) else (limit,)
    if isinstance(value, Quantity) and not value.unit and isinstance(ends[0], Quantity):
        is_share = ends[0].unit == "%" and value.dimension == ends[0].dimension
        value = value._replace(unit="%" * is_share)
    # 0.98996 must not be shown as 0.99 beside a limit of 0.99.
    while digits < 12 and (
        _looks_equal(value, ends[0], digits)
        or (len(ends) > 1 and _looks_equal(value, ends[1], digits))
    ):
        digits += 1
    shown = _limit_shown(right, thing, limit, digits)
    if not holds and (left.op, left.name) == ("over", "share"):
        shown += _counted(left, thing)
    relation = _RELATIONS[condition.op][not holds]
    return f"{_written(left, thing)} is {_shown(value, digits)}, {relation} {shown}"


def _limit_shown(expression: Expression, thing: Scope, limit: object, digits: int) -> str:
    """Words a limit's value, followed by its name if it has one.

    The latest text is kept, since most limits are the very same object from one thing to the next.
    """
    latest, key = thing.index.limits_shown, (id(expression), digits)
    if key not in latest:
        name = f" ({_written(expression, thing)})" if _is_named(expression) else ""
    elif latest[key][0] is limit:
        return latest[key][1] + latest[key][2]
    else:
        name = latest[key][2]
    latest[key] = limit, _shown(limit, digits), name
    return latest[key][1] + name


def _looks_equal(value: object, limit: object, digits: int) -> bool:
    if not (isinstance(value, Quantity) and isinstance(limit, Quantity)):
        return False
    if abs(value.base - limit.base) > 0.01 * abs(limit.base):
        return False
    like = limit._replace(unit=value.unit)
    return value.shown(digits) == like.shown(digits) and value.shown(12) != like.shown(12)


def _shown(value: object, digits: int) -> str:
    if isinstance(value, (Quantity, Range)):
        return value.shown(digits)
    if isinstance(value, list):
        return ", ".join(_shown(item, digits) for item in value)
    return f'"{value}"' if isinstance(value, str) else str(value).lower()
