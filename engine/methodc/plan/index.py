"""Retention-index scales."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from methodc.plan.base import Frozen
from methodc.plan.targets import IndexWindow, Retention


class Anchor(Frozen):
    target: str
    value: float
    declared_s: float


class Index(Frozen):
    """Straight lines between neighbouring anchors, continued past the first and the last.

    `linear` is Lee's scale, or van den Dool and Kratz's for alkanes. `logarithmic` is Kovats's,
    for an isothermal run: it is linear in the logarithm of the time less the dead time.
    """

    name: str
    label: str
    scale: Literal["linear", "logarithmic"] = "linear"
    dead_time_s: float = 0
    anchors: tuple[Anchor, ...] = Field(min_length=2)  # by rising value

    @model_validator(mode="after")
    def _anchors_are_in_order(self) -> Self:
        for a, b in pairwise(self.anchors):
            if a.value >= b.value or not self.dead_time_s <= a.declared_s < b.declared_s:
                raise ValueError("the anchors are out of order")
        return self

    @property
    def declared_times(self) -> list[float]:
        return [anchor.declared_s for anchor in self.anchors]

    def time_at(self, value: float, times_s: Sequence[float]) -> float:
        """Gives the time in s of an index value. `times_s` are the anchors' times in one run."""
        position = _along(value, [anchor.value for anchor in self.anchors], self._axis(times_s))
        if self.scale == "linear":
            return position
        return self.dead_time_s + math.exp(min(position, 50))

    def value_at(self, time_s: float, times_s: Sequence[float]) -> float:
        (position,) = self._axis([time_s])
        return _along(position, self._axis(times_s), [anchor.value for anchor in self.anchors])

    def in_time(self, window: IndexWindow, times_s: Sequence[float]) -> Retention:
        start, expected, end = (
            self.time_at(value, times_s) for value in (window.start, window.expected, window.end)
        )
        return Retention(expected_s=expected, start_s=start, end_s=end, index=window)

    def _axis(self, times_s: Sequence[float]) -> list[float]:
        if self.scale == "linear":
            return list(times_s)
        return [math.log(max(time - self.dead_time_s, 1e-9)) for time in times_s]


def _along(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    i = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    return ys[i - 1] + (x - xs[i - 1]) * (ys[i] - ys[i - 1]) / (xs[i] - xs[i - 1])
