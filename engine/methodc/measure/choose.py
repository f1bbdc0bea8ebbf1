"""Which peak is whose."""

import math
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, replace

from methodc.doubts.catalogue.peaks import UNSURE_IDENTITY
from methodc.measure.confirm import Evidence
from methodc.plan.targets import PeakTarget
from methodc.signal.detect import Peak
from methodc.signal.shape import width_s

# A score starts at _IDEAL and loses points. Being at the window's edge costs as much as being
# a seventieth of the largest peak, and wrong ratios cost more than either.
_IDEAL = 6.0
_AT_THE_EDGE = 3.0
_WRONG_RATIOS = 4.5
_NOT_JUDGED = 1.0
_CLEAR = 20  # S/N from which a peak is plainly no blip
_HUMP_WINDOWS, _HUMP_S = 3, 30.0  # a hump is wider than both, at half height
_IGNORING_DRIFT = 0.5  # half windows


@dataclass(frozen=True, slots=True)
class Window:
    """A target's declared window, stretched to take in the drift of its standard."""

    target: PeakTarget
    drift_s: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        at = self.target.at
        return at.start_s + min(self.drift_s, 0.0), at.end_s + max(self.drift_s, 0.0)

    @property
    def expected_s(self) -> float:
        return self.target.at.expected_s + self.drift_s

    def holds(self, time_s: float) -> bool:
        start_s, end_s = self.span
        return start_s <= time_s <= end_s

    def distance(self, time_s: float) -> float:
        """From the expected time, in half windows."""
        at = self.target.at
        half = max((at.end_s - at.start_s) / 2, 1e-9)
        offset = time_s - at.expected_s
        return min(abs(offset - self.drift_s) / half, abs(offset) / half + _IGNORING_DRIFT)


@dataclass(frozen=True, slots=True)
class Candidate:
    peak: Peak
    evidence: Evidence
    score: float  # above zero; higher is likelier


def doubt_hump(window: Window, peak: Peak, evidence: Evidence) -> Evidence:
    """The top of a hump of background can lie in a window, and even have the right ratios."""
    at, width = window.target.at, width_s(peak.integral) or 0.0
    if width <= max(_HUMP_WINDOWS * (at.end_s - at.start_s), _HUMP_S):
        return evidence
    doubt = UNSURE_IDENTITY(case="hump", width_s=width)
    return replace(evidence, confirmed=False, doubts=[doubt, *evidence.doubts])


def rank(window: Window, found: Sequence[tuple[Peak, Evidence]]) -> list[Candidate]:
    credible = [p for p, e in found if e.confirmed and p.integral.signal_to_noise >= _CLEAR / 2]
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
            points = _IDEAL - _AT_THE_EDGE * distance - _doubt(peak, evidence, largest)
            score = math.log1p(math.exp(max(points, -30)))
        candidates.append(Candidate(peak, evidence, score))
    return candidates


def same_peak(one: Peak, other: Peak) -> bool:
    """Targets with different settings can bound one peak differently."""
    return _holds(one, other.apex_s) or _holds(other, one.apex_s)


@dataclass(frozen=True, slots=True)
class _Path:
    """Choices for some of the targets, held from the last one backwards."""

    total: float
    number: int  # of the last target to have a peak
    taken: Candidate
    earlier: "_Path | None"


def assign(options: Sequence[Sequence[Candidate]]) -> list[Candidate | None]:
    """At most one candidate for each target, all in the targets' order, with the best total."""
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
    if peak.members:
        return any(_holds(member, time_s) for member in peak.members)
    bounds = peak.bounds
    on_a_rider = any(rider.start_s <= time_s <= rider.end_s for rider in bounds.riders)
    return bounds.start_s < time_s < bounds.end_s and not on_a_rider


def _doubt(peak: Peak, evidence: Evidence, largest: float) -> float:
    smallness = max(math.log(largest / peak.integral.area), 0.0)
    doubt = 0.45 * smallness + 0.6 * max(smallness - math.log(12), 0.0)
    doubt += 1.2 * max(math.log(_CLEAR / peak.integral.signal_to_noise), 0.0)
    verdicts = evidence.verdicts
    if not evidence.confirmed:
        return doubt + _WRONG_RATIOS
    if verdicts:
        return doubt + _WRONG_RATIOS * verdicts.count(False) / len(verdicts) / 2
    return doubt + _NOT_JUDGED * any(ion.expected_ratio for ion in evidence.ions)
