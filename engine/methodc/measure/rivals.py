"""Doubts from a target's other candidates, and from the targets that compete for them."""

from collections.abc import Iterator, Sequence

from methodc.doubts.catalogue.peaks import (
    EITHER_COMPOUND,
    NO_PEAK,
    PEAK_AT_EDGE,
    RIVAL_PEAK,
    UNCOUNTED_PEAK,
)
from methodc.doubts.record import Doubt
from methodc.measure.choose import Candidate, Window, same_peak
from methodc.measure.search import Search
from methodc.signal.peak import Peak

_CLOSE_CALL = 1.0  # points of score
_COMPARABLE = 0.25  # of the chosen peak's area
_PART = 0.1  # of that area, for a peak so near that it may have been split off
_NEAR, _BLIND_NEAR = 3, 2  # widths at half height, with ratios to know it by and without
_DWARFS = 5  # times the area
_ON_TIME, _AT_EDGE = 0.2, 0.8  # half windows from the expected time
_APART = 0.25  # a valley, over the mean height


Outcomes = Sequence[tuple[Search, Candidate | None]]


def rivalry_doubts(search: Search, choice: Candidate | None, others: Outcomes) -> list[Doubt]:
    """Lists the doubts on a target's choice of peak, or the reasons why it has none.

    `others` are the targets on the same ion, each with the peak that it was given.
    """
    if choice is None:
        free = [why for peak, why in search.too_small if not _owner(peak, others)]
        return [*free[:1], *(_passed_over(search, each, others) for each in search.candidates)]
    return [*_claims_on(search, choice, others), *_runners_up(search, choice, others)]


def _owner(peak: Peak, others: Outcomes) -> Window | None:
    return next((s.window for s, c in others if c and same_peak(c.peak, peak)), None)


def _passed_over(search: Search, candidate: Candidate, others: Outcomes) -> Doubt:
    peak = candidate.peak
    owner = _owner(peak, others)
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
    gap_s = rival.usual_s - owner.usual_s
    return max((peak.apex_s - owner.expected_s) / gap_s, 0.0) if gap_s else 0.5


def _runners_up(search: Search, choice: Candidate, others: Outcomes) -> Iterator[Doubt]:
    taken, is_best = choice.peak, search.window.target.integration.choose == "best"
    for candidate in search.candidates:
        peak = candidate.peak
        if candidate is choice or any(peak is member for member in choice.peak.members):
            continue
        if _owner(peak, others):
            continue
        share = peak.integral.area / choice.peak.integral.area
        if candidate.score > choice.score - _CLOSE_CALL:
            yield RIVAL_PEAK(case="close", rt_s=peak.apex_s, share=share)
        elif is_best and candidate.evidence.confirmed:
            widths, has_ratios = (
                abs(peak.apex_s - taken.apex_s) / taken.width_s,
                candidate.evidence.verdicts,
            )
            if share >= (_PART if widths < _NEAR and has_ratios else _COMPARABLE):
                is_other = _is_bystander(peak, taken, search.window) or not (
                    has_ratios or widths < _BLIND_NEAR
                )
                yield (PEAK_AT_EDGE if is_other else UNCOUNTED_PEAK)(rt_s=peak.apex_s, share=share)
        elif (
            is_best
            and share > _DWARFS
            and search.window.distance(peak.apex_s) < search.window.distance(taken.apex_s)
        ):
            yield RIVAL_PEAK(case="larger", rt_s=peak.apex_s, share=share)


def _is_bystander(peak: Peak, taken: Peak, window: Window) -> bool:
    """Whether it is barely in the window, and resolved from a peak that is right on time."""
    return (
        abs(taken.apex_s - window.expected_s) < _ON_TIME * window.half_s
        and abs(peak.apex_s - window.expected_s) > _AT_EDGE * window.half_s
        and (taken.valley or 0) < _APART
    )
