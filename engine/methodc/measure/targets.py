"""Measures every target of a method in one run, each by the technique of its kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from methodc.measure.drift import with_context
from methodc.measure.hooks import PeakMeasurer, RunToMeasure, measure_hooks
from methodc.measure.index import Fallbacks, calibrate_index, doubts_about
from methodc.measure.missed_masses import with_masses_missed
from methodc.measure.peaks import measure_peaks
from methodc.measure.repeats import with_repeats
from methodc.measure.usual import Usual
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import PeakTarget
from methodc.readers.run import Run
from methodc.results.edits import SetBounds
from methodc.results.index import IndexCalibration
from methodc.results.measurement import Measure, Measurement
from methodc.signal.extract import extract


@dataclass(frozen=True)
class MeasuredTargets:
    measurements: dict[str, Measurement]
    indices: list[IndexCalibration] = field(default_factory=list)


def measure_run(
    method: Method,
    run: Run,
    set_bounds: Mapping[str, SetBounds] | None = None,
    fallbacks: Fallbacks | None = None,
    usual: Usual | None = None,
    peaks_only: bool = False,
) -> MeasuredTargets:
    """Measures a run. `set_bounds` are an analyst's, and `usual` is from the standards."""
    wanted = [t for t in method.targets if isinstance(t, PeakTarget) or not peaks_only]
    ions = {str(ion): ion for target in wanted for ion in target.extracted_ions}
    traces = extract(run, ions.values(), method.acquisition)
    given = RunToMeasure(method, run, traces, set_bounds or {}, usual or {})
    techniques = [hooks(given) for hooks in measure_hooks()]

    def measure(
        peaks: Sequence[PeakTarget], bounds: Mapping[str, SetBounds]
    ) -> dict[str, Measurement]:
        measurer: PeakMeasurer = partial(measure_peaks, set_bounds=bounds, usual=given.usual)
        for hooks in techniques:
            measurer = hooks.around_peaks(measurer)
        return measurer(peaks, traces)

    peaks = [target for target in method.targets if isinstance(target, PeakTarget)]
    names = {anchor.target for index in method.indices for anchor in index.anchors}
    # The anchors are found among their rivals, so that an isomer next door is not taken for one.
    anchors = (
        measure(with_context([t for t in peaks if t.name in names], peaks), {}) if names else {}
    )
    indices = {i.name: calibrate_index(method, i, anchors, fallbacks or {}) for i in method.indices}
    targets = [_placed(method, target, indices) for target in method.targets]
    measured = measure([t for t in targets if isinstance(t, PeakTarget)], given.set_bounds)
    if peaks_only:
        return MeasuredTargets(measured, list(indices.values()))
    acquisition = method.acquisition
    measured |= with_masses_missed(targets, measured, run, acquisition, traces, given.set_bounds)
    for hooks in techniques:
        measured |= hooks.measure(targets, measured)
    monitors = {name: trace for hooks in techniques for name, trace in hooks.monitors().items()}
    for target in targets:
        own = {str(each.ion): monitors[each.name] for each in method.monitors_of(target.name)}
        measured[target.name] = with_repeats(target, measured[target.name], traces, own)
    return MeasuredTargets(
        {t.name: _with_index(method, t, measured[t.name], indices) for t in targets},
        list(indices.values()),
    )


def _placed(
    method: Method, target: AnyTarget, indices: Mapping[str, IndexCalibration]
) -> AnyTarget:
    window = target.at.index
    if window is None or indices[window.name].refusal:
        return target
    changes: dict[str, object] = {
        "at": method.index[window.name].in_time(window, indices[window.name].times_s)
    }
    if isinstance(target, PeakTarget):  # the index has followed the drift already
        changes["integration"] = target.integration.model_copy(update={"follow_drift": False})
    return target.model_copy(update=changes)


def _with_index(
    method: Method, target: AnyTarget, found: Measurement, indices: Mapping[str, IndexCalibration]
) -> Measurement:
    if window := target.at.index:
        if refusal := indices[window.name].refusal:
            return Measurement("error", [refusal])
        found = replace(found, doubts=[*found.doubts, *doubts_about(window, indices[window.name])])
    values = [
        Measure(
            "retention_index", method.index[name].value_at(found.rt_s, calibration.times_s), name
        )
        for name, calibration in indices.items()
        if found.rt_s is not None and not calibration.refusal and isinstance(target, PeakTarget)
    ]
    return replace(found, measures=[*found.measures, *values]) if values else found
