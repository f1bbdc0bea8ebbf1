"""A group of coeluting isomers, as a plan stores it."""

from typing import ClassVar, Literal

from pydantic import Field

from methodc.plan.acquisition import Ion
from methodc.plan.integration import Integration
from methodc.plan.targets import AreaForm, SignalTarget


class IsomerGroup(SignalTarget):
    """A group of isomers that elute as one peak.

    `ions` are its product ions, and its result is the sum of its members.
    """

    form: ClassVar[AreaForm] = "peak"
    unread_in_runs = ("rf", "max_amplification", "max_lack_of_fit", "min_scatter", "rf_uncertainty")
    unread_by_curves = ("max_lack_of_fit", "min_scatter", "rf_uncertainty")
    defining = ("members", "max_amplification")

    kind: Literal["isomers"] = "isomers"
    members: tuple[str, ...] = Field(min_length=2)
    patterns: dict[str, tuple[float, ...]] = {}  # by member: abundances, in the order of `ions`
    rf: dict[str, tuple[float, ...]] = {}  # by member: declared response factors, likewise
    integration: Integration = Integration()
    max_amplification: float = Field(default=10, ge=1)
    max_lack_of_fit: float = Field(default=0.05, ge=0)  # of the summed ions
    min_scatter: float = Field(default=0.02, ge=0)  # relative, of each ion's area
    rf_uncertainty: float = Field(default=0.07, ge=0)  # relative, of each factor from elsewhere

    @classmethod
    def kind_names(cls) -> tuple[str, ...]:
        return "isomers", "isomer"

    @property
    def summed_ions(self) -> tuple[Ion, ...]:
        return self.ions

    @property
    def noun(self) -> str:
        return "isomer group"

    @property
    def member_names(self) -> tuple[str, ...]:
        return self.members

    @property
    def needs_levels(self) -> bool:
        return not self.rf

    @property
    def ion_lists(self) -> dict[str, tuple[Ion, ...]]:
        return {"products": self.ions}

    @property
    def peak_settings(self) -> Integration:
        return self.integration
