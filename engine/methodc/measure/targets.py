"""Measures every target of a method in one run, each by the technique of its kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from methodc.measure.fractions import measure_fractions
from methodc.measure.fragments import extract_monitors, measure_corrected, with_context
from methodc.measure.homologs import measure_homologs
from methodc.measure.index import Fallbacks, calibrate_index, doubts_about
from methodc.measure.isomers import measure_isomers
from methodc.measure.missed_masses import with_masses_missed
from methodc.measure.mixtures import measure_mixtures
from methodc.measure.peaks import measure_peaks
from methodc.measure.repeats import with_repeats
from methodc.measure.usual import Usual
from methodc.plan.homologs import Homolog
from methodc.plan.isomers import IsomerGroup
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import PeakTarget
from methodc.readers.run import Run
from methodc.results.edits import SetBounds
from methodc.results.index import IndexCalibration
from methodc.results.measurement import Measure, Measurement
from methodc.signal.extract import extract
from methodc.signal.trace import Trace

Bounds = Mapping[str, SetBounds]


@dataclass(frozen=True)
class Measured:
    measurements: dict[str, Measurement]
    indices: list[IndexCalibration] = field(default_factory=list)


def measure_run(
    method: Method,
    run: Run,
    set_bounds: Bounds | None = None,
    fallbacks: Fallbacks | None = None,
    usual: Usual | None = None,
    peaks_only: bool = False,
) -> Measured:
    """`set_bounds` are an analyst's, and `usual` is what the standards have shown."""
    wanted = [t for t in method.targets if isinstance(t, PeakTarget) or not peaks_only]
    ions = {str(ion): ion for target in wanted for ion in target.extracted_ions}
    traces = extract(run, ions.values(), method.acquisition)
    monitors, set_bounds, usual = extract_monitors(method, run), set_bounds or {}, usual or {}
    measure = partial(_peaks, method, traces, monitors, usual)
    peaks = [target for target in method.targets if isinstance(target, PeakTarget)]
    names = {anchor.target for index in method.indices for anchor in index.anchors}
    # The anchors are found among their rivals, so that an isomer next door is not taken for one.
    anchors = (
        measure(with_context([t for t in peaks if t.name in names], peaks), {}) if names else {}
    )
    indices = {i.name: calibrate_index(method, i, anchors, fallbacks or {}) for i in method.indices}
    targets = [_placed(method, target, indices) for target in method.targets]
    measured = measure([t for t in targets if isinstance(t, PeakTarget)], set_bounds)
    if peaks_only:
        return Measured(measured, list(indices.values()))
    measured |= with_masses_missed(targets, measured, run, method.acquisition, traces, set_bounds)
    measured |= measure_homologs([t for t in targets if isinstance(t, Homolog)], traces)
    groups = [target for target in targets if isinstance(target, IsomerGroup)]
    measured |= measure_isomers(groups, traces, _drifts(method, measured), set_bounds)
    measured |= measure_mixtures(targets, traces, measured)
    measured |= measure_fractions(method, run, measured)
    for target in targets:
        own = {
            str(i.monitor): monitors[i.name]
            for i in method.interferences
            if target.name in i.targets
        }
        measured[target.name] = with_repeats(target, measured[target.name], traces, own)
    return Measured(
        {t.name: _with_index(method, t, measured[t.name], indices) for t in targets},
        list(indices.values()),
    )


def _peaks(
    method: Method,
    traces: Mapping[str, Trace],
    monitors: Mapping[str, Trace],
    usual: Usual,
    peaks: Sequence[PeakTarget],
    set_bounds: Bounds,
) -> dict[str, Measurement]:
    measure = partial(measure_peaks, set_bounds=set_bounds, usual=usual)
    return measure_corrected(method, peaks, traces, monitors, measure)


def _drifts(method: Method, measured: Mapping[str, Measurement]) -> dict[str, float]:
    standards = ((t, measured[t.name]) for t in method.targets if t.kind == "standard")
    return {
        t.name: m.rt_s - t.at.expected_s for t, m in standards if m.status == "detected" and m.rt_s
    }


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
