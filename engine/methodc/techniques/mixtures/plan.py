"""A mixture, as a plan stores it."""

from typing import Any, ClassVar, Literal

from methodc.plan.acquisition import Ion
from methodc.plan.targets import AreaForm, SignalTarget


class Mixture(SignalTarget):
    """A target that is all the peaks in a window, taken as a whole.

    `ions` are added into one trace, and `at` is its window.
    """

    form: ClassVar[AreaForm] = "window"
    follows_steps = True
    defining = ("mixture",)

    kind: Literal["mixture"] = "mixture"
    quantify: Literal["total_area", "mean_area"] = "total_area"
    congeners: tuple[str, ...] = ()  # none: every native analyte in its window

    @property
    def summed_ions(self) -> tuple[Ion, ...]:
        return self.ions

    def curve_basis(self, settings: dict[str, Any], window: str) -> dict[str, Any]:
        area = settings.pop("quantify", "total_area")
        return settings | {"mixture": {"window": window, "area": area}}
