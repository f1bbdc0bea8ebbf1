"""A whole chromatogram, measured by its autocovariance (Pietrogrande and others 1998)."""

from typing import Literal

from methodc.plan.acquisition import Ion
from methodc.plan.targets import SignalTarget


class Mixture(SignalTarget):
    """`ions` are added into one trace, and `at` is its window."""

    kind: Literal["mixture"] = "mixture"
    quantify: Literal["total_area", "mean_area"] = "total_area"
    congeners: tuple[str, ...] = ()  # none: every native analyte in its window

    @property
    def summed_ions(self) -> tuple[Ion, ...]:
        return self.ions
