"""A target with no peak, whose time lies on the flank of another: how much could hide there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import ON_A_FLANK, UNSURE_IDENTITY
from methodc.measure.choose import Window, same_peak
from methodc.measure.confirm import weigh_ions
from methodc.measure.describe import with_peak
from methodc.measure.shared import Finding, large_enough
from methodc.results.measurement import Measurement
from methodc.signal.detect import Peak, Survey, find_peaks
from methodc.signal.quick import lowest
from methodc.signal.trace import Trace

_RAISED = 8  # standard deviations above the background on both sides
_LEEWAY = 1.2  # for an apex half a sigma from its time, and a baseline drawn on its foot
_UNRESOLVED = 0.25  # of the height: so high up, the time is as much in the peak as beside it


def review_flank(
    window: Window,
    survey: Survey,
    absent: Measurement,
    found: Sequence[Finding],
    traces: Mapping[str, Trace],
) -> Measurement:
    target, at_s = window.target, window.expected_s
    raised = _raised_span(survey, at_s)
    if absent.detectable_area is None or raised is None:
        return absent
    ion = str(target.ions[0])
    owners = [f for f in found if str(f.window.target.ions[0]) == ion]
    peak = _over(at_s, [member for f in owners for member in f.peak.members or [f.peak]])
    if peak is None:
        around = find_peaks(traces[ion], *raised, smoothing=target.integration.smoothing)
        # One inside the window was seen, and was too small or another target's.
        peak = _over(at_s, [p for p in around.peaks if not window.holds(p.apex_s)])
    if peak is None:
        return absent
    main = peak.integral
    owner = next((f for f in owners if same_peak(f.peak, peak)), None)
    times_s = [at_s]
    if owner and owner.window.target.integration.choose != "all":  # the two shift alike
        times_s.append(peak.apex_s + target.at.expected_s - owner.window.target.at.expected_s)
    share = float(np.interp(times_s, main.times, main.net).max()) / main.height
    if owner is None and share > _UNRESOLVED and not peak.apex_cut:
        evidence = weigh_ions(target, peak, traces)
        if evidence.confirmed and evidence.verdicts:
            whole = Finding(window, peak, evidence).unconfirmed(
                UNSURE_IDENTITY(case="inside", rt_s=peak.apex_s)
            )
            if large_enough(whole):
                limit = absent.detectable_area
                return with_peak(window, traces, peak, whole.evidence, whole.doubts, limit)
    # A hidden peak is no taller than the trace at its time, and about as wide as its neighbour.
    share = min(_LEEWAY * share, 1.0)
    hidden = share * main.area * summed_over_first(window)
    if hidden <= absent.detectable_area:
        return absent
    case, other = ("declared", owner.name) if owner else ("unknown", "")
    doubt = ON_A_FLANK(case=case, other=other, rt_s=peak.apex_s, share=share)
    return replace(absent, doubts=[*absent.doubts, doubt], detectable_area=hidden)


def summed_over_first(window: Window) -> float:
    """The target's area for each unit of its quantitation ion's."""
    target = window.target
    if target.quantify == "sum" and (first := target.ions[0].abundance):
        return sum(ion.abundance or 0 for ion in target.ions) / first
    return 1.0


def _over(time_s: float, peaks: Sequence[Peak]) -> Peak | None:
    over = (peak for peak in peaks if peak.bounds.start_s <= time_s <= peak.bounds.end_s)
    return max(over, key=lambda peak: peak.integral.area, default=None)


def _raised_span(survey: Survey, time_s: float) -> tuple[float, float] | None:
    """Where the trace stays up around a time at which it stands above both sides."""
    for stretch in survey.stretches:
        times, values = stretch.times, stretch.values
        if times[0] < time_s < times[-1]:
            scan = stretch.index(time_s)
            floor = max(lowest(values[: scan + 1]), lowest(values[scan:]))
            if values[scan] - floor > _RAISED * stretch.noise.sigma:
                low = values < (values[scan] + floor) / 2
                first, last = scan - low[scan::-1].argmax(), scan + low[scan:].argmax()
                return float(times[first]), float(times[last])
    return None
