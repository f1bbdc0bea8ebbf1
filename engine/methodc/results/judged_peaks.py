"""The peaks in a target's window, each with its verdict."""

from dataclasses import dataclass, field
from typing import Literal

PeakVerdict = Literal["confirmed", "rejected", "too_weak"]


@dataclass(frozen=True, slots=True)
class JudgedPeak:
    """One of the peaks that a target may be the sum of."""

    rt_s: float
    start_s: float
    end_s: float
    baseline_start: float
    baseline_end: float
    area: float
    counted_area: float  # what it adds to the target: none, all, or a part
    verdict: PeakVerdict
    reason: str  # the pattern that it matched or the criterion that rejected it, as a sentence
    patterns: dict[str, float] = field(default_factory=dict)  # each one's share, or the nearest
    q_value: float | None = None
    q_ratios: dict[str, float] = field(default_factory=dict)  # by ion, to the molecular ion
    good_scans: int = 0  # the longest run of scans that match
    area_uncertainty: float | None = None
    q_ratio_errors: dict[str, float] = field(default_factory=dict)  # standard uncertainties
    possible_area: float = 0.0  # of a rejected peak: the most that may yet be the target's
