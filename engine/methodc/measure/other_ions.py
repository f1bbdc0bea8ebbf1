"""Peaks under which a target elutes that is quantified on another ion."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import AREA_BIASED, PEAK_PARTED, UNSURE_IDENTITY
from methodc.measure.fitting import with_share
from methodc.measure.found_peak import FoundPeak
from methodc.measure.shoulders import Shoulder, find_shoulders, ratio_change
from methodc.plan.acquisition import Ion
from methodc.signal.trace import Trace
from methodc.signal.tuning import Tuning

_LEAST_SHARE = 0.03  # of the height
_SAME_RATIO = 0.1  # relative: a shoulder whose ratios differ less is the peak's own


def with_other_ions(
    found: Mapping[str, FoundPeak], traces: Mapping[str, Trace], tuning: Tuning
) -> dict[str, FoundPeak]:
    """Gives all the found peaks, doubting or splitting off what a target on another ion adds."""
    now, beside = dict(found), []
    for own, other in _pairs(found):
        peak, at_s = own.peak, other.peak.apex_s
        level = np.interp(at_s, peak.integral.times, peak.integral.net) / peak.integral.height
        if (widths := abs(at_s - peak.apex_s) / other.peak.width_s) < 0.25:
            now[own.name] = _as_fragment(now[own.name], other)
        elif widths > 0.5 and level > _LEAST_SHARE:
            beside.append((own, other))
    asked = [(own, [[other.peak.apex_s - own.peak.apex_s]]) for own, other in beside]
    for (own, other), shoulder in zip(beside, find_shoulders(asked, tuning), strict=True):
        if shoulder and shoulder.is_clear and not now[own.name].is_hidden:
            now[own.name] = _with_shoulder(now[own.name], other, shoulder, traces, tuning)
    return now


def _pairs(found: Mapping[str, FoundPeak]) -> Iterator[tuple[FoundPeak, FoundPeak]]:
    """Pairs each found peak with each confirmed one on another ion that may add to it."""
    confirmed = [f for f in found.values() if f.evidence.confirmed]
    confirmed.sort(key=lambda f: f.peak.apex_s)
    apexes_s = [f.peak.apex_s for f in confirmed]
    for own in found.values():
        bounds, margin_s = own.peak.bounds, own.peak.width_s / 2
        first = bisect_left(apexes_s, bounds.start_s - margin_s)
        for other in confirmed[first : bisect_left(apexes_s, bounds.end_s + margin_s)]:
            if other.window.ion != own.window.ion and _may_give(other, own.window.target.ions[0]):
                yield own, other


def _with_shoulder(
    own: FoundPeak,
    other: FoundPeak,
    shoulder: Shoulder,
    traces: Mapping[str, Trace],
    tuning: Tuning,
) -> FoundPeak:
    """Splits off or doubts the shoulder that a target on another ion makes on a peak.

    Area is taken only if an ion shows that the shoulder is not the peak's own.
    """
    fit, bounds = shoulder.fit, own.peak.bounds
    if abs(fit.apexes_s[-1] - other.peak.apex_s) > other.peak.width_s / 3:
        return own
    if not bounds.start_s < other.peak.apex_s < bounds.end_s:
        return replace(own, fit=fit)
    change = ratio_change(own, shoulder)
    if change is not None and change < _SAME_RATIO:
        return own
    is_declared = own.window.ion in map(str, other.window.target.ions)
    if is_declared or change is not None:
        split = with_share(replace(own, fit=fit, is_hidden=True), traces, tuning)
        return split.noted(PEAK_PARTED(case="shoulder", other=other.name))
    bias = fit.areas[-1] / fit.areas[0]
    return own.noted(AREA_BIASED(case="shoulder", other=other.name, bias=bias))


def _may_give(other: FoundPeak, ion: Ion) -> bool:
    """Says whether another target's compound could give a signal on this ion.

    Any compound may have a fragment of a given mass, but a transition needs its precursor.
    """
    return ion.precursor is None or any(
        each.precursor == ion.precursor for each in other.window.target.ions
    )


def _as_fragment(own: FoundPeak, other: FoundPeak) -> FoundPeak:
    """Doubts a peak that has the apex of a larger one, and is away from its own time."""
    peak, width_s = own.peak, other.peak.width_s
    ours, theirs = (abs(peak.apex_s - f.window.expected_s) for f in (own, other))
    is_apart = abs(own.window.usual_s - other.window.usual_s) >= width_s / 2
    # A fragment is weaker than the ion chosen to quantify its compound.
    if (
        peak.integral.area >= other.peak.integral.area
        or not is_apart
        or ours < max(width_s / 2, 2 * theirs)
    ):
        return own
    doubt, verdicts = UNSURE_IDENTITY(case="fragment", other=other.name), own.evidence.verdicts
    return own.noted(doubt) if verdicts and all(verdicts) else own.unconfirmed(doubt)
