"""A number with its unit, while a rule is evaluated."""

from functools import lru_cache
from typing import NamedTuple

from methodc import units
from methodc.plan.base import Amount

_unit = lru_cache(maxsize=256)(units.unit)


class Quantity(NamedTuple):
    base: float  # in g, L, s, mol and V
    dimension: units.Dimension
    unit: str  # to show it in; empty if it has no named one

    @classmethod
    def of(cls, value: float, unit: str = "") -> "Quantity":
        return quantity_of(value, unit)

    @classmethod
    def of_amount(cls, amount: Amount) -> "Quantity":
        return cls.of(amount.value, amount.unit)

    def shown(self, digits: int = 4) -> str:
        value = float(f"{self.base / _unit(self.unit).scale:.{digits}g}")
        return f"{value:.12g} {self.unit}".strip()


class Range(NamedTuple):
    low: Quantity
    high: Quantity

    def shown(self, digits: int = 4) -> str:
        start = self.low.shown(digits)
        if self.low.unit and self.low.unit == self.high.unit:
            start = start.split()[0]
        return f"{start} .. {self.high.shown(digits)}"


def quantity_of(value: float, unit: str) -> Quantity:
    known = _unit(unit)
    return tuple.__new__(Quantity, (value * known.scale, known.dimension, unit))  # twice as quick


def quantity_or_none(value: float | None, unit: str) -> Quantity | None:
    return None if value is None else quantity_of(value, unit)
