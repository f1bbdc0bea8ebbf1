"""Doubts from the undeclared peaks beside a target's. A standard is held to more than others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from methodc.doubts.catalogue.peaks import (
    AREA_BIASED,
    PEAK_AT_EDGE,
    PEAK_FUSED,
    PEAK_PARTED,
    RIVAL_PEAK,
    STANDARD_SHAPE,
    UNCOUNTED_PEAK,
)
from methodc.doubts.record import Doubt
from methodc.measure.choose import same_peak
from methodc.measure.confirm import weigh_ions
from methodc.measure.found_peak import FoundPeak, by_ion
from methodc.measure.shoulders import Shoulder, find_shoulders, ratio_change
from methodc.signal.joined import fused_with
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace
from methodc.signal.tuning import Tuning

# In widths at half height: how far off a part may be, with ratios to know it by and without.
_REACH, _BLIND_REACH = 5, 3
_LEAST_SHARE = 0.05  # of the standard's area
_FUSED = 0.1  # of the standard's height, at the valley
_POOR_VALLEY = 0.25  # of the mean height; above it, where the peaks are split matters
_SAME_RATIO = 0.25  # relative
_BEYOND_SHAPE = 0.25  # of the shape error: less than for a target, as this only raises a doubt
_UNLIKE = 0.005  # of the height, for what a fit with the standards' shape leaves
_ODD = 0.002  # of the height: a fit that leaves less has left no shoulder
_ON_NEIGHBOURS = (RIVAL_PEAK.code, UNCOUNTED_PEAK.code, PEAK_AT_EDGE.code)


def with_neighbours(
    found: Mapping[str, FoundPeak], traces: Mapping[str, Trace], tuning: Tuning
) -> dict[str, FoundPeak]:
    """Gives all the found peaks, with doubts on each that is not whole and alone."""
    everyone, now = list(found.values()), dict(found)
    standards = [f for f in everyone if f.window.target.kind == "standard" and not f.peak.members]
    asked = [(f, _sides(f)) for f in standards]
    for own, shoulder in zip(standards, find_shoulders(asked, tuning, _BEYOND_SHAPE), strict=True):
        new = list(_beside(own, [other for other in everyone if other is not own], traces))
        if shoulder:
            new += _on_shoulder(own, shoulder)
        now[own.name] = replace(own, doubts=(*_not_repeated(own, new), *new))
    odd = [f for f in everyone if f.window.target.kind != "standard" and _is_unlike_standards(f)]
    for own, shoulder in zip(
        odd, find_shoulders([(f, _sides(f)) for f in odd], tuning), strict=True
    ):
        if shoulder and shoulder.is_clear and not AREA_BIASED.is_in(own.doubts):
            now[own.name] = own.noted(*_on_stranger(shoulder))
    for rivals in by_ion(now.values()).values():
        now |= {own.name: own.noted(*_on_valley(own, rivals)) for own in rivals}
    return now


def _is_unlike_standards(own: FoundPeak) -> bool:
    """Says whether a peak fits the standards' shape poorly.

    Only against a known shape can a second compound be told from an odd front or tail.
    """
    return bool(own.fit and own.fit.problem.is_usual and own.fit.misfit > _UNLIKE)


def _on_stranger(shoulder: Shoulder) -> list[Doubt]:
    at_s, bias = shoulder.lesser
    if bias < _LEAST_SHARE:
        return []
    return [AREA_BIASED(case="stranger", rt_s=at_s, bias=bias)]


def _on_valley(own: FoundPeak, rivals: Sequence[FoundPeak]) -> list[Doubt]:
    """Notes a high valley beside a peak.

    The peak counts as parted only if the neighbour is a target, or is doubted already. Otherwise it
    is noted as fused.
    """
    valley = own.peak.valley or 0
    if valley <= _POOR_VALLEY or own.is_hidden or own.peak.skimmed:
        return []
    is_said = any(doubt.code in (*_ON_NEIGHBOURS, STANDARD_SHAPE.code) for doubt in own.doubts)
    if is_said or fused_with(own.peak, [other.peak for other in rivals if other is not own]):
        return [PEAK_PARTED(case="fused", valley=valley)]
    return [PEAK_FUSED(valley=valley)]


def _sides(own: FoundPeak) -> list[list[float]]:
    is_odd = own.fit and own.fit.misfit > _ODD and not own.is_hidden
    return [[side * 0.8 * own.peak.width_s] for side in (-1, 1) if is_odd]


def _not_repeated(own: FoundPeak, new: Sequence[Doubt]) -> Iterator[Doubt]:
    """Its earlier doubts, less those about a neighbour that a new one marks."""
    limit = STANDARD_SHAPE.threshold
    marked_s = [
        d.number("rt_s") or 0 for d in new if limit and not limit.allows(d.number("share") or 0)
    ]
    for doubt in own.doubts:
        gaps_s = (abs((doubt.number("rt_s") or 0) - at_s) for at_s in marked_s)
        if doubt.code not in _ON_NEIGHBOURS or all(
            gap_s >= own.peak.width_s / 2 for gap_s in gaps_s
        ):
            yield doubt


def _beside(
    own: FoundPeak, others: Sequence[FoundPeak], traces: Mapping[str, Trace]
) -> Iterator[Doubt]:
    taken, width_s = own.peak, own.peak.width_s
    claimed = [taken, *(other.peak for other in others if other.window.ion == own.window.ion)]
    for peak in own.survey.between(
        taken.apex_s - _REACH * width_s, taken.apex_s + _REACH * width_s
    ):
        share = peak.integral.area / taken.integral.area
        if share < _LEAST_SHARE or any(same_peak(peak, each) for each in claimed):
            continue
        evidence = weigh_ions(own.window.target, peak, traces)
        if evidence.verdicts:
            is_part = all(evidence.verdicts)
        else:  # only nearness speaks for it, unless it is another target's fragment
            is_part = abs(peak.apex_s - taken.apex_s) < _BLIND_REACH * width_s and not any(
                abs(peak.apex_s - f.peak.apex_s) < width_s / 4 for f in others
            )
        if is_part or _are_fused(taken, peak):
            yield STANDARD_SHAPE(
                case="split" if is_part else "fused", rt_s=peak.apex_s, share=share
            )


def _are_fused(taken: Peak, other: Peak) -> bool:
    times, main = taken.stretch.times, taken.integral
    first_s, last_s = sorted((taken.apex_s, other.apex_s))
    between = taken.stretch.values[(times >= first_s) & (times <= last_s)]
    floor = min(main.baseline.min(), other.integral.baseline.min())
    return bool((between > floor + _FUSED * main.height).all())


def _on_shoulder(own: FoundPeak, shoulder: Shoulder) -> list[Doubt]:
    """Doubts a standard for a second compound with no valley before it, which is in its area."""
    at_s, share = shoulder.lesser
    change = ratio_change(own, shoulder)
    # If the confirming ions have the shoulder too, all of the area is the standard's.
    if share < _LEAST_SHARE or (change is not None and change < _SAME_RATIO):
        return []
    return [STANDARD_SHAPE(case="shoulder", rt_s=at_s, share=share)]
