"""Doubts from the undeclared peaks beside a target's. A standard is held to more than others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import (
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
from methodc.measure.shared import Finding, two_peaks
from methodc.results.measurement import Measurement
from methodc.signal.detect import Peak, find_peaks
from methodc.signal.integrate import Integral
from methodc.signal.joined import fused_with
from methodc.signal.overlap import Fit
from methodc.signal.trace import Trace

# In widths at half height: how far off a part may be, with ratios to know it by and without.
_REACH, _BLIND_REACH = 5, 3
_LEAST_SHARE = 0.05  # of the standard's area
_FUSED = 0.1  # of the standard's height, at the valley
_SAME_RATIO = 0.25  # relative
_CLEAR = 20  # S/N at which a confirming ion shows the peak's shape
_ON_NEIGHBOURS = (RIVAL_PEAK.code, UNCOUNTED_PEAK.code, PEAK_AT_EDGE.code)


def with_neighbours(
    measured: Measurement, own: Finding, found: Sequence[Finding], traces: Mapping[str, Trace]
) -> Measurement:
    """`found` are the peaks of all the run's targets."""
    is_standard = own.window.target.kind == "standard"
    if own.peak.members or not (is_standard or own.peak.valley):
        return measured
    others = [other for other in found if other is not own]
    if is_standard:
        measured = _as_standard(measured, own, others, traces)
    is_said = any(d.code in (*_ON_NEIGHBOURS, STANDARD_SHAPE.code) for d in measured.doubts)
    if is_said or own.peak.fitted or fused_with(own.peak, _on_its_ion(own, others)):
        return measured
    doubts = [
        PEAK_FUSED(valley=doubt.facts["valley"])
        if doubt.code == PEAK_PARTED.code and doubt.facts["case"] == "fused"
        else doubt
        for doubt in measured.doubts
    ]
    return replace(measured, doubts=doubts)


def _on_its_ion(own: Finding, others: Sequence[Finding]) -> list[Peak]:
    ion = str(own.window.target.ions[0])
    return [other.peak for other in others if str(other.window.target.ions[0]) == ion]


def _as_standard(
    measured: Measurement, own: Finding, others: Sequence[Finding], traces: Mapping[str, Trace]
) -> Measurement:
    """With doubts if its peak is not whole and alone, since its error reaches many results."""
    new = list(_beside(own, others, traces))
    if measured.shape and not measured.shape.saturated:
        new += _shoulder(own)
    limit = STANDARD_SHAPE.threshold
    marked_s = [_number(d, "rt_s") for d in new if limit and not limit.allows(_number(d, "share"))]

    def is_superseded(doubt: Doubt) -> bool:
        return doubt.code in _ON_NEIGHBOURS and any(
            abs(_number(doubt, "rt_s") - at_s) < own.width_s / 2 for at_s in marked_s
        )

    return replace(measured, doubts=[*(d for d in measured.doubts if not is_superseded(d)), *new])


def _number(doubt: Doubt, fact: str) -> float:
    value = doubt.facts[fact]
    assert isinstance(value, float)
    return value


def _beside(
    own: Finding, others: Sequence[Finding], traces: Mapping[str, Trace]
) -> Iterator[Doubt]:
    target, taken, width_s = own.window.target, own.peak, own.width_s
    span = taken.apex_s - _REACH * width_s, taken.apex_s + _REACH * width_s
    if _is_alone(taken, span):
        return
    ion, settings = target.ions[0], target.integration
    claimed = [taken, *_on_its_ion(own, others)]
    around = find_peaks(traces[str(ion)], *span, smoothing=settings.smoothing)
    for peak in around.peaks:
        share = peak.integral.area / taken.integral.area
        if share < _LEAST_SHARE or any(same_peak(peak, each) for each in claimed):
            continue
        evidence = weigh_ions(target, peak, traces)
        if evidence.verdicts:
            is_part = all(evidence.verdicts)
        else:  # only nearness speaks for it, unless it is another target's fragment
            is_part = abs(peak.apex_s - taken.apex_s) < _BLIND_REACH * width_s and not any(
                abs(peak.apex_s - f.peak.apex_s) < width_s / 4 for f in others
            )
        if is_part or _are_fused(taken, peak):
            case = "split" if is_part else "fused"
            yield STANDARD_SHAPE(case=case, rt_s=peak.apex_s, share=share)


def _is_alone(peak: Peak, span: tuple[float, float]) -> bool:
    """A quick way out: beside the peak, the trace stays down."""
    times, main, bounds = peak.stretch.times, peak.integral, peak.bounds
    beside = (times > span[0]) & (times < span[1])
    beside &= (times <= bounds.start_s) | (times >= bounds.end_s)
    level = main.baseline.min() + _LEAST_SHARE / 2 * main.height
    return not bounds.riders and not (peak.stretch.values[beside] > level).any()


def _are_fused(taken: Peak, other: Peak) -> bool:
    times, main = taken.stretch.times, taken.integral
    first_s, last_s = sorted((taken.apex_s, other.apex_s))
    between = taken.stretch.values[(times >= first_s) & (times <= last_s)]
    floor = min(main.baseline.min(), other.integral.baseline.min())
    return bool((between > floor + _FUSED * main.height).all())


def _shoulder(own: Finding) -> list[Doubt]:
    """A second compound with no valley before it, which is therefore in the area."""
    fit = None if own.peak.fitted else two_peaks(own, [-0.8 * own.width_s, 0.8 * own.width_s])
    if fit is None:
        return []
    small = int(fit.shares.argmin())
    share = float(fit.shares[small] / fit.shares[1 - small])
    if share < _LEAST_SHARE or _is_one_compound(own, fit):
        return []
    return [STANDARD_SHAPE(case="shoulder", rt_s=fit.apexes_s[small], share=share)]


def _is_one_compound(own: Finding, fit: Fit) -> bool:
    """Whether the confirming ions have the shoulder too: then all the area is the standard's."""
    clear = [i for i in own.evidence.integrals[1:] if i and i.signal_to_noise >= _CLEAR]
    step_s = float(np.median(np.diff(fit.times)))

    def follows(integral: Integral, skew_s: float) -> bool:
        theirs = np.interp(fit.times + skew_s, integral.times, integral.net)
        ratios = np.linalg.lstsq(fit.parts.T, theirs)[0]
        return bool(np.ptp(ratios) <= _SAME_RATIO * ratios.max())

    # Each ion is read at its own moment of a scan.
    skews_s = np.linspace(-step_s, step_s, 9).tolist()
    return bool(clear) and all(any(follows(i, skew_s) for skew_s in skews_s) for i in clear)
