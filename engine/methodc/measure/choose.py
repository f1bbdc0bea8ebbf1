"""Which peak is whose."""

import math
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from methodc.doubts.catalogue.peaks import UNSURE_IDENTITY
from methodc.measure.confirm import Evidence
from methodc.plan.targets import PeakTarget
from methodc.results.usual import UsualPeak
from methodc.signal.peak import Peak
from methodc.signal.shape import width_s

# A score starts at _IDEAL and loses points. Being at the window's edge costs as much as being
# a sixteenth of the largest peak that could be the target. Ratios cost by how wrong they are.
_IDEAL = 6.0
_AT_THE_EDGE = 3.0
_WRONG_RATIOS = 4.5
_NOT_JUDGED = 1.0
_SMALLER, _WEAKER = 0.6, 1.2  # for each power of e, in area and in S/N
_A_BUMP, _BUMP_SHARE = 2.0, 8  # more for each, beyond so many times smaller
_WITHIN_TWOFOLD = math.log(2) / math.log(3)  # as a wrongness
_CLEAR = 20  # S/N from which a peak is plainly no blip
_HUMP_WINDOWS, _HUMP_S = 3, 30.0  # a hump is wider than both, at half height
_IGNORING_DRIFT = 0.5  # half windows


@dataclass(frozen=True)
class Window:
    """A target's declared window, stretched to take in the drift of its standard."""

    target: PeakTarget
    drift_s: float = 0.0
    usual: UsualPeak | None = None
    shift_s: float = 0.0  # of the targets beside it, which moves where it is expected and no more

    @property
    def name(self) -> str:
        return self.target.name

    @cached_property
    def ion(self) -> str:
        return str(self.target.ions[0])

    @cached_property
    def span(self) -> tuple[float, float]:
        at = self.target.at
        return at.start_s + min(self.drift_s, 0.0), at.end_s + max(self.drift_s, 0.0)

    @property
    def in_standards(self) -> UsualPeak | None:
        """Its usual peak, unless that is only borrowed from the targets beside it."""
        return self.usual if self.usual and self.usual.runs else None

    @property
    def half_s(self) -> float:
        return max((self.target.at.end_s - self.target.at.start_s) / 2, 1e-9)

    @cached_property
    def usual_s(self) -> float:
        """Its time in the standards, or else as declared, before any drift."""
        late_s = self.usual.late_s.usual if self.usual and self.usual.late_s else 0.0
        return self.target.at.expected_s + late_s

    @property
    def expected_s(self) -> float:
        return self.usual_s + self.drift_s + self.shift_s

    def holds(self, time_s: float) -> bool:
        start_s, end_s = self.span
        return start_s <= time_s <= end_s

    def distance(self, time_s: float) -> float:
        """Gives how far a time is from the expected time, in half windows.

        The distance from the time before any drift, plus `_IGNORING_DRIFT`, counts if it is less.
        """
        unmoved = abs(time_s - self.usual_s) / self.half_s + _IGNORING_DRIFT
        return min(abs(time_s - self.expected_s) / self.half_s, unmoved)


@dataclass(frozen=True, slots=True)
class Candidate:
    peak: Peak
    evidence: Evidence
    score: float  # above zero; higher is likelier


def doubt_hump(window: Window, peak: Peak, evidence: Evidence) -> Evidence:
    """Marks the evidence as unconfirmed if the peak is so wide as to be a hump of background.

    The top of a hump can lie in a window, and even have the right ratios.
    """
    at, width = window.target.at, width_s(peak.integral) or 0.0
    if width <= max(_HUMP_WINDOWS * (at.end_s - at.start_s), _HUMP_S):
        return evidence
    doubt = UNSURE_IDENTITY(case="hump", width_s=width)
    return replace(evidence, confirmed=False, doubts=[doubt, *evidence.doubts])


