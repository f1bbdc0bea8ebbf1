"""Calibration curves.

x is the concentration in the injected solution. y is the response: the area, or with an internal
standard area × the standard's concentration / the standard's area, so that y / x is the usual
relative response factor.
"""

from dataclasses import dataclass, field
from datetime import datetime

from methodc.doubts.record import Doubt
from methodc.plan.targets import CalibrationSettings
from methodc.results.measurement import Measure
from methodc.results.samples import AreaSource

INTEGRATOR = 2  # today's. Release 0.1.0 had the first


@dataclass(frozen=True, slots=True)
class Point:
    sample: str
    level: str
    x: float
    y: float | None
    used: bool
    doubt: Doubt | None = None  # why it is not used, or what is odd about it
    found: float | None = None  # x as read back from the curve

    @property
    def note(self) -> str:
        return self.doubt.message if self.doubt else ""

    @property
    def rf(self) -> float | None:
        return self.y / self.x if self.y is not None and self.x else None

    @property
    def error(self) -> float | None:
        """The refit error, in %."""
        return 100 * (self.found / self.x - 1) if self.found is not None and self.x else None


@dataclass(frozen=True, slots=True)
class Fit:
    """y = c[0] + c[1] x + c[2] x². A term that the model lacks is zero."""

    coefficients: tuple[float, float, float]
    parameters: int
    r2: float | None
    # Both None when there are no more points than parameters.
    residual_sd: float | None = None  # of a point with weight 1
    covariance: list[list[float]] | None = None

    def at(self, x: float) -> float:
        constant, linear, square = self.coefficients
        return constant + x * (linear + x * square)

    @property
    def is_falling_line(self) -> bool:
        return self.coefficients[2] == 0 and self.coefficients[1] < 0

    def slope(self, x: float) -> float:
        return self.coefficients[1] + 2 * self.coefficients[2] * x


@dataclass(frozen=True, slots=True)
class Reference:
    """How a target looked in the calibration runs, for later injections to be compared with."""

    area: float  # at the middle level
    mean_area: float
    rt_s: float | None = None  # at the middle level
    ratios: dict[str, float] = field(default_factory=dict)  # by ion, at the middle level
    # Medians, which one odd run cannot move. The area is that for the standard's `amount`.
    usual_area: float | None = None
    usual_ratios: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Provenance:
    """The earlier batch that a curve was fitted in."""

    file: str
    sha256: str
    method: str
    method_version: str
    plan_hash: str
    calibrated_at: datetime | None
    runs: dict[str, str] = field(default_factory=dict)  # SHA-256, by calibration sample


@dataclass(frozen=True, slots=True)
class Curve:
    analyte: str
    settings: CalibrationSettings
    unit: str
    points: list[Point]
    fit: Fit | None = None  # None if it was refused; `refusal` says why
    refusal: Doubt | None = None
    rf: float | None = None  # the mean response factor
    rsd: float | None = None  # of the response factors, in %
    rse: float | None = None  # relative standard error, in %
    lowest: float | None = None  # the lowest x above zero
    highest: float | None = None
    doubts: list[Doubt] = field(default_factory=list)  # its own, and those of its points
    measures: list[Measure] = field(default_factory=list)
    saved: Provenance | None = None  # None if it was fitted in this batch
    # Tells a target's curves apart: the first run of its round, or its check. Empty if it is saved
    # or pooled.
    calibration_set: str = ""
    from_check: bool = False  # its one point is a check standard
    second_source: float | None = None  # the recovery in the last second-source check, in %
    basis: dict[str, str] = field(default_factory=dict)  # all of the method that it depends on
    area_sources: list[AreaSource] = field(default_factory=list)
    ion: str = ""  # that its areas are for, which a peak table may have chosen
    integrator: int = 1  # which measured its points, if they are from runs

    @property
    def key(self) -> tuple[str, str]:
        return self.analyte, self.calibration_set

    @property
    def title(self) -> str:
        """The words that say which of a target's curves it is."""
        if self.saved or not self.calibration_set:
            return "the saved curve" if self.saved else "the curve"
        return f"the {'response in' if self.from_check else 'curve from'} {self.calibration_set}"

    @property
    def problem(self) -> str:
        return self.refusal.message if self.refusal else ""

    @property
    def notes(self) -> list[str]:
        return [f"{d.sample}: {d.message}" if d.sample else d.message for d in self.doubts]

    @property
    def used(self) -> list[Point]:
        return [point for point in self.points if point.used]
