"""A finding in the rule's own words: its `problem`, `shows` and `advice`."""

from methodc.plan.expression import Expression
from methodc.plan.rules import Rule
from methodc.rules.evaluate import NO_ITEMS, Missing, evaluate
from methodc.rules.facts.base import Scope
from methodc.rules.quantity import Quantity, Range
from methodc.wording import listing

_DIGITS, _MOST_DIGITS, _MOST_NAMED = 4, 12, 5


def figures_of(rule: Rule, thing: Scope) -> str | None:
    """What `shows` says of this thing. None if the rule has no `shows`."""
    if not rule.shows:
        return None
    values = [_named(p, thing) if p.is_any else evaluate(p, thing) for p in rule.shows]
    digits, sentence = _digits_to_tell_apart(values), ""
    for text in filter(None, (_shown(value, digits) for value in values)):
        is_joined = not sentence or text[0] in ",.;:)" or sentence[-1] == "("
        sentence += text if is_joined else f" {text}"
    return sentence


def finding_of(rule: Rule, holds: bool, figures: str) -> str:
    if not (rule.problem or rule.shows or rule.advice):
        return figures
    parts = [figures or rule.label] if holds else [rule.problem, figures, rule.advice]
    return " ".join(part if part.endswith(".") else f"{part}." for part in parts if part)


def not_judged(rule: Rule, missing: Missing) -> str:
    if not rule.problem:  # the author of such a rule knows its facts by their names
        return str(missing)
    return f"Not judged: {_lack(missing)}."


def _lack(missing: Missing) -> str:
    cause = missing.cause
    if missing.reason == NO_ITEMS and cause.args[0].op == "fact":
        return f"there are no {cause.args[0].name.replace('_', ' ')}"
    if missing.reason or missing.plainly:
        return missing.reason or missing.plainly
    if cause.op == "mz":
        return f"m/z {cause.name} is outside the scanned range"
    if cause.op in ("fact", "input", "property"):
        return f"there is no {cause.name.replace('_', ' ')}"
    return str(missing)


def _named(question: Expression, thing: Scope) -> str | Missing:
    """The items that make an `any` true, each by what tells it from the thing."""
    items = evaluate(question.args[0], thing)
    if isinstance(items, Missing):
        return items
    found = (item for item in items if evaluate(question.args[1], item) is True)
    keys = (zip(item.key, thing.key, strict=True) for item in found)
    names = [" ".join(own for own, other in key if own and own != other) for key in keys]
    return listing(names, most=_MOST_NAMED) if names else "none"


def _shown(value: object, digits: int) -> str:
    if isinstance(value, Missing):
        return "not known"
    if isinstance(value, Range):
        return value.shown(digits).replace("..", "to")
    return value.shown(digits) if isinstance(value, Quantity) else str(value)


def _digits_to_tell_apart(values: list[object]) -> int:
    """0.98996 must not be shown as 0.99 beside a limit of 0.99."""
    numbers = [
        end.base
        for value in values
        for end in (value if isinstance(value, Range) else (value,))
        if isinstance(end, Quantity)
    ]

    def distinct(digits: int) -> int:
        return len({f"{abs(number):.{digits}g}" for number in numbers})

    wanted = distinct(_MOST_DIGITS)
    return next(n for n in range(_DIGITS, _MOST_DIGITS + 1) if distinct(n) >= wanted)
