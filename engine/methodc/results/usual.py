"""How a target's peak looks in the standards, which is what samples are held against."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Spread:
    """A median over the standards, and their lowest and highest."""

    usual: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class UsualPeak:
    width_s: Spread  # at half height
    reach_s: tuple[float, float]  # of its front and its back, from the apex
    form: tuple[float, float, float, float] | None  # as `signal.form.Form`
    late_s: Spread | None = None  # after the declared time, once drift is allowed for
    ratios: dict[str, Spread] = field(default_factory=dict)  # by confirming ion
    runs: int = 0  # the standards that show it; with none, it is from the targets beside it
    misfit: float = 0.0  # what a fit leaves of it, since no real peak follows a formula
