"""A peak between an analyst's bounds, on the baseline that they asked for."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import (
    BOUNDS_REVERSED,
    NO_PEAK,
    NOT_ACQUIRED,
    PEAK_PARTED,
    SET_BOUNDS,
)
from methodc.measure.choose import Window
from methodc.measure.confirm import weigh_ions
from methodc.measure.describe import with_peak, without_peak
from methodc.measure.found_peak import FoundPeak
from methodc.results.edits import SetBounds
from methodc.results.measurement import Measurement, PeakShape
from methodc.signal.baseline import Baseline, BaselinePoint, Bounds, read_baseline
from methodc.signal.detect import SearchSpan, Survey, survey_spans
from methodc.signal.integrate import integrate
from methodc.signal.peak import Peak
from methodc.signal.shape import width_s
from methodc.signal.stretch import Stretch, stretch_at
from methodc.signal.trace import Trace

_PLAINLY_OVER = 2  # standard deviations of the noise
_CUT_HIGH = 1.2  # times the area: a dropped baseline that gives more may be what was meant


def measure_between(
    window: Window, edit: SetBounds, traces: Mapping[str, Trace], automatic: Measurement
) -> Measurement:
    """Measures a target between an analyst's bounds, on the baseline that they asked for."""
    start_s, end_s = float(edit.start_s), float(edit.end_s)
    where = {"start_s": start_s, "end_s": end_s}
    if not (math.isfinite(end_s - start_s) and start_s < end_s):
        return without_peak(window, traces, "error", [BOUNDS_REVERSED(**where)])
    trace = traces.get(window.ion)
    stretch = stretch_at(trace, start_s, end_s) if trace else None
    if trace is None or stretch is None:
        doubt = NOT_ACQUIRED(case="bounds", ion=window.ion, **where)
        return without_peak(window, traces, "not_acquired", [doubt])
    bounds = Bounds.between(start_s, end_s)
    integral = integrate(stretch, bounds, _baseline(trace, stretch, edit, window, automatic))
    if integral.area <= 0:
        doubt = NO_PEAK(case="bounds", **where)
        return without_peak(window, traces, "not_detected", [doubt], automatic.detectable_area)
    peak = Peak(bounds, integral, stretch, width_s(integral) or end_s - start_s)
    doubt = SET_BOUNDS(case=edit.baseline, heights=list(edit.heights or ()), **where)
    if edit.baseline == "valley":
        dropped = _baseline(trace, stretch, replace(edit, baseline="drop"), window, automatic)
        if (other := integrate(stretch, bounds, dropped).area / integral.area) > _CUT_HIGH:
            doubt = SET_BOUNDS(case="high", other=other, **where)
    evidence = weigh_ions(window.target, peak, traces)
    found = FoundPeak(window, Survey([], [stretch], None), peak, evidence, (doubt,))
    return with_peak(found, traces, automatic.detectable_area)


def _baseline(
    trace: Trace, stretch: Stretch, edit: SetBounds, window: Window, automatic: Measurement
) -> Baseline:
    ends = read_baseline(stretch, Bounds.between(edit.start_s, edit.end_s))
    if edit.heights:
        (first, last), sigma = edit.heights, stretch.noise.sigma
        return Baseline(
            BaselinePoint(edit.start_s, first, sigma), BaselinePoint(edit.end_s, last, sigma)
        )
    if edit.baseline == "level":
        return ends.levelled()
    if edit.baseline == "drop" and (shape := _dropped_already(window, edit, automatic)):
        sigma = stretch.noise.sigma
        own_line = Baseline(
            BaselinePoint(shape.start_s, shape.baseline_start, sigma),
            BaselinePoint(shape.end_s, shape.baseline_end, sigma),
        )
        return _not_over(own_line, ends)
    if edit.baseline == "drop":
        smoothing = window.target.integration.smoothing
        (survey,) = survey_spans([SearchSpan(trace, edit.start_s, edit.end_s, smoothing)])
        around = survey.between(stretch.times[0], stretch.times[-1])
        if fused := [
            p for p in around if p.bounds.start_s < edit.end_s and p.bounds.end_s > edit.start_s
        ]:
            middle_s = (edit.start_s + edit.end_s) / 2
            own = max(
                fused,
                key=lambda p: p.integral.area if p in survey.peaks else -abs(p.apex_s - middle_s),
            )
            return _not_over(read_baseline(own.stretch, own.bounds), ends)
        return ends.levelled()
    return ends


def _dropped_already(window: Window, edit: SetBounds, automatic: Measurement) -> PeakShape | None:
    """Gives the automatic peak, if the bounds are about it and its baseline is its group's.

    That was found with what the standards teach, and a second search might draw another.
    """
    shape = automatic.shape
    is_dropped = window.target.integration.baseline in ("auto", "drop")
    # A corrected peak's baseline is under another trace.
    is_own = not (automatic.uncorrected_traces or PEAK_PARTED.is_in(automatic.doubts))
    is_about_it = edit.start_s < (automatic.rt_s or 0) < edit.end_s
    return shape if shape and not shape.skim and is_dropped and is_own and is_about_it else None


def _not_over(line: Baseline, ends: Baseline) -> Baseline:
    """Brings a group's baseline down to the trace at a bound that lies beyond the group.

    A line that rises to a tail would otherwise go on rising, and a wider peak have less area.
    """

    def is_over(end: BaselinePoint) -> bool:
        return bool(line.at(np.array(end.time_s)) > end.level + _PLAINLY_OVER * end.uncertainty)

    is_early, is_late = (
        ends.first.time_s < line.first.time_s,
        ends.second.time_s > line.second.time_s,
    )
    first = ends.first if is_early and is_over(ends.first) else line.first
    second = ends.second if is_late and is_over(ends.second) else line.second
    return line if (first, second) == (line.first, line.second) else Baseline(first, second)
