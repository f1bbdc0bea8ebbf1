"""Calibrates a batch and quantifies its samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType

from methodc.plan.bulk import without_collection
from methodc.plan.isomers import IsomerGroup
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.calibration import fit_curve, point_of
from methodc.quantify.concentration import quantify, quantify_recovery_standard
from methodc.quantify.estimates import BATCH, Estimates, quantify_with_model, with_factors
from methodc.quantify.isomer_matrix import calibrate_isomers, declared_matrix
from methodc.quantify.isomers import quantify_isomers, start_members
from methodc.quantify.preparation import DRY_WEIGHT
from methodc.quantify.recovery import recovery_of, rpd_of
from methodc.quantify.references import references_of
from methodc.quantify.replicates import summarise_replicates
from methodc.quantify.responses import start_result
from methodc.results.batch import Replicates, Result
from methodc.results.curves import Curve, Reference
from methodc.results.estimates import Estimate
from methodc.results.isomers import ResponseMatrix
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample

Results = dict[str, dict[str, Result]]  # by sample, then by target
Measured = Mapping[str, Mapping[str, Measurement]]
_WET_WEIGHT = f"No moisture is given, so this is not by {DRY_WEIGHT}."


@dataclass(frozen=True)
class Calibration:
    curves: dict[str, Curve] = field(default_factory=dict)
    references: dict[str, Reference] = field(default_factory=dict)
    matrices: dict[str, ResponseMatrix] = field(default_factory=dict)  # by isomer group


@dataclass(frozen=True)
class Quantified:
    calibration: Calibration
    results: Results
    replicates: list[Replicates]
    estimates: list[Estimate]


@without_collection()
def quantify_batch(
    method: Method,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration,
    excluded: Mapping[tuple[str, str], str],
    estimates: Estimates = MappingProxyType({}),
) -> Quantified:
    """`excluded` has the reason for each (sample, target) that is left out of its curve."""
    results = {sample.name: _start_row(method, sample, measured[sample.name]) for sample in samples}
    calibrators = [sample for sample in samples if sample.type == "calibration"]
    groups = [target for target in method.targets if isinstance(target, IsomerGroup)]
    singles = [target for target in method.targets if not isinstance(target, IsomerGroup)]
    isomers = _calibrate_isomers(groups, calibrators, results, saved, excluded)
    curves = isomers.curves
    for single in singles:
        curve = saved.curves.get(single.name) or _calibrate(single, calibrators, results, excluded)
        if curve:
            curves[single.name] = curve
    curves = {name: curves[name] for name in method.target if name in curves}
    for sample in samples:
        row = results[sample.name]
        for group in groups:
            quantify_isomers(method, group, sample, row, isomers.matrices.get(group.name), curves)
    references = references_of(method, calibrators, results) | saved.references
    for sample in samples:
        for single in singles:
            curve = curves.get(single.response or single.name)
            result = results[sample.name][single.name]
            if single.estimate:
                estimate = estimates[sample.name, single.name]
                quantify_with_model(method, single, sample, result, curve, estimate)
            else:
                quantify(method, single, sample, result, curve)
    _compare_with_parents(method, samples, results)
    _quantify_recovery_standards(method, samples, results)
    _mark_wet_weights(samples, results)
    replicates = summarise_replicates(method, samples, results)
    general = [
        with_factors(t, estimates[BATCH, t.name], curves.get(t.response or t.name))
        for t in singles
        if t.estimate
    ]
    calibration = Calibration(curves, references, isomers.matrices)
    return Quantified(calibration, results, replicates, general)


def _start_row(
    method: Method, sample: Sample, measured: Mapping[str, Measurement]
) -> dict[str, Result]:
    row = {}
    for target in method.targets:
        row[target.name] = start_result(method, target, sample, measured)
        if isinstance(target, IsomerGroup):
            row |= start_members(method, target, sample, row[target.name])
    return row


def _calibrate(
    target: Target,
    calibrators: list[Sample],
    results: Results,
    excluded: Mapping[tuple[str, str], str],
) -> Curve | None:
    if target.calibration is None or target.unit is None:
        return None
    rows = ((sample, results[sample.name][target.name]) for sample in calibrators)
    points = [point_of(target, s, row, excluded) for s, row in rows if row.expected is not None]
    return fit_curve(target.name, target.calibration, target.unit, points) if points else None


def _calibrate_isomers(
    groups: list[IsomerGroup],
    calibrators: list[Sample],
    results: Results,
    saved: Calibration,
    excluded: Mapping[tuple[str, str], str],
) -> Calibration:
    found = Calibration()
    for group in groups:
        if group.rf:
            found.matrices[group.name] = declared_matrix(group)
        elif group.name in saved.matrices:
            found.matrices[group.name] = saved.matrices[group.name]
            names = (group.name, *group.members)
            found.curves.update({n: saved.curves[n] for n in names if n in saved.curves})
        elif fitted := calibrate_isomers(group, calibrators, results, excluded):
            found.matrices[group.name] = fitted[0]
            found.curves.update(fitted[1])
    return found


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


def _mark_wet_weights(samples: Sequence[Sample], results: Results) -> None:
    """Beside dry weights, a forgotten moisture gives a result that looks just like them."""
    if any(sample.moisture is not None for sample in samples):
        for sample in samples:
            if sample.moisture is None and sample.sample_amount and sample.type != "blank":
                for result in results[sample.name].values():
                    if result.result is not None:
                        result.notes.append(_WET_WEIGHT)