def rank(window: Window, found: Sequence[tuple[Peak, Evidence]]) -> list[Candidate]:
    """Scores each peak by the target's `choose` setting, and keeps them in the order given."""
    credible = [
        p
        for p, e in found
        if (e.confirmed or _wrongness(e) < _WITHIN_TWOFOLD)
        and p.integral.signal_to_noise >= _CLEAR / 2
    ]
    largest = max((p.integral.area for p in credible or [p for p, _ in found]), default=0.0)
    choose = window.target.integration.choose
    candidates = []
    for peak, evidence in found:
        distance = window.distance(peak.apex_s)
        if choose == "nearest":
            score = _IDEAL / (1 + distance)
        elif choose == "largest":
            score = _IDEAL * peak.integral.area / max(p.integral.area for p, _ in found)
        else:
            points = _IDEAL - _AT_THE_EDGE * distance - _doubt(peak, evidence, largest, window)
            score = math.log1p(math.exp(max(points, -30)))
        candidates.append(Candidate(peak, evidence, score))
    return candidates


def same_peak(one: Peak, other: Peak) -> bool:
    """Says whether two peaks are the same one: each holds the other's apex.

    Targets with different settings can bound one peak differently.
    """
    return any(
        _holds(a, b.apex_s) and _holds(b, a.apex_s)
        for a in one.members or [one]
        for b in other.members or [other]
    )


@dataclass(frozen=True, slots=True)
class _Path:
    """Choices for some of the targets, held from the last one backwards."""

    total: float
    number: int  # of the last target to have a peak
    taken: Candidate
    earlier: "_Path | None"


def assign(options: Sequence[Sequence[Candidate]]) -> list[Candidate | None]:
    """Gives each target at most one candidate, all in the targets' order, for the best total."""
    paths: list[_Path] = []  # the best first
    for number, candidates in enumerate(options):
        longer = []
        for candidate in candidates:
            best = next((path for path in paths if _precedes(path.taken, candidate)), None)
            total = candidate.score + (best.total if best else 0.0)
            longer.append(_Path(total, number, candidate, best))
        for path in longer:
            insort(paths, path, key=lambda path: -path.total)
    chosen: list[Candidate | None] = [None] * len(options)
    step = paths[0] if paths else None
    while step:
        chosen[step.number], step = step.taken, step.earlier
    return chosen


def _precedes(one: Candidate, other: Candidate) -> bool:
    return one.peak.apex_s < other.peak.apex_s and not same_peak(one.peak, other.peak)


def _holds(peak: Peak, time_s: float) -> bool:
    return peak.bounds.start_s <= time_s <= peak.bounds.end_s


def _doubt(peak: Peak, evidence: Evidence, largest: float, window: Window) -> float:
    smallness = max(math.log(largest / peak.integral.area), 0.0)
    doubt = _SMALLER * smallness + _A_BUMP * max(smallness - math.log(_BUMP_SHARE), 0.0)
    doubt += _WEAKER * max(math.log(_CLEAR / peak.integral.signal_to_noise), 0.0)
    if usual := window.in_standards:
        doubt += max(abs(math.log(peak.width_s / usual.width_s.usual)) - 0.3, 0)
    if evidence.verdicts or not evidence.confirmed:
        return doubt + _WRONG_RATIOS * _wrongness(evidence)
    return doubt + _NOT_JUDGED * any(ion.expected_ratio for ion in evidence.ions)


def _wrongness(evidence: Evidence) -> float:
    """Rates how wrong the ratios are, from 0 if all agree to 1 if all are out threefold.

    It is also 1 if none was judged.
    """
    judged = [ion for ion in evidence.ions if ion.agrees is not None]
    factors = [
        0.0
        if ion.agrees
        else min(
            abs(math.log(max(ion.ratio or 0, 1e-9) / (ion.expected_ratio or 1e-9))) / math.log(3), 1
        )
        for ion in judged
    ]
    return sum(factors) / len(factors) if factors else 1.0
