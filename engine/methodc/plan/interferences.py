"""In-source fragments that land on a target's ions (Hart, Lyon and Tondeur)."""

from methodc.plan.acquisition import Ion
from methodc.plan.base import Frozen


class Interference(Frozen):
    """In each scan, `factor(ion)` × the monitor is taken off each of its targets' ions."""

    name: str
    label: str
    targets: tuple[str, ...]
    monitor: Ion  # as acquired, with its offset
    factors: dict[str, float]  # by str(ion)
    source: str | None = None  # a formula; None in the unit-resolution form, with a measured factor
    loss: str | None = None  # "Cl", "Cl2" or "HCl", or the same of Br
    offset_ppm: float | None = None
    monitor_factors: dict[str, float] = {}  # of a double loss: on its targets' single-loss monitors
    resolution_uncertainty: float = 0.0  # relative, of factors that rest on the resolution
    minor_factors: dict[str, float] = {}  # of a single loss: its faint lines, such as that of 2H

    def factor(self, ion: str) -> float:
        return self.factors.get(ion, 0.0) + self.minor_factors.get(ion, 0.0)
