"""Measures every target of a method in one run, each by the technique of its kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from methodc.measure.fractions import measure_fractions
from methodc.measure.fragments import extract_monitors, measure_corrected
from methodc.measure.homologs import measure_homologs
from methodc.measure.index import Fallbacks, calibrate_index, doubts_about
from methodc.measure.isomers import measure_isomers
from methodc.measure.mixtures import measure_mixtures
from methodc.measure.peaks import PeakOverride, measure_peaks
from methodc.measure.repeats import with_repeats
from methodc.measure.surveys import Surveyor
from methodc.plan.homologs import Homolog
from methodc.plan.isomers import IsomerGroup
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import PeakTarget
from methodc.readers.run import Run
from methodc.results.index import IndexCalibration
from methodc.results.measurement import Measure, Measurement
from methodc.signal.extract import extract
from methodc.signal.trace import Trace

Bounds = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Measured:
    measurements: dict[str, Measurement]
    indices: list[IndexCalibration] = field(default_factory=list)


def measure_run(
    method: Method, run: Run, bounds_s: Bounds | None = None, fallbacks: Fallbacks | None = None
) -> Measured:
    """`bounds_s` are an analyst's, by target."""
    ions = {str(ion): ion for target in method.targets for ion in target.extracted_ions}
    traces = extract(run, ions.values(), method.acquisition)
    monitors = extract_monitors(method, run)
    # The anchors are found among all the peaks, so that an isomer next door is not taken for one.
    first_bounds_s = {} if method.indices else bounds_s or {}
    surveyor = Surveyor()
    measured = _peaks(method, method.targets, traces, monitors, first_bounds_s, surveyor)
    indices = {
        i.name: calibrate_index(method, i, measured, fallbacks or {}) for i in method.indices
    }
    targets = [_placed(method, target, indices) for target in method.targets]
    has_moved = any(isinstance(target, PeakTarget) and target.at.index for target in targets)
    if indices and (has_moved or bounds_s):
        measured = _peaks(method, targets, traces, monitors, bounds_s or {}, surveyor)
    measured |= measure_homologs([t for t in targets if isinstance(t, Homolog)], traces)
    groups = [target for target in targets if isinstance(target, IsomerGroup)]
    measured |= measure_isomers(groups, traces, _drifts(method, measured), bounds_s or {})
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
    targets: Sequence[AnyTarget],
    traces: Mapping[str, Trace],
    monitors: Mapping[str, Trace],
    bounds_s: Bounds,
    surveyor: Surveyor,
) -> dict[str, Measurement]:
    overrides = {name: PeakOverride(bounds) for name, bounds in bounds_s.items()}
    peaks = [target for target in targets if isinstance(target, PeakTarget)]
    measure = partial(measure_peaks, overrides=overrides, surveyor=surveyor)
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
