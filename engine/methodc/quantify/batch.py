"""Calibrates a batch and quantifies its samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

from methodc.plan.bulk import without_collection
from methodc.plan.isomers import IsomerGroup
from methodc.plan.method import Method
from methodc.quantify.calibration import Exclusions
from methodc.quantify.calibration_sets import Calibration, calibrate
from methodc.quantify.concentration import quantify, quantify_recovery_standard
from methodc.quantify.estimates import BATCH, Estimates, quantify_with_model, with_factors
from methodc.quantify.isomers import quantify_isomers, start_members
from methodc.quantify.recovery import recovery_of, rpd_of
from methodc.quantify.replicates import summarise_replicates
from methodc.quantify.responses import start_result
from methodc.results.batch import Replicates, Result
from methodc.results.curves import Curve, Reference
from methodc.results.estimates import Estimate
from methodc.results.isomers import ResponseMatrix
from methodc.results.measurement import Measurement
from methodc.results.order import in_order_of_injection
from methodc.results.samples import Sample

Results = dict[str, dict[str, Result]]  # by sample, then by target
Measured = Mapping[str, Mapping[str, Measurement]]


@dataclass(frozen=True)
class Quantified:
    curves: list[Curve]  # by target, and each target's in the order of their use
    matrices: list[ResponseMatrix]
    references: dict[str, dict[str, Reference]]  # by the samples' `calibration_set`, in order
    results: Results
    replicates: list[Replicates]
    estimates: list[Estimate]


@without_collection()
def quantify_batch(
    method: Method,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration,
    excluded: Exclusions,
    estimates: Estimates = MappingProxyType({}),
) -> Quantified:
    """Every result of resolved samples, with the curves that they are read from."""
    results = {sample.name: _start_row(method, sample, measured[sample.name]) for sample in samples}
    ordered = in_order_of_injection(samples)
    in_force = calibrate(method, ordered, results, saved, excluded)
    for sample in samples:
        _quantify_row(method, sample, results[sample.name], in_force[sample.name], estimates)
    _compare_with_parents(method, samples, results)
    _quantify_recovery_standards(method, samples, results)

    moments = list({id(each): each for each in in_force.values()}.values())
    curves = {curve.key: curve for each in moments for curve in each.curves.values()}
    _add_second_sources(curves, ordered, results)
    places = {name: place for place, name in enumerate(method.target)}
    matrices = {(m.group, m.calibration_set): m for each in moments for m in each.matrices.values()}
    last = moments[-1].curves if moments else {}
    return Quantified(
        sorted(curves.values(), key=lambda curve: places[curve.analyte]),
        sorted(matrices.values(), key=lambda matrix: places[matrix.group]),
        {sample.calibration_set: in_force[sample.name].references for sample in ordered},
        results,
        summarise_replicates(method, samples, results),
        [
            with_factors(t, estimates[BATCH, t.name], last.get(t.response or t.name))
            for t in method.targets
            if t.estimate
        ],
    )


def _start_row(
    method: Method, sample: Sample, measured: Mapping[str, Measurement]
) -> dict[str, Result]:
    row = {}
    for target in method.targets:
        row[target.name] = start_result(method, target, sample, measured)
        if isinstance(target, IsomerGroup):
            row |= start_members(method, target, sample, row[target.name])
    return row


def _quantify_row(
    method: Method,
    sample: Sample,
    row: Mapping[str, Result],
    calibration: Calibration,
    estimates: Estimates,
) -> None:
    for target in method.targets:
        curve, result = calibration.curves.get(target.response or target.name), row[target.name]
        result.calibration_set = curve.calibration_set if curve else ""
        if isinstance(target, IsomerGroup):
            matrix = calibration.matrices.get(target.name)
            quantify_isomers(method, target, sample, row, matrix, calibration.curves)
            for member in target.members:
                row[member].calibration_set = result.calibration_set
        elif target.estimate:
            estimate = estimates[sample.name, target.name]
            quantify_with_model(method, target, sample, result, curve, estimate)
        else:
            quantify(method, target, sample, result, curve)


def _add_second_sources(
    curves: dict[tuple[str, str], Curve], samples: Sequence[Sample], results: Results
) -> None:
    """Kept with the curve, so that it still governs when the calibration is saved and reused."""
    for sample in (sample for sample in samples if sample.role == "second_source"):
        for result in results[sample.name].values():
            key = result.analyte, result.calibration_set
            recovery = 0.0 if result.status == "not_detected" else result.recovery
            if key in curves and result.expected and recovery is not None:
                curves[key] = replace(curves[key], second_source=recovery)


def _compare_with_parents(method: Method, samples: Sequence[Sample], results: Results) -> None:
    by_name = {sample.name: sample for sample in samples}
    for sample in samples:
        parent = by_name.get(sample.parent or "")
        # The duplicate of a spike is compared with that spike, and has the spike's background.
        is_spike_duplicate = parent and parent.type == "spike" and sample.type == "duplicate"
        unspiked = parent.parent if parent and is_spike_duplicate else sample.parent
        for target in (*method.targets, *method.isomers):
            result = results[sample.name][target.name]
            background = results[unspiked][target.name] if unspiked else None
            result.recovery = recovery_of(target, result, background)
            result.rpd = rpd_of(
                sample, result, results[parent.name][target.name] if parent else None
            )


def _quantify_recovery_standards(
    method: Method, samples: Sequence[Sample], results: Results
) -> None:
    """Those that other standards are measured against, and that have no standard themselves."""
    standards = (target for target in method.targets if target.kind == "standard")
    names = {name for standard in standards for name in standard.standards}
    for target in method.targets:
        if target.name in names and not target.is_measured:
            for sample in samples:
                result = results[sample.name][target.name]
                quantify_recovery_standard(method, target, sample, result)
