"""A chosen peak, or the lack of one, as a Measurement with notes for a chemist."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from methodc.measure.choose import Window
from methodc.measure.confirm import Evidence
from methodc.measure.series import excerpts, thinned
from methodc.results.measurement import Measurement, PeakShape, Status
from methodc.signal.detect import Peak
from methodc.signal.integrate import Integral, integrate, integrate_trace
from methodc.signal.shape import curvature_bias, is_saturated, stands_in_dip, tailing, width_s
from methodc.signal.stretch import dropouts
from methodc.signal.trace import Trace

_POOR_VALLEY = 0.25  # of the mean height; above it, where the peaks are split matters
_BIASED = 0.05  # of the area


def minutes(time_s: float) -> str:
    return f"{time_s / 60:.2f} min"


def without_peak(
    window: Window,
    traces: Mapping[str, Trace],
    status: Status,
    notes: Sequence[str],
    detectable_area: float | None = None,
) -> Measurement:
    return Measurement(
        status,
        " ".join(notes),
        detectable_area=detectable_area,
        window_s=window.span,
        traces=excerpts(map(str, window.target.ions), traces, *window.span),
    )


def with_peak(
    window: Window,
    traces: Mapping[str, Trace],
    peak: Peak,
    evidence: Evidence,
    notes: Sequence[str],
    detectable_area: float | None,
) -> Measurement:
    target, main, bounds = window.target, peak.integral, peak.bounds
    if peak.apex_cut:
        note = (
            f"Acquisition of ion {target.ions[0]} starts or stops at the top of a peak, near "
            f"{minutes(peak.apex_s)}, so its area cannot be measured."
        )
        return without_peak(window, traces, "not_acquired", [note])
    count = len(target.ions) if target.quantify == "sum" else 1
    added = [integral for integral in evidence.integrals[:count] if integral]
    if len(added) < count:
        missing = ", ".join(ion.ion for ion in evidence.ions if ion.area is None)
        note = f"Ion {missing} was not acquired across the peak, so the ions cannot be summed."
        return without_peak(window, traces, "not_acquired", [note])
    is_bent = bounds.decay or peak.members
    if peak.members:  # several tops would pass for one flat one
        summed = [traces[str(ion)] for ion in target.ions[:count]]
        tops = [integrate_trace(trace, m.bounds) for trace in summed for m in peak.members]
    else:
        tops = list[Integral | None](added)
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
        saturated=any(top and is_saturated(top, peak.stretch.ceiling) for top in tops),
        truncated=peak.truncated,
        skim=thinned("baseline", main.times, main.baseline) if is_bent else None,
        riders_s=tuple((rider.start_s, rider.end_s) for rider in bounds.riders),
    )
    if _is_foot_of_spike(peak):
        note = "The peak is little more than one scan wide, so it may be only a spike."
        evidence = replace(evidence, confirmed=False, notes=[note, *evidence.notes])
    start_s, end_s = window.span
    return Measurement(
        "detected" if evidence.confirmed else "not_confirmed",
        " ".join([*notes, *evidence.notes, *_shape_notes(peak, shape)]),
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


def _is_foot_of_spike(peak: Peak) -> bool:
    """What is left when the top of a peak of two or three scans is bridged is not its area."""
    main = peak.integral
    top_s = main.times[main.net > main.height / 2]
    return 0 < len(top_s) <= 3 and any(top_s[0] <= t <= top_s[-1] for t in peak.stretch.spikes_s)


def _off_by(bias: float) -> str:
    return f"{100 * abs(bias):.0f} % too {'high' if bias > 0 else 'low'}"


def _shape_notes(peak: Peak, shape: PeakShape) -> list[str]:
    stretch, notes = peak.stretch, []
    if shape.saturated:
        notes.append("The top is flat, as when the detector saturates, so the area may be too low.")
    if shape.truncated:
        notes.append("The ion was not acquired over the whole peak, so the area is too low.")
    if peak.skimmed:
        notes.append("The peak was skimmed off a larger one, so its area is approximate.")
    elif peak.valley is not None and _POOR_VALLEY < peak.valley != 1:
        notes.append(f"The peak is fused with a neighbour (valley {100 * peak.valley:.0f} %).")
    if peak.fitted:
        notes.append("It was parted from its neighbour by fitting both shapes.")
    if abs(peak.split_bias) > _BIASED:
        notes.append(f"The split at the valley may leave the area {_off_by(peak.split_bias)}.")
    is_lone = peak.valley is None and not peak.members
    if is_lone and abs(bias := curvature_bias(peak.integral, stretch)) > _BIASED:
        notes.append(f"The background is curved, so the area may be {_off_by(bias)}.")
    if stands_in_dip(peak.integral, stretch):
        notes.append("The baseline is drawn into a dip, so the area may be too high.")
    skimmed_off = sum(integrate(stretch, rider).area for rider in peak.bounds.riders)
    if skimmed_off > 0.02 * peak.integral.area:
        notes.append("Smaller peaks on its flanks were skimmed off.")
    for time_s in stretch.spikes_s.tolist():
        if shape.start_s < time_s < shape.end_s:
            notes.append(f"A one-scan spike at {minutes(time_s)} was left out of the area.")
    for time_s in stretch.times[dropouts(stretch.values, stretch.noise)].tolist():
        if shape.start_s < time_s < shape.end_s:
            notes.append(f"One scan at {minutes(time_s)} reads zero, and is integrated as it is.")
    return notes
