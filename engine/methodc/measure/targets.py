"""Measures every target of a method in one run, each by the technique of its kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from methodc.measure.choose import Window
from methodc.measure.drift import with_context
from methodc.measure.hooks import MeasureHooks, PeakMeasurer, RunToMeasure, Traces, measure_hooks
from methodc.measure.index import Fallbacks, calibrate_index, doubts_about
from methodc.measure.missed_masses import with_masses_missed
from methodc.measure.peaks import measure_peaks
from methodc.measure.repeats import with_repeats
from methodc.measure.set_bounds import measure_between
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


def with_traces(method: Method, run: Run, usual: Usual, peaks_only: bool = False) -> RunToMeasure:
    """Extracts the traces of the method's targets. `usual` is from the standards."""
    wanted = [t for t in method.targets if isinstance(t, PeakTarget) or not peaks_only]
    ions = {str(ion): ion for target in wanted for ion in target.extracted_ions}
    return RunToMeasure(method, run, extract(run, ions.values(), method.acquisition), {}, usual)


def measure_run(method: Method, run: Run) -> MeasuredTargets:
    """Measures a run on its own, with nothing known from standards."""
    return measure_targets(with_traces(method, run, {}), {})


def measure_targets(
    given: RunToMeasure, fallbacks: Fallbacks, peaks_only: bool = False
) -> MeasuredTargets:
    """Measures every target with no edit."""
    method, traces = given.method, given.traces
    techniques = [hooks(given) for hooks in measure_hooks()]
    measure = _corrected(partial(measure_peaks, usual=given.usual), techniques)
    peaks = [target for target in method.targets if isinstance(target, PeakTarget)]
    names = {anchor.target for index in method.indices for anchor in index.anchors}
    # The anchors are found among their rivals, so that an isomer next door is not taken for one.
    among = with_context([target for target in peaks if target.name in names], peaks)
    anchors = measure(among, traces) if names else {}
    indices = {i.name: calibrate_index(method, i, anchors, fallbacks) for i in method.indices}
    targets = [_placed(method, target, indices) for target in method.targets]
    measured = measure([t for t in targets if isinstance(t, PeakTarget)], traces)
    if not peaks_only:
        measured |= with_masses_missed(targets, measured, given.run, method.acquisition, traces)
        measured = _completed(given, techniques, targets, measured, indices)
    return MeasuredTargets(measured, list(indices.values()))


def measure_edited(
    given: RunToMeasure, set_bounds: Mapping[str, SetBounds], automatic: MeasuredTargets
) -> dict[str, Measurement]:
    """Measures the named targets again, between an analyst's bounds.

    An edit moves no window and frees no peak for another target, so nothing is looked for again.
    """
    given, found = replace(given, set_bounds=set_bounds), automatic.measurements
    method, indices = given.method, {each.index: each for each in automatic.indices}
    techniques = [hooks(given) for hooks in measure_hooks()]
    lost = {name: found[name] for name in set_bounds if found[name].status == "error"}
    wanted = set_bounds.keys() - lost.keys()
    targets = [_placed(method, t, indices) for t in method.targets if t.name in wanted]

    def between(peaks: Sequence[PeakTarget], traces: Traces) -> dict[str, Measurement]:
        windows = (_window_of(peak, found[peak.name], given.usual) for peak in peaks)
        return {
            w.name: measure_between(w, set_bounds[w.name], traces, found[w.name]) for w in windows
        }

    measure = _corrected(between, techniques)
    measured = measure([t for t in targets if isinstance(t, PeakTarget)], given.traces)
    return lost | _completed(given, techniques, targets, found | measured, indices)


def _window_of(target: PeakTarget, found: Measurement, usual: Usual) -> Window:
    """The window in which a target was looked for, which its standard's drift has stretched."""
    start_s, end_s = found.window_s or (target.at.start_s, target.at.end_s)
    drift_s = (start_s - target.at.start_s) + (end_s - target.at.end_s)
    return Window(target, drift_s, usual.get(target.name))


def _corrected(measure: PeakMeasurer, techniques: Sequence[MeasureHooks]) -> PeakMeasurer:
    for hooks in techniques:
        measure = hooks.around_peaks(measure)
    return measure


def _completed(
    given: RunToMeasure,
    techniques: Sequence[MeasureHooks],
    targets: Sequence[AnyTarget],
    measured: dict[str, Measurement],
    indices: Mapping[str, IndexCalibration],
) -> dict[str, Measurement]:
    """Adds to the single peaks what the techniques measure, and gives that of these targets."""
    method, completed = given.method, {}
    for hooks in techniques:
        measured = measured | hooks.measure(targets, measured)
    monitors = {name: trace for hooks in techniques for name, trace in hooks.monitors().items()}
    for target in targets:
        own = {str(each.ion): monitors[each.name] for each in method.monitors_of(target.name)}
        found = with_repeats(target, measured[target.name], given.traces, own)
        completed[target.name] = _with_index(method, target, found, indices)
    return completed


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
