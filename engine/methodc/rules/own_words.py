"""A finding in the rule's own words: its `problem`, `shows` and `advice`."""

from methodc.plan.rules import Rule
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.base import Scope
from methodc.rules.quantity import Quantity, Range

_DIGITS, _MOST_DIGITS = 4, 12


def figures_of(rule: Rule, thing: Scope) -> str | None:
    """What `shows` says of this thing. None if the rule has no `shows`."""
    if not rule.shows:
        return None
    values = [evaluate(part, thing) for part in rule.shows]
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
    cause = missing.cause
    if cause.op == "fact" and not missing.reason:
        return f"Not judged: {missing.plainly or 'there is no ' + cause.name.replace('_', ' ')}."
    return f"Not judged: {missing.reason or missing}."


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
