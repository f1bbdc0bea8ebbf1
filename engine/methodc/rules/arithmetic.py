"""Operators and functions on quantities. Units that only the batch decides are checked here."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

from methodc import units
from methodc.rules.quantity import Quantity, Range

_SAME_WITHIN = 1e-12  # so that a value on its limit is not failed by a unit conversion
_product = lru_cache(maxsize=256)(units.Dimension.times)


class Undefined(Exception):
    """A calculation has no answer. The message says why."""


def _check_alike(a: Quantity, b: Quantity) -> None:
    if a.dimension != b.dimension and all(q.base or q.unit for q in (a, b)):
        one, other = (q.unit or q.dimension.describe() for q in (a, b))
        raise Undefined(f"{one} and {other} are unlike units")


def _order(a: Quantity, b: Quantity) -> int:
    if a.dimension != b.dimension:
        _check_alike(a, b)
    if math.isclose(a.base, b.base, rel_tol=_SAME_WITHIN):
        return 0
    return -1 if a.base < b.base else 1


def add(a: Quantity, b: Quantity, sign: int = 1) -> Quantity:
    _check_alike(a, b)
    model = a if a.unit or (a.base and not b.unit) else b
    return Quantity(a.base + sign * b.base, model.dimension, model.unit)


def multiply(a: Quantity, b: Quantity, power: int = 1) -> Quantity:
    """Multiplies two quantities, or divides them if `power` is -1."""
    if power == -1 and b.base == 0:
        raise Undefined("it divides by zero")
    unit = ""
    if b.dimension == units.NONE and (not b.unit or (b.unit == "%" and a.unit != "%")):
        unit = a.unit
    elif power == 1 and a.dimension == units.NONE and a.unit in ("", "%"):
        unit = b.unit
    base = a.base * b.base if power == 1 else a.base / b.base
    return Quantity(base, _product(a.dimension, b.dimension, power), unit)


def raise_to(a: Quantity, exponent: float) -> Quantity:
    try:
        return Quantity(math.pow(a.base, exponent), units.NONE.times(a.dimension, exponent), "")
    except (ValueError, OverflowError):
        raise Undefined(f"{a.shown()} to the power {exponent:g} has no value") from None


def around(middle: Quantity, half: Quantity) -> Range:
    half = half._replace(base=abs(half.base))
    return Range(add(middle, half, -1), add(middle, half))


def _log10(a: Quantity) -> Quantity:
    if a.base <= 0 or a.dimension != units.NONE:
        raise Undefined(f"{a.shown()} has no logarithm")
    return Quantity.of(math.log10(a.base))


def _rounded(a: Quantity | Range, decimals: Quantity) -> Quantity | Range:
    if isinstance(a, Range):
        return Range(*(_round(end, decimals) for end in a))
    return _round(a, decimals)


def _round(a: Quantity, decimals: Quantity) -> Quantity:
    if a.dimension != units.NONE or decimals.base not in range(16):
        raise Undefined(f"{a.shown()} cannot be rounded to {decimals.shown()} decimals")
    return a._replace(base=round(a.base, int(decimals.base)))


def _extreme(direction: int, *values: Quantity) -> Quantity:
    best = values[0]
    for value in values[1:]:
        best = value if _order(value, best) == direction else best
    return best


def contains(value: Quantity, bounds: Range) -> bool:
    return _order(value, bounds.low) >= 0 and _order(value, bounds.high) <= 0


def equal(a: object, b: object) -> bool:
    return _order(a, b) == 0 if isinstance(a, Quantity) and isinstance(b, Quantity) else a == b


def _is_listed(item: object, items: list[object]) -> bool:
    return item in items if isinstance(item, str) else any(equal(item, other) for other in items)


def _listed(*items: object) -> list[object]:
    return list(items)


OPERATORS: dict[str, Callable[..., object]] = {
    "+": add,
    "-": lambda a, b: add(a, b, -1),
    "*": multiply,
    "/": lambda a, b: multiply(a, b, -1),
    "^": lambda a, b: raise_to(a, b.base),
    "negate": lambda a: a._replace(base=-a.base),
    "..": Range,
    "<": lambda a, b: _order(a, b) < 0,
    "<=": lambda a, b: _order(a, b) <= 0,
    ">": lambda a, b: _order(a, b) > 0,
    ">=": lambda a, b: _order(a, b) >= 0,
    "==": equal,
    "!=": lambda a, b: not equal(a, b),
    "in": lambda a, b: contains(a, b) if isinstance(b, Range) else _is_listed(a, b),
    "list": _listed,
}

FUNCTIONS: dict[str, Callable[..., Quantity | Range]] = {
    "abs": lambda a: Quantity(abs(a.base), a.dimension, a.unit),
    "min": partial(_extreme, -1),
    "max": partial(_extreme, 1),
    "sqrt": lambda a: raise_to(a, 0.5),
    "log10": _log10,
    "round": _rounded,
}
