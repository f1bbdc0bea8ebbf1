"""In-source fragments that land on a target's ions (Hart, Lyon and Tondeur)."""

from methodc.plan.acquisition import Ion
from methodc.plan.base import Frozen


class Interference(Frozen):
    """In each scan, `factors[ion]` × the monitor is taken off each of its targets' ions."""

    name: str
    label: str
    targets: tuple[str, ...]
    monitor: Ion  # as acquired, with its offset
    factors: dict[str, float]  # by str(ion)
    source: str | None = None  # a formula; None in the unit-resolution form, with a measured factor
    loss: str | None = None  # "Cl", "Cl2", "Br" or "Br2"
    offset_ppm: float | None = None
