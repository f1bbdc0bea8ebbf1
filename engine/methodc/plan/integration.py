"""How a target's peak is found, integrated and confirmed. Shares are fractions: 0.3 is 30 %."""

from typing import Literal

from pydantic import Field

from methodc.plan.base import Frozen


class Integration(Frozen):
    min_signal_to_noise: float = Field(default=3, ge=0)
    min_area: float = Field(default=0, ge=0)
    smoothing: int | Literal["auto"] = "auto"  # scans; finds peaks only, areas use raw points
    baseline: Literal["auto", "level", "drop", "valley"] = "auto"
    choose: Literal["best", "nearest", "largest", "all"] = "best"
    follow_drift: bool = True


class Confirmation(Frozen):
    """A ratio agrees if it is within either tolerance of the declared one."""

    ratio_tolerance: float = Field(default=0.3, ge=0)  # of the declared ratio
    ratio_margin: float = Field(default=0.05, ge=0)  # of the quantitation ion
    min_ions: int | Literal["all", "most"] = "most"  # confirming ions that must agree
    unconfirmed: Literal["withhold", "report"] = "withhold"
