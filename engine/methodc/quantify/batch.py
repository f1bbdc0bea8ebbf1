"""Calibrates a batch and quantifies its samples."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from methodc.plan.bulk import without_collection
from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.quantify.calibration import Exclusions
from methodc.quantify.calibration_sets import calibrate
from methodc.quantify.concentration import quantify, quantify_recovery_standard
from methodc.quantify.hooks import QuantifyHooks, ResultTable, quantify_hooks
from methodc.quantify.in_force import Calibration
from methodc.quantify.recovery import recovery_of, rpd_of
from methodc.quantify.replicates import summarise_replicates
from methodc.quantify.responses import start_result
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Curve
from methodc.results.measurement import Measured, Measurement
from methodc.results.order import in_order_of_injection
from methodc.results.samples import Sample


@without_collection()
def quantify_batch(
    plan: Plan,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration,
    excluded: Exclusions,
) -> BatchResult:
    """Gives every result of resolved samples, with the curves that they are read from."""
    method, ordered = plan.method, in_order_of_injection(samples)
    techniques = [hooks(method, samples, measured) for hooks in quantify_hooks()]
    results = {s.name: _start_row(method, s, measured[s.name], techniques) for s in samples}
    in_force = calibrate(method, ordered, results, saved, excluded, techniques)
    for sample in samples:
        _quantify_row(method, sample, results[sample.name], in_force[sample.name], techniques)
    _compare_with_parents(method, samples, results)
    _quantify_recovery_standards(method, samples, results)
    moments = list({id(each): each for each in in_force.values()}.values())
    curves = {curve.key: curve for each in moments for curve in each.curves.values()}
    _add_second_sources(curves, ordered, results)
    places = {name: place for place, name in enumerate(method.target)}
    matrices = {(m.group, m.calibration_set): m for each in moments for m in each.matrices.values()}
    references = {sample.calibration_set: in_force[sample.name].references for sample in ordered}
    *_, last = references.values() or [{}]
    batch = BatchResult(
        plan_hash=plan.hash,
        plan=plan,
        samples=list(samples),
        curves=sorted(curves.values(), key=lambda curve: places[curve.analyte]),
        references=last,
        earlier_references={name: r for name, r in references.items() if r != last},
        matrices=sorted(matrices.values(), key=lambda matrix: places[matrix.group]),
        results=[result for row in results.values() for result in row.values()],
        replicates=summarise_replicates(method, samples, results),
    )
    for hooks in techniques:
        hooks.summarise(batch, moments[-1] if moments else Calibration())
    return batch


def _start_row(
    method: Method,
    sample: Sample,
    measured: Mapping[str, Measurement],
    techniques: Sequence[QuantifyHooks],
) -> dict[str, Result]:
    row = {}
    for target in method.targets:
        own = row[target.name] = start_result(method, target, sample, measured)
        for hooks in techniques if target.member_names else ():
            row |= hooks.member_rows(target, sample, own)
    return row


def _quantify_row(
    method: Method,
    sample: Sample,
    row: Mapping[str, Result],
    calibration: Calibration,
    techniques: Sequence[QuantifyHooks],
) -> None:
    for target in method.targets:
        curve = calibration.curves.get(target.response or target.name)
        for name in (target.name, *target.member_names):
            row[name].calibration_set = curve.calibration_set if curve else ""
        if not any(hooks.quantify(target, sample, row, calibration) for hooks in techniques):
            quantify(method, target, sample, row[target.name], curve)


def _add_second_sources(
    curves: dict[tuple[str, str], Curve], samples: Sequence[Sample], results: ResultTable
) -> None:
    """Stores on each curve its recovery in the latest second-source check.

    It is kept with the curve, so that it still governs when the calibration is saved and reused.
    """
    for sample in (sample for sample in samples if sample.role == "second_source"):
        for result in results[sample.name].values():
            key = result.analyte, result.calibration_set
            recovery = 0.0 if result.status == "not_detected" else result.recovery
            if key in curves and result.expected and recovery is not None:
                curves[key] = replace(curves[key], second_source=recovery)


def _compare_with_parents(method: Method, samples: Sequence[Sample], results: ResultTable) -> None:
    by_name = {sample.name: sample for sample in samples}
    for sample in samples:
        parent = by_name.get(sample.parent or "")
        # The duplicate of a spike is compared with that spike, and has the spike's background.
        is_spike_duplicate = parent and parent.type == "spike" and sample.type == "duplicate"
        unspiked = parent.parent if parent and is_spike_duplicate else sample.parent
        for target in (*method.targets, *method.members):
            result = results[sample.name][target.name]
            background = results[unspiked][target.name] if unspiked else None
            result.recovery = recovery_of(target, result, background)
            result.rpd = rpd_of(
                sample, result, results[parent.name][target.name] if parent else None
            )


def _quantify_recovery_standards(
    method: Method, samples: Sequence[Sample], results: ResultTable
) -> None:
    """Quantifies the standards that other standards are measured against, and that have none."""
    standards = (target for target in method.targets if target.kind == "standard")
    names = {name for standard in standards for name in standard.standards}
    for target in method.targets:
        if target.name in names and not target.is_measured:
            for sample in samples:
                result = results[sample.name][target.name]
                quantify_recovery_standard(method, target, sample, result)
