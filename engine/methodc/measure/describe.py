"""A chosen peak, or the lack of one, as a Measurement with its doubts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import (
    AREA_BIASED,
    CUT_SHORT,
    NOT_ACQUIRED,
    PEAK_PARTED,
    PEAK_SKIMMED,
    SATURATED,
    SPIKE,
    UNSURE_IDENTITY,
)
from methodc.doubts.record import Doubt
from methodc.measure.choose import Window
from methodc.measure.confirm import Evidence
from methodc.measure.series import excerpts, thinned
from methodc.plan.targets import PeakTarget
from methodc.results.measurement import Measurement, PeakShape, Status
from methodc.signal.compression import compression
from methodc.signal.detect import Peak
from methodc.signal.integrate import Integral, integrate, integrate_trace
from methodc.signal.shape import curvature_bias, dip_bias, is_saturated, tailing, width_s
from methodc.signal.stretch import dropouts
from methodc.signal.trace import Trace

_POOR_VALLEY = 0.25  # of the mean height; above it, where the peaks are split matters
_NEAR_THE_TALLEST = 0.1  # a detector that has given ten times as much is not at its limit
_BIASED = 0.05  # of the area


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
        traces=excerpts(map(str, window.target.ions), traces, *window.span),
    )


def with_peak(
    window: Window,
    traces: Mapping[str, Trace],
    peak: Peak,
    evidence: Evidence,
    doubts: Sequence[Doubt],
    detectable_area: float | None,
) -> Measurement:
    target, main, bounds = window.target, peak.integral, peak.bounds
    if peak.apex_cut:
        doubt = NOT_ACQUIRED(case="apex", ion=str(target.ions[0]), rt_s=peak.apex_s)
        return without_peak(window, traces, "not_acquired", [doubt])
    count = len(target.ions) if target.quantify == "sum" else 1
    added = [integral for integral in evidence.integrals[:count] if integral]
    if len(added) < count:
        doubt = NOT_ACQUIRED(case="sum", ions=[i.ion for i in evidence.ions if i.area is None])
        return without_peak(window, traces, "not_acquired", [doubt])
    is_bent = bounds.decay or peak.members
    if peak.members:  # several tops would pass for one flat one
        summed = [traces[str(ion)] for ion in target.ions[:count]]
        tops = [integrate_trace(trace, m.bounds) for trace in summed for m in peak.members]
    else:
        tops = list[Integral | None](added)
    saturation = _rounded_top(target, peak, evidence, traces)
    if any(top and is_saturated(top, peak.stretch.ceiling) for top in tops):
        saturation = [SATURATED(case="flat")]
    shape = PeakShape(
        start_s=bounds.start_s,
        end_s=bounds.end_s,
        baseline_start=float(main.baseline[0]),
        baseline_end=float(main.baseline[-1]),
        height=main.height,
        width_s=width_s(peak.members[0].integral if peak.members else main),
        scans=peak.stretch.index(bounds.end_s) - peak.stretch.index(bounds.start_s) + 1,
        tailing=None if peak.members else tailing(main),
        valley=peak.valley,
        saturated=bool(saturation),
        truncated=peak.truncated,
        skim=thinned("baseline", main.times, main.baseline) if is_bent else None,
        riders_s=tuple((rider.start_s, rider.end_s) for rider in bounds.riders),
    )
    if _is_foot_of_spike(peak):
        doubt = UNSURE_IDENTITY(case="spike")
        evidence = replace(evidence, confirmed=False, doubts=[doubt, *evidence.doubts])
    start_s, end_s = window.span
    return Measurement(
        "detected" if evidence.confirmed else "not_confirmed",
        [*doubts, *evidence.doubts, *saturation, *_shape_doubts(peak, shape)],
        rt_s=peak.apex_s,
        area=sum(integral.area for integral in added),
        area_uncertainty=math.hypot(*(integral.uncertainty for integral in added)),
        detectable_area=detectable_area,
        signal_to_noise=main.signal_to_noise,
        window_s=window.span,
        shape=shape,
        ions=evidence.ions,
        traces=excerpts(
            map(str, target.ions), traces, min(start_s, bounds.start_s), max(end_s, bounds.end_s)
        ),
    )


def _rounded_top(
    target: PeakTarget, peak: Peak, evidence: Evidence, traces: Mapping[str, Trace]
) -> list[Doubt]:
    if peak.members or target.ions[0].mz is None:  # a sum need not keep its ratios
        return []
    pairs = zip(target.ions, evidence.integrals, strict=True)
    integrals = {str(ion): integral for ion, integral in pairs if integral}
    for ion in map(str, target.summed_ions):
        found = compression(integrals[ion], integrals)
        if found and integrals[ion].height > _NEAR_THE_TALLEST * _tallest(traces):
            return [SATURATED(case="rounded", ion=ion, other=found[0], bias=found[1])]
    return []


def _tallest(traces: Mapping[str, Trace]) -> float:
    single = (trace.values for trace in traces.values() if trace.source != "tic")
    return max(float(np.nanmax(values, initial=0)) for values in single)


def _is_foot_of_spike(peak: Peak) -> bool:
    """What is left when the top of a peak of two or three scans is bridged is not its area."""
    main = peak.integral
    top_s = main.times[main.net > main.height / 2]
    return 0 < len(top_s) <= 3 and any(top_s[0] <= t <= top_s[-1] for t in peak.stretch.spikes_s)


def _shape_doubts(peak: Peak, shape: PeakShape) -> Iterator[Doubt]:
    main, stretch = peak.integral, peak.stretch
    if shape.truncated:
        yield CUT_SHORT(case="peak")
    if peak.skimmed:
        yield PEAK_SKIMMED()
    elif peak.valley is not None and _POOR_VALLEY < peak.valley != 1:
        yield PEAK_PARTED(case="fused", valley=peak.valley)
    if peak.fitted:
        yield PEAK_PARTED(case="fitted")
    if abs(bias := peak.split_bias) > _BIASED:
        yield AREA_BIASED(case="split_high" if bias > 0 else "split_low", bias=abs(bias))
    is_lone = peak.valley is None and not peak.members
    if is_lone and abs(bias := curvature_bias(main, stretch)) > _BIASED:
        yield AREA_BIASED(case="curved_high" if bias > 0 else "curved_low", bias=abs(bias))
    if (bias := dip_bias(main, stretch)) > _BIASED:
        yield AREA_BIASED(case="dip", bias=bias)
    if sum(integrate(stretch, rider).area for rider in peak.bounds.riders) > 0.02 * main.area:
        yield PEAK_PARTED(case="riders")
    for time_s in stretch.spikes_s.tolist():
        if shape.start_s < time_s < shape.end_s:
            yield SPIKE(case="peak", rt_s=time_s)
    yield from _zero_scans(peak)


def _zero_scans(peak: Peak) -> Iterator[Doubt]:
    """Scans that dropped out, with the share of the area that they would have added."""
    times, values = peak.stretch.times, peak.stretch.values
    scans = dropouts(values, peak.stretch.noise)
    scans = scans[(times[scans] > peak.bounds.start_s) & (times[scans] < peak.bounds.end_s)]
    if len(scans):
        heights = (values[scans - 1] + values[scans + 1]) / 2
        lost = float(heights @ (times[scans + 1] - times[scans - 1])) / 2
        bias = lost / (peak.integral.area + lost)
        yield AREA_BIASED(case="zero", times_s=times[scans].tolist(), bias=bias)
