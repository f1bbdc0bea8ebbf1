"""The calibration of a group of coeluting isomers."""

from dataclasses import dataclass, field

from methodc.doubts.record import Doubt
from methodc.results.measurement import Measure


@dataclass(frozen=True, slots=True)
class ResponseMatrix:
    """response of ion j = intercepts[j] + Σ factors[i][j] × concentration of member i."""

    group: str
    members: list[str]
    ions: list[str]
    factors: list[list[float]] = field(default_factory=list)  # empty if the runs do not fix them
    intercepts: list[float] = field(default_factory=list)  # empty through the origin
    is_declared: bool = False
    power: int = 2  # a response's variance goes as this power of it
    freedom: int = 0  # spare calibration runs
    # Variances at unit weight, of the ions together and against one another.
    scatter: tuple[float, float] | None = None
    # Of the factors and then the intercepts, row by row, for a variance of 1 in each of those.
    unit_covariances: list[list[list[float]]] = field(default_factory=list)
    measures: list[Measure] = field(default_factory=list)  # of how well the members are told apart
    level_ratio_rsd: dict[str, float] = field(default_factory=dict)  # by member, in %
    refusal: Doubt | None = None  # why the members cannot be told apart
    calibration_set: str = ""  # as of its curves

    @property
    def problem(self) -> str:
        return self.refusal.message if self.refusal else ""

    @property
    def summed_factors(self) -> list[float]:
        return [sum(row) for row in self.factors]
