"""Coeluting isomers, told apart by their product ions (Zeng, Chou and Yu 2002)."""

from typing import Literal

from pydantic import Field

from methodc.plan.acquisition import Ion
from methodc.plan.integration import Integration
from methodc.plan.targets import SignalTarget, Target


class IsomerGroup(SignalTarget):
    """One peak. `ions` are its product ions, and its result is the sum of its members."""

    kind: Literal["isomers"] = "isomers"
    members: tuple[str, ...] = Field(min_length=2)
    patterns: dict[str, tuple[float, ...]] = {}  # by member: abundances, in the order of `ions`
    rf: dict[str, tuple[float, ...]] = {}  # by member: declared response factors, likewise
    integration: Integration = Integration()
    max_amplification: float = Field(default=10, ge=1)
    max_lack_of_fit: float = Field(default=0.05, ge=0)  # of the summed ions
    min_scatter: float = Field(default=0.02, ge=0)  # relative, of each ion's area

    @property
    def summed_ions(self) -> tuple[Ion, ...]:
        return self.ions


class Isomer(Target):
    """One member of a group. It has no peak of its own."""

    kind: Literal["isomer"] = "isomer"
    group: str
