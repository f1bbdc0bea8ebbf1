"""A linear axis with round ticks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from methodc.report.figures import fixed, power_of_ten


@dataclass(frozen=True, slots=True)
class Axis:
    title: str
    low: float
    high: float
    most_ticks: int = 6
    categories: Sequence[str] = ()  # labels for 0, 1, 2 ... in place of numbers

    @classmethod
    def around(
        cls, title: str, values: Iterable[float | None], margin: float = 0.05, most_ticks: int = 6
    ) -> Self:
        """Makes an axis that holds every finite value, and has a length even if all are equal."""
        known = [v for v in values if v is not None and math.isfinite(v)] or [0.0]
        low, high = min(known), max(known)
        if high - low <= 1e-9 * abs(high):
            high = low + (abs(low) / 10 or 1.0)
        room = margin * (high - low)
        return cls(title, low - room, high + room, most_ticks)

    @classmethod
    def of_categories(cls, title: str, names: Sequence[str]) -> Self:
        return cls(title, -0.6, len(names) - 0.4, categories=names)

    def ticks(self) -> list[tuple[float, str]]:
        if self.categories:
            return list(enumerate(self.categories))
        step, scale = _round_step((self.high - self.low) / self.most_ticks), self._exponent()
        decimals = max(scale - math.floor(math.log10(step) + 1e-9), 0)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [(n * step, fixed(n * step / 10**scale, decimals)) for n in range(first, last + 1)]

    @property
    def caption(self) -> str:
        scale = self._exponent()
        return f"{self.title} (×{power_of_ten(scale)})" if scale else self.title

    def _exponent(self) -> int:
        """The power of a thousand that is taken out of the labels to keep them short."""
        largest = max(abs(self.low), abs(self.high))
        return 0 if 0.01 <= largest < 10_000 else 3 * math.floor(math.log10(largest) / 3)


def _round_step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(m * decade for m in (1, 2, 5, 10) if m * decade >= least * (1 - 1e-9))
