"""The evidence behind a mixture's figures."""

from dataclasses import dataclass, field

AREAS = ("total_area", "mean_area")


@dataclass(frozen=True, slots=True)
class MixtureEvidence:
    """Areas are in counts × s. The trace is the measurement's."""

    lags_s: list[float]
    autocovariance: list[float]  # less the noise's, in counts²
    half_width_s: float | None = None
    areas: dict[str, float] = field(default_factory=dict)  # by the names in AREAS
    baseline_times_s: list[float] = field(default_factory=list)
    baseline: list[float] = field(default_factory=list)
    left_out_s: list[tuple[float, float]] = field(default_factory=list)  # standards' peaks
