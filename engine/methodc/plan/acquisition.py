"""Ions, and how the instrument acquires them."""

from typing import Literal

from pydantic import Field

from methodc.plan.base import Frozen

NOMINAL_BELOW = 0.3
NOMINAL_ABOVE = 0.7


class MassTolerance(Frozen):
    """The half width of the window around an m/z that is written with decimals."""

    value: float = Field(gt=0)
    unit: Literal["ppm", "Da"]

    def at(self, mz: float) -> float:
        return self.value if self.unit == "Da" else mz * self.value * 1e-6


class Mass(Frozen):
    value: float = Field(gt=0)
    nominal: bool

    def window(self, tolerance: MassTolerance) -> tuple[float, float]:
        """Gives the m/z range that it takes in: from the first up to, not including, the second."""
        if self.nominal:
            return self.value - NOMINAL_BELOW, self.value + NOMINAL_ABOVE
        return self.value - tolerance.at(self.value), self.value + tolerance.at(self.value)

    def __str__(self) -> str:
        return str(int(self.value)) if self.nominal else repr(self.value)


class Ion(Frozen):
    """A mass, a transition, or with no mass the total ion current or a detector's only trace."""

    mz: Mass | None
    precursor: Mass | None = None
    abundance: float | None = Field(default=None, gt=0)  # on any scale common to its list

    def ratio_to(self, first: "Ion") -> float | None:
        """Its declared abundance over that of `first`. None unless both have one."""
        return self.abundance / first.abundance if self.abundance and first.abundance else None

    def __str__(self) -> str:
        if self.mz is None:
            return "tic"
        return f"{self.precursor} -> {self.mz}" if self.precursor else str(self.mz)


class SimSegment(Frozen):
    name: str
    start_s: float
    end_s: float
    ions: tuple[Ion, ...]
    dwell_s: float | None = Field(default=None, ge=0)
    peak_width_s: float | None = Field(default=None, ge=0)  # at the base


class Acquisition(Frozen):
    mode: Literal["scan", "sim", "mrm"]
    tolerance: MassTolerance = MassTolerance(value=0.3, unit="Da")
    resolution: float | None = Field(default=None, gt=0)
    segments: tuple[SimSegment, ...] = ()
    voltage: tuple[tuple[float, float], ...] = ()  # the ion offset in V, at rising m/z
    dwell_s: float | None = Field(default=None, ge=0)
    peak_width_s: float | None = Field(default=None, ge=0)  # at the base
