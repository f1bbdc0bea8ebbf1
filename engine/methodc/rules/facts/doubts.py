"""Facts of the doubts on a result."""

from __future__ import annotations

from methodc.doubts.record import LEVELS, Doubt, kinds
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact


class DoubtFacts(Scope):
    """One [doubt](doubts.md) on a result, such as one of `doubts`."""

    def __init__(self, row: Scope, doubt: Doubt, place: int) -> None:
        self.index, self.doubt, self.detail = row.index, doubt, f"doubt {place + 1}"
        self.sample_name, self.target_name = row.sample_name, row.target_name

    @fact(types.one_of(*kinds()))
    def code(self) -> str:
        """Its code."""
        return self.doubt.code

    @fact(types.one_of(*LEVELS))
    def level(self) -> str:
        """Its level."""
        return self.doubt.level

    @fact(types.TRUTH)
    def is_open(self) -> bool:
        """Whether it is above `info`, and nobody has reviewed it."""
        return self.doubt.is_open

    @fact(types.TRUTH)
    def is_own(self) -> bool:
        """Whether its cause is in this very result, and not in its standard, curve or blank."""
        return (self.doubt.sample, self.doubt.analyte) == (self.sample_name, self.target_name)
