"""Measures peaks on traces from which their declared fragments have been taken."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from methodc.doubts.catalogue.peaks import NEAR_MISS, SATURATED
from methodc.doubts.record import Doubt
from methodc.measure.drift import with_context
from methodc.measure.hooks import MeasureHooks, PeakMeasurer, RunToMeasure, Traces
from methodc.measure.series import excerpts
from methodc.plan.acquisition import MassTolerance
from methodc.plan.interferences import Interference
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget
from methodc.readers.run import Run
from methodc.results.measurement import Measure, Measurement
from methodc.signal.extract import extract
from methodc.signal.noise import estimate_noise
from methodc.signal.trace import Trace
from methodc.techniques.fragments.doubts import (
    CORRECTION_UNCERTAIN,
    CORRECTION_UNCONFIRMED,
    FRAGMENTS_REMOVED,
    NOT_CORRECTED,
    OVERCORRECTED,
    PARTLY_CORRECTED,
)
from methodc.techniques.fragments.equations import is_minor
from methodc.techniques.fragments.traces import area_between, covers, excess, is_clipped, subtract

# The offset is the whole point of a monitor, so a channel further off than this is another one.
_MONITOR_TOLERANCE = MassTolerance(value=1.0, unit="ppm")
# Of the area removed: an allowance for the natural spread of 13C, and for faint lines.
_FACTOR_UNCERTAINTY = 0.02
_NOTABLE = 0.1  # of the area that remains
_UNDER_PEAK = 1.3  # widths from the apex, which hold all but 0.3 % of a Gaussian
_CERTAIN = 3  # standard uncertainties
_LEAST_REMAINDER = _CERTAIN * _FACTOR_UNCERTAINTY


class FragmentMeasuring(MeasureHooks):
    def __init__(self, given: RunToMeasure) -> None:
        super().__init__(given)
        self._monitors = extract_monitors(given.method, given.run)

    def monitors(self) -> Mapping[str, Trace]:
        return self._monitors

    def around_peaks(self, measure: PeakMeasurer) -> PeakMeasurer:
        method, monitors = self.given.method, self._monitors
        return lambda targets, traces: measure_corrected(method, targets, traces, monitors, measure)


def extract_monitors(method: Method, run: Run) -> dict[str, Trace]:
    """Extracts the trace of each interference's monitor, by the interference's name."""
    strict = method.acquisition.model_copy(update={"tolerance": _MONITOR_TOLERANCE})
    monitors: dict[str, Trace] = {}
    for is_derived, acquisition in (True, strict), (False, method.acquisition):
        if some := [i for i in method.interferences if bool(i.loss) == is_derived]:
            traces = extract(run, [each.monitor for each in some], acquisition)
            monitors |= {each.name: traces[str(each.monitor)] for each in some}
    return monitors


def measure_corrected(
    method: Method,
    targets: Sequence[PeakTarget],
    traces: Traces,
    monitors: Traces,
    measure: PeakMeasurer,
) -> dict[str, Measurement]:
    """Measures all targets as acquired, and then each corrected set again on its own traces."""
    measured = measure(targets, traces)
    sets: dict[tuple[int, ...], list[PeakTarget]] = defaultdict(list)
    for target in targets:
        if own := tuple(n for n, i in enumerate(method.interferences) if target.name in i.targets):
            sets[own].append(target)
    for numbers, members in sets.items():
        declared = [method.interferences[n] for n in numbers]
        # Without a minor loss's monitor, the rest of the correction is still far better than none.
        skipped = [
            i
            for i in declared
            if is_minor(i) and not _is_acquired(monitors[i.name], members, traces)
        ]
        skipped = skipped if len(skipped) < len(declared) else []
        correction = _Correction([i for i in declared if i not in skipped], traces, monitors)
        is_hopeless = all(correction.obstacle(t, measured[t.name]) for t in members)
        again = {} if is_hopeless else measure(with_context(members, targets), correction.traces)
        for target in members:
            name = target.name
            measured[name] = correction.outcome(target, measured[name], again.get(name))
            if measured[name].area and (share := measured[name].figure("removed_share")):
                doubts = (
                    PARTLY_CORRECTED(loss=i.loss or "", monitor=str(i.monitor), share=share / 100)
                    for i in skipped
                )
                measured[name] = _noted(measured[name], *doubts)
    return measured


def _is_acquired(monitor: Trace, targets: Sequence[PeakTarget], traces: Traces) -> bool:
    """Says whether a monitor was acquired in the window of any of these targets."""
    return any(
        covers(monitor, traces[str(target.ions[0])], target.at.start_s, target.at.end_s)
        for target in targets
        if len(monitor.times) and monitor.source != "scan"
    )


def _span(*measurements: Measurement) -> tuple[float, float]:
    times = [time for m in measurements for time in m.window_s or ()]
    times += [time for m in measurements if m.shape for time in (m.shape.start_s, m.shape.end_s)]
    return min(times), max(times)


def _depth(level: float, corrected: Trace, raw: Trace, start_s: float, end_s: float) -> float:
    """Gives how far a level is under what the correction leaves of the lowest signal nearby."""
    reach = 2 * (end_s - start_s)
    around = slice(*raw.times.searchsorted((start_s - reach, end_s + reach)).tolist())
    acquired = np.isfinite(corrected.values[around])
    before, after = raw.values[around][acquired], corrected.values[around][acquired]
    if not before.size or not level < before.min():
        return 0.0
    taken = np.sort(before - after)
    return float(before.min() - taken[len(taken) // 20] - level)


def _dips(corrected: Trace, raw: Trace, start_s: float, end_s: float) -> bool:
    """Says whether the corrected trace dips under its baseline by more than errors explain."""
    inside = corrected.values[slice(*raw.times.searchsorted((start_s, end_s)).tolist())]
    # Among crowded peaks the low level of `excess` is not the baseline: valleys lie under it.
    depth = _depth(float(np.fmin.reduce(inside, initial=np.inf)), corrected, raw, start_s, end_s)
    if depth <= 0:
        return False
    _, left = excess(corrected, start_s, end_s)
    _, taken = excess(Trace(raw.times, raw.values - corrected.values), start_s, end_s)
    if not (left.size and taken.size and -left.min() > 2 * _LEAST_REMAINDER * taken.max() > 0):
        return False
    # The few scans of one window can pass for a smooth trace, and so for almost no noise.
    reach = 2 * (end_s - start_s)
    _, around = excess(corrected, start_s - reach, end_s + reach)
    sigma = max(estimate_noise(values).sigma for values in (left, around))
    return bool(min(-left.min(), depth) > 8 * sigma)


def _noted(measured: Measurement, *doubts: Doubt) -> Measurement:
    return replace(measured, doubts=[*doubts, *measured.doubts])


class _Correction:
    """The interferences that some targets have in common, in one run."""

    def __init__(self, interferences: list[Interference], raw: Traces, monitors: Traces) -> None:
        self.interferences, self.raw = interferences, raw
        self.acquired = {str(each.monitor): monitors[each.name] for each in interferences}
        self.monitors = dict(self.acquired)
        for double in interferences:
            for name in double.monitor_factors.keys() & self.monitors.keys():
                heavier, factor = self.acquired[str(double.monitor)], double.monitor_factors[name]
                self.monitors[name] = subtract(self.monitors[name], heavier, factor)
        self.traces = dict(raw)
        for each in interferences:
            monitor = self.monitors[str(each.monitor)]
            for ion in each.factors.keys() & raw.keys():
                self.traces[ion] = subtract(self.traces[ion], monitor, each.factor(ion))

    def obstacle(self, target: PeakTarget, *found: Measurement) -> Doubt | None:
        """Says why these measurements of a target cannot be corrected, if they cannot."""
        span = _span(*found)
        for each in self.interferences:
            name = str(each.monitor)
            monitor = self.acquired[name]
            doubt = partial(
                NOT_CORRECTED, monitor=name, start_min=span[0] / 60, end_min=span[1] / 60
            )
            if monitor.refusal:
                return doubt(case="ambiguous").because([replace(monitor.refusal, level="info")])
            if each.loss and monitor.source == "scan":
                return doubt(case="scans")
            if not covers(monitor, self.raw[str(target.ions[0])], *span):
                if each.loss:
                    return doubt(case="offset_missing", offset_ppm=each.offset_ppm or 0.0)
                return doubt(case="missing")
            if is_clipped(monitor, *span):
                return doubt(case="saturated")
        return None

    def outcome(
        self, target: PeakTarget, before: Measurement, after: Measurement | None
    ) -> Measurement:
        """Gives the corrected measurement with its doubts, or else the uncorrected and why."""
        if before.status == "error" or (before.status == "not_acquired" and not before.traces):
            return before
        obstacle = self.obstacle(target, before, after or before)
        if not obstacle and after and after.shape and after.shape.truncated:
            # Its bounds stop where the monitor does, so that they look covered.
            cut = not (before.shape and before.shape.truncated)
            obstacle = NOT_CORRECTED(case="cut") if cut else None
        if obstacle:
            return _noted(replace(before, measures=[Measure("corrected", 0)]), obstacle)
        assert after is not None
        span = _span(before, after)
        shown = excerpts(map(str, target.ions), self.raw, *span)
        shown += excerpts(self.acquired, self.acquired, *span)
        wide = excerpts(map(str, target.ions), self.traces, *span, surroundings=True)
        after = replace(after, traces=wide)
        after, whole = self._weighed(target, before, after)
        after = self._doubted_in_dip(target, after)
        after = replace(after, doubts=[d for d in after.doubts if not self._is_residue(target, d)])
        measures = [Measure("corrected", 1)]
        doubts = []
        if whole and after.status not in ("error", "not_acquired"):
            share = 100 * max(0.0, 1 - (after.area or 0) / whole)
            measures += [
                Measure("uncorrected_area", whole, "counts*s"),
                Measure("removed_share", share, "%"),
            ]
            if after.area is None:
                doubts.append(FRAGMENTS_REMOVED(case="all"))
            elif share >= 1:
                doubts.append(FRAGMENTS_REMOVED(case="share", share=share / 100))
        doubts += self._cautions(target, after, span)
        return _noted(replace(after, measures=measures, uncorrected_traces=shown), *doubts)

    def _weighed(
        self, target: PeakTarget, before: Measurement, after: Measurement
    ) -> tuple[Measurement, float | None]:
        """Adds the correction's own uncertainty, and gives the area before the correction too."""
        # What is left of a fragment can be far narrower than any real peak.
        width_s = max((m.shape.width_s or 0 for m in (before, after) if m.shape), default=0)
        removed = self._removed(target, after if after.shape else before, width_s)
        pairs = zip(self.interferences, removed, strict=False)  # there may be no peak
        of_resolution = math.hypot(*(area * each.resolution_uncertainty for each, area in pairs))
        error = math.hypot(*(_FACTOR_UNCERTAINTY * area for area in removed), of_resolution)
        least = _LEAST_REMAINDER * sum(removed)
        # A wrong resolution leaves a remainder too, but hardly one with the target's ion ratio.
        of_noise = (after.area_uncertainty or 0) if sum(removed) > (after.area or 0) else 0
        least_unconfirmed = max(least, _CERTAIN * math.hypot(error, of_noise))
        limit = max(after.detectable_area or 0, least) or None
        if after.area is None or after.shape is None:
            is_absent = after.status == "not_detected"
            return replace(after, detectable_area=limit) if is_absent else after, before.area
        whole = before.area or after.area + sum(removed)
        if after.area < (least if after.status == "detected" else least_unconfirmed):
            why = [FRAGMENTS_REMOVED(case="within")]
            gone = Measurement("not_detected", why, window_s=after.window_s, traces=after.traces)
            return replace(gone, detectable_area=max(limit or 0, after.area + error)), whole
        if of_resolution > _NOTABLE * after.area > 0:
            after = _noted(after, CORRECTION_UNCERTAIN(share=of_resolution / after.area))
        assert after.shape
        shape = replace(after.shape, saturated=bool(before.shape and before.shape.saturated))
        after = replace(
            after,
            area_uncertainty=math.hypot(after.area_uncertainty or 0, error),
            detectable_area=limit,
            shape=shape,
        )
        if shape.saturated and not SATURATED.is_in(after.doubts):
            after = _noted(after, SATURATED(case="uncorrected"))
        return after, whole

    def _doubted_in_dip(self, target: PeakTarget, found: Measurement) -> Measurement:
        """Unconfirms a peak whose baseline lies in a dip of the correction, which adds area."""
        shape, ion = found.shape, str(target.ions[0])
        if found.status != "detected" or shape is None or ion not in self.raw:
            return found
        level = (shape.baseline_start + shape.baseline_end) / 2
        depth = _depth(level, self.traces[ion], self.raw[ion], shape.start_s, shape.end_s)
        share = depth * (shape.end_s - shape.start_s) / (found.ions[0].area or math.inf)
        if share <= _NOTABLE or depth * (found.signal_to_noise or 0) < 3 * shape.height:
            return found
        doubt = CORRECTION_UNCONFIRMED(case="dip", share=share)
        return _noted(replace(found, status="not_confirmed"), doubt)

    def _is_residue(self, target: PeakTarget, doubt: Doubt) -> bool:
        """Says whether a near miss is only what the correction leaves of a fragment's peak."""
        at_s, ion = doubt.number("rt_s"), str(target.ions[0])
        if doubt.code != NEAR_MISS.code or at_s is None:
            return False
        left, whole = (
            np.interp(at_s, t[ion].times, t[ion].values) for t in (self.traces, self.raw)
        )
        return bool(left < _LEAST_REMAINDER * whole)

    def _removed(self, target: PeakTarget, found: Measurement, width_s: float) -> list[float]:
        """Gives the area that each interference takes from under a peak."""
        shape = found.shape
        if shape is None:
            return []
        start_s, end_s = shape.start_s, shape.end_s
        if width_s and found.rt_s and target.integration.choose != "all":
            # The bounds run on over a neighbour that the correction has levelled.
            start_s = max(start_s, found.rt_s - _UNDER_PEAK * width_s)
            end_s = min(end_s, found.rt_s + _UNDER_PEAK * width_s * max(1, shape.tailing or 1))
        return [
            area_between(self.monitors[str(each.monitor)], start_s, end_s)
            * sum(each.factor(str(ion)) for ion in target.summed_ions)
            for each in self.interferences
        ]

    def _cautions(
        self, target: PeakTarget, after: Measurement, span: tuple[float, float]
    ) -> list[Doubt]:
        doubts, ion = [], str(target.ions[0])
        if _dips(self.traces[ion], self.raw[ion], *span):
            doubts.append(OVERCORRECTED())
        touched = {name for each in self.interferences for name in each.factors}
        others = [str(each) for each in target.ions if str(each) not in touched]
        if others and after.status == "not_confirmed":
            doubts.append(CORRECTION_UNCONFIRMED(case="no_factor", ions=others))
        return doubts
