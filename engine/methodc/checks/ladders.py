"""Each target's concentrations over the levels, for the checks that compare them."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from methodc import units
from methodc.plan.base import Amount
from methodc.plan.method import Method
from methodc.wording import listing


class Rung(NamedTuple):
    level: str
    amount: Amount
    size: float


def size_of(amount: Amount) -> float:
    """Gives an amount in base units, so that like amounts compare."""
    return _size(amount.value, amount.unit)


@lru_cache(maxsize=1024)
def _size(value: float, unit: str) -> float:
    return units.tidy(value * units.unit(unit).scale)


def ladders(method: Method) -> dict[str, list[Rung]]:
    found: dict[str, list[Rung]] = {}
    for level in method.levels:
        for name, amount in level.amounts.items():
            found.setdefault(name, []).append(Rung(level.name, amount, size_of(amount)))
    return found


def named(names: Iterable[str]) -> str:
    return listing((f"`{name}`" for name in names), most=4)
