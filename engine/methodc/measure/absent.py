"""A target that was given no peak: why not, and how much could hide where it elutes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import NO_PEAK, NOT_ACQUIRED, ON_A_FLANK, SPIKE, UNSURE_IDENTITY
from methodc.doubts.record import Doubt, DoubtValue
from methodc.measure.choose import same_peak
from methodc.measure.confirm import weigh_ions
from methodc.measure.describe import with_peak, without_peak
from methodc.measure.found_peak import FoundPeak
from methodc.measure.limits import detectable_area, summed_over_first
from methodc.measure.near_misses import doubts_on_lost_scans
from methodc.measure.search import Search, under_setting
from methodc.results.measurement import Measurement
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace

_LEEWAY = 1.2  # for an apex half a sigma from its time, and a baseline drawn on its foot
_UNRESOLVED = 0.25  # of the height: so high up, the time is as much in the peak as beside it
_RAISED = 8  # standard deviations above the baseline
_FURTHEST = 20  # sigmas, for a peak whose flank may reach the target's time


def measure_absent(
    search: Search,
    reasons: Sequence[Doubt],
    doubts: Sequence[Doubt],
    found: Mapping[str, FoundPeak],
    traces: Mapping[str, Trace],
) -> Measurement:
    """Makes the measurement of a target that was given no peak.

    `reasons` say why it got none of the peaks in its window. `found` are the other targets' peaks.
    """
    window, survey = search.window, search.survey
    if refusals := search.refusals(traces):
        return without_peak(window, traces, "error", refusals[:1])
    start_s, end_s = window.span
    place: dict[str, DoubtValue] = {
        "ion": window.ion,
        "start_min": start_s / 60,
        "end_min": end_s / 60,
    }
    if not search.is_covered:
        is_seen = any(s.times[0] <= end_s and s.times[-1] >= start_s for s in survey.stretches)
        why = NOT_ACQUIRED(case="part" if is_seen else "span", **place)
        return without_peak(window, traces, "not_acquired", [why, *reasons])
    spikes_s = [t for s in survey.stretches for t in s.spikes_s.tolist() if start_s <= t <= end_s]
    said = [
        *(reasons or [NO_PEAK(case="window", **place)]),
        *(SPIKE(case="window", rt_s=time_s) for time_s in spikes_s),
        *doubts,
        *doubts_on_lost_scans(search),
    ]
    standard = found.get(window.target.against or "")
    limit = detectable_area(search, standard.peak.width_s if standard else None)
    return _on_a_flank(
        search, without_peak(window, traces, "not_detected", said, limit), found, traces
    )


def _on_a_flank(
    search: Search, absent: Measurement, found: Mapping[str, FoundPeak], traces: Mapping[str, Trace]
) -> Measurement:
    """Raises a non-detect's limit if its time lies on the flank of another peak.

    If its time is well inside an unclaimed peak with its ratios, it gets that peak, unconfirmed.
    """
    window, survey = search.window, search.survey
    target, at_s, limit = window.target, window.expected_s, absent.detectable_area
    owners = [f for f in found.values() if f.window.ion == window.ion]
    peak = _over(at_s, [member for f in owners for member in f.peak.members or [f.peak]])
    if peak is None:
        reach_s = window.half_s + _FURTHEST * (survey.sigma_s or 0)
        # One inside the window was seen, and was too small or another target's.
        around = survey.between(at_s - reach_s, at_s + reach_s)
        peak = _over(at_s, [each for each in around if not window.holds(each.apex_s)])
    if peak is None or limit is None:
        return absent
    main = peak.integral
    owner = next((f for f in owners if same_peak(f.peak, peak)), None)
    times_s = [at_s]
    if owner and owner.window.target.integration.choose != "all":  # the two shift alike
        times_s.append(peak.apex_s + window.usual_s - owner.window.usual_s)
    signal = np.interp(times_s, peak.stretch.times, peak.stretch.values)
    level = float((signal - np.interp(times_s, main.times, main.baseline)).max())
    if level < _RAISED * main.noise.sigma:
        return absent
    is_inside = peak.bounds.start_s < at_s < peak.bounds.end_s and level > _UNRESOLVED * main.height
    if owner is None and is_inside and not peak.apex_cut:
        evidence = weigh_ions(target, peak, traces)
        if evidence.confirmed and evidence.verdicts and not under_setting(target, peak, evidence):
            cause = UNSURE_IDENTITY(case="inside", rt_s=peak.apex_s)
            return with_peak(
                FoundPeak(window, survey, peak, evidence).unconfirmed(cause), traces, limit
            )
    # A hidden peak is no taller than the trace at its time, and about as wide as its neighbour.
    share = min(_LEEWAY * level / main.height, 1.0)
    hidden = share * main.area * summed_over_first(window)
    if hidden <= limit:
        return absent
    case, other = ("declared", owner.name) if owner else ("unknown", "")
    doubt = ON_A_FLANK(case=case, other=other, rt_s=peak.apex_s, share=share)
    return replace(absent, doubts=[*absent.doubts, doubt], detectable_area=hidden)


def _over(time_s: float, peaks: Sequence[Peak]) -> Peak | None:
    over = (peak for peak in peaks if peak.reaches(time_s))
    return min(over, key=lambda peak: abs(peak.apex_s - time_s) / peak.width_s, default=None)
