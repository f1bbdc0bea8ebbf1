"""A rule's outcome in its own words: its `problem`, `shows` and `advice`."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from methodc.plan.expression import Expression
from methodc.plan.rules import Rule
from methodc.rules.evaluate import NO_ITEMS, Missing, evaluate
from methodc.rules.facts.base import Scope
from methodc.rules.quantity import Quantity, Range
from methodc.wording import listing

_DIGITS, _MOST_DIGITS, _MOST_NAMED = 4, 12, 5
_ROUNDING = 1e-11  # all that is left of the difference of two equal shares or times


def figures_of(rule: Rule, thing: Scope) -> str | None:
    """What `shows` says of this thing. None if the rule has no `shows`."""
    if not rule.shows:
        return None
    values = (_named(p, thing) if p.is_any else evaluate(p, thing) for p in rule.shows)
    return _sentence(*["not known" if type(value) is Missing else value for value in values])


@lru_cache(maxsize=1024)  # most outcomes on non-detects say the same
def _sentence(*values: str | Quantity | Range) -> str:
    digits, sentence = _digits_to_tell_apart(values), ""
    for value in values:
        if text := value if isinstance(value, str) else _shown(value, digits):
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
    """Names the items that make an `any` true, each by what tells it from the thing."""
    if evaluate(question, thing) is False:  # which is known at once for a shared collection
        return "none"
    items = evaluate(question.args[0], thing)
    if isinstance(items, Missing):
        return items
    found = (item for item in items if evaluate(question.args[1], item) is True)
    keys = (zip(item.key, thing.key, strict=True) for item in found)
    names = [" ".join(own for own, other in key if own and own != other) for key in keys]
    return listing(names, most=_MOST_NAMED) if names else "not known"


@lru_cache(maxsize=256)  # limits recur
def _shown(value: Quantity | Range, digits: int) -> str:
    if isinstance(value, Range):
        return value.shown(digits).replace("..", "to")
    if value.unit in ("%", "s") and abs(value.base) < _ROUNDING:
        value = value._replace(base=0)
    return value.shown(digits)


def _digits_to_tell_apart(values: Sequence[object]) -> int:
    """Counts the significant digits that are needed to show different values as different.

    0.98996 must not be shown as 0.99 beside a limit of 0.99.
    """
    numbers = sorted(
        abs(end.base)
        for value in values
        if not isinstance(value, str)
        for end in (value if isinstance(value, Range) else (value,))
        if isinstance(end, Quantity)
    )
    if all(low == high or low < 0.99 * high for low, high in pairwise(numbers)):
        return _DIGITS

    def distinct(digits: int) -> int:
        return len({f"{number:.{digits}g}" for number in numbers})

    wanted = distinct(_MOST_DIGITS)
    return next(n for n in range(_DIGITS, _MOST_DIGITS + 1) if distinct(n) >= wanted)
