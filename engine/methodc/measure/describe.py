"""A chosen peak, or the lack of one, as a Measurement with its doubts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import (
    CUT_SHORT,
    NOT_ACQUIRED,
    PEAK_PARTED,
    SATURATED,
    SCANS_BRIDGED,
    SPIKE,
    UNSURE_IDENTITY,
)
from methodc.doubts.record import Doubt
from methodc.measure.agreement import second_opinion
from methodc.measure.choose import Window
from methodc.measure.found_peak import FoundPeak
from methodc.measure.series import excerpts, thinned
from methodc.results.measurement import Measurement, PeakShape, Status
from methodc.signal.compression import compression
from methodc.signal.integrate import Integral, integrate_trace
from methodc.signal.peak import Peak
from methodc.signal.shape import is_saturated, tailing, width_s
from methodc.signal.trace import Trace

_NEAR_THE_TALLEST = 0.1  # a detector that has given ten times as much is not at its limit


def without_peak(
    window: Window,
    traces: Mapping[str, Trace],
    status: Status,
    doubts: Sequence[Doubt],
    detectable_area: float | None = None,
) -> Measurement:
    return Measurement(
        status,
        list(doubts),
        detectable_area=detectable_area,
        window_s=window.span,
        traces=excerpts(map(str, window.target.ions), traces, *window.span, surroundings=True),
    )


def with_peak(
    found: FoundPeak, traces: Mapping[str, Trace], detectable_area: float | None
) -> Measurement:
    """Makes the measurement of a found peak: its area, shape, ions and doubts."""
    window, peak, evidence = found.window, found.peak, found.evidence
    target, main, bounds = window.target, peak.integral, peak.bounds
    if peak.apex_cut:
        doubt = NOT_ACQUIRED(case="apex", ion=str(target.ions[0]), rt_s=peak.apex_s)
        return without_peak(window, traces, "not_acquired", [doubt])
    count = len(target.ions) if target.quantify == "sum" else 1
    added = [integral for integral in evidence.integrals[:count] if integral]
    if len(added) < count:
        doubt = NOT_ACQUIRED(case="sum", ions=[i.ion for i in evidence.ions if i.area is None])
        return without_peak(window, traces, "not_acquired", [doubt])
    is_bent = bounds.decay or peak.members or peak.parts
    if peak.members:  # several tops would pass for one flat one
        summed = [traces[str(ion)] for ion in target.ions[:count]]
        tops = [integrate_trace(trace, m.bounds) for trace in summed for m in peak.members]
    else:
        tops = list[Integral | None]([] if peak.parts else added)  # only a sound top is parted
    saturation = _rounded_top(found, traces)
    if any(top and is_saturated(top, peak.stretch.ceiling) for top in tops):
        saturation = [SATURATED(case="flat")]
    shape = PeakShape(
        start_s=bounds.start_s,
        end_s=bounds.end_s,
        baseline_start=float(np.interp(bounds.start_s, main.times, main.baseline)),
        baseline_end=float(np.interp(bounds.end_s, main.times, main.baseline)),
        height=main.height,
        width_s=width_s(peak.members[0].integral if peak.members else main),
        scans=peak.stretch.index(bounds.end_s) - peak.stretch.index(bounds.start_s) + 1,
        tailing=None if peak.members else tailing(main),
        valley=peak.valley,
        saturated=bool(saturation),
        truncated=peak.truncated,
        skim=thinned("baseline", main.times, main.baseline) if is_bent else None,
        late_s=peak.apex_s - target.at.expected_s - window.drift_s,
        reach_s=peak.reach_s,
        misfit=found.fit.misfit if found.fit else None,
        form=found.fit.form[:] if found.fit else None,
    )
    if _is_foot_of_spike(peak):
        doubt = UNSURE_IDENTITY(case="spike")
        evidence = replace(evidence, confirmed=False, doubts=[doubt, *evidence.doubts])
    start_s, end_s = window.span
    area, (spread, disputes) = sum(each.area for each in added), second_opinion(found)
    return Measurement(
        "detected" if evidence.confirmed else "not_confirmed",
        [*found.doubts, *evidence.doubts, *saturation, *_shape_doubts(peak), *disputes],
        rt_s=peak.apex_s,
        area=area,
        area_uncertainty=math.hypot(spread * area, *(each.uncertainty for each in added)),
        detectable_area=detectable_area,
        signal_to_noise=main.signal_to_noise,
        window_s=window.span,
        shape=shape,
        ions=evidence.ions,
        traces=excerpts(
            map(str, target.ions),
            traces,
            min(start_s, main.times.item(0)),
            max(end_s, main.times.item(-1)),
            surroundings=True,
        ),
    )


def _rounded_top(found: FoundPeak, traces: Mapping[str, Trace]) -> list[Doubt]:
    target, peak, evidence = found.window.target, found.peak, found.evidence
    if peak.members or target.ions[0].mz is None:  # a sum need not keep its ratios
        return []
    pairs = zip(target.ions, evidence.integrals, strict=True)
    integrals = {str(ion): integral for ion, integral in pairs if integral}
    # Saturation raises the weaker ions' ratios. What lowers them is another compound.
    usual = found.window.usual.ratios if found.window.usual else {}
    for each in evidence.ions:
        if each.ion in usual and each.ratio and each.ratio < 0.95 * usual[each.ion].low:
            del integrals[each.ion]
    for ion in filter(integrals.__contains__, map(str, target.summed_ions)):
        compressed = compression(integrals[ion], integrals)
        if compressed and integrals[ion].height > _NEAR_THE_TALLEST * _tallest(traces):
            return [SATURATED(case="rounded", ion=ion, other=compressed[0], bias=compressed[1])]
    return []


def _tallest(traces: Mapping[str, Trace]) -> float:
    single = (trace.values for trace in traces.values() if trace.source != "tic")
    return max(float(np.nanmax(values, initial=0)) for values in single)


def _is_foot_of_spike(peak: Peak) -> bool:
    """Says whether a peak is only what was left when its top was bridged as a spike.

    That can happen to a peak of two or three scans, and what is left is not its area.
    """
    main = peak.integral
    top_s = main.times[main.net > main.height / 2]
    return 0 < len(top_s) <= 3 and any(top_s[0] <= t <= top_s[-1] for t in peak.stretch.spikes_s)


def _shape_doubts(peak: Peak) -> Iterator[Doubt]:
    stretch, start_s, end_s = peak.stretch, peak.bounds.start_s, peak.bounds.end_s
    if peak.truncated:
        yield CUT_SHORT(case="peak")
    if peak.skimmed:
        yield PEAK_PARTED(case="skimmed")
    for time_s in stretch.spikes_s.tolist():
        if start_s < time_s < end_s:
            yield SPIKE(case="peak", rt_s=time_s)
    if len(lost_s := stretch.lost_between(start_s, end_s)):
        main = peak.integral
        share = float(np.interp(lost_s, main.times, main.net).sum()) * stretch.step_s / main.area
        yield SCANS_BRIDGED(count=len(lost_s), start_s=lost_s[0], end_s=lost_s[-1], share=share)
