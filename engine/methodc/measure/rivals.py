"""Doubts from a target's other candidates, and from the targets that compete for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from methodc.doubts.catalogue.peaks import EITHER_COMPOUND, NO_PEAK, RIVAL_PEAK, UNCOUNTED_PEAK
from methodc.doubts.record import Doubt
from methodc.measure.choose import Candidate, Window, same_peak
from methodc.signal.detect import Peak, Survey

_CLOSE_CALL = 1.0  # points of score
_COMPARABLE = 0.25  # of the chosen peak's area


@dataclass(frozen=True)
class Search:
    """The peaks that one target could take."""

    window: Window
    survey: Survey
    candidates: list[Candidate]


Outcomes = Sequence[tuple[Search, Candidate | None]]


def rivalry_doubts(search: Search, choice: Candidate | None, others: Outcomes) -> list[Doubt]:
    """`others` are the targets on the same ion, each with the peak that it was given."""
    if choice is None:
        return [_passed_over(search, candidate, others) for candidate in search.candidates]
    return [*_claims_on(search, choice, others), *_runners_up(search, choice, others)]


def _passed_over(search: Search, candidate: Candidate, others: Outcomes) -> Doubt:
    peak = candidate.peak
    owner = next((s.window for s, c in others if c and same_peak(c.peak, peak)), None)
    if owner is None:
        return NO_PEAK(case="order", rt_s=peak.apex_s)
    if not candidate.evidence.confirmed:
        return NO_PEAK(case="taken", rt_s=peak.apex_s, other=owner.target.name)
    toward = _toward(peak, owner, search.window)
    return EITHER_COMPOUND(case="given", rt_s=peak.apex_s, other=owner.target.name, toward=toward)


def _claims_on(search: Search, choice: Candidate, others: Outcomes) -> Iterator[Doubt]:
    for rival, taken in others:
        fitting = (c.peak for c in rival.candidates if c.evidence.confirmed)
        if not taken and any(same_peak(peak, choice.peak) for peak in fitting):
            toward = _toward(choice.peak, search.window, rival.window)
            yield EITHER_COMPOUND(case="kept", other=rival.window.target.name, toward=toward)


def _toward(peak: Peak, owner: Window, rival: Window) -> float:
    """How much of the way from its owner's time to the rival's a peak lies."""
    gap_s = rival.target.at.expected_s - owner.target.at.expected_s
    return max((peak.apex_s - owner.expected_s) / gap_s, 0.0) if gap_s else 0.5


def _runners_up(search: Search, choice: Candidate, others: Outcomes) -> Iterator[Doubt]:
    is_best = search.window.target.integration.choose == "best"
    for candidate in search.candidates:
        peak = candidate.peak
        if candidate is choice or any(peak is member for member in choice.peak.members):
            continue
        if any(c and same_peak(c.peak, peak) for _, c in others):
            continue
        share = peak.integral.area / choice.peak.integral.area
        if candidate.score > choice.score - _CLOSE_CALL:
            yield RIVAL_PEAK(rt_s=peak.apex_s, share=share)
        elif is_best and candidate.evidence.confirmed and share >= _COMPARABLE:
            yield UNCOUNTED_PEAK(rt_s=peak.apex_s, share=share)
