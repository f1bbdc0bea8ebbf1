"""Calibrates a batch and quantifies its samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.calibration import fit_curve
from methodc.quantify.concentration import quantify, quantify_recovery_standard
from methodc.quantify.recovery import recovery_of, rpd_of
from methodc.quantify.references import references_of
from methodc.quantify.replicates import summarise_replicates
from methodc.quantify.responses import start_result
from methodc.results.batch import Replicates, Result
from methodc.results.curves import Curve, Point, Reference
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample

Results = dict[str, dict[str, Result]]  # by sample, then by target
Measured = Mapping[str, Mapping[str, Measurement]]


@dataclass(frozen=True)
class Calibration:
    curves: dict[str, Curve] = field(default_factory=dict)
    references: dict[str, Reference] = field(default_factory=dict)


@dataclass(frozen=True)
class Quantified:
    calibration: Calibration
    results: Results
    replicates: list[Replicates]


def quantify_batch(
    method: Method,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration,
    excluded: Mapping[tuple[str, str], str],
) -> Quantified:
    """`excluded` has the reason for each (sample, target) that is left out of its curve."""
    results: Results = {
        sample.name: {
            target.name: start_result(method, target, sample, measured[sample.name])
            for target in method.targets
        }
        for sample in samples
    }
    calibrators = [sample for sample in samples if sample.type == "calibration"]
    curves = {}
    for target in method.targets:
        curve = saved.curves.get(target.name) or _calibrate(target, calibrators, results, excluded)
        if curve:
            curves[target.name] = curve
    references = references_of(method, calibrators, results) | saved.references
    for sample in samples:
        for target in method.targets:
            curve = curves.get(target.response or target.name)
            quantify(method, target, sample, results[sample.name][target.name], curve)
    _compare_with_parents(method, samples, results)
    references_of_standards = {
        n for t in method.targets if t.kind == "standard" for n in t.standards
    }
    for target in (
        t for t in method.targets if t.name in references_of_standards and not t.is_measured
    ):
        for sample in samples:
            quantify_recovery_standard(method, target, sample, results[sample.name][target.name])
    _mark_wet_weights(samples, results)
    replicates = summarise_replicates(method, samples, results)
    return Quantified(Calibration(curves, references), results, replicates)


def _calibrate(
    target: Target,
    calibrators: list[Sample],
    results: Results,
    excluded: Mapping[tuple[str, str], str],
) -> Curve | None:
    if target.calibration is None or target.unit is None:
        return None
    points = []
    for sample in calibrators:
        result = results[sample.name][target.name]
        if result.expected is not None:
            point = _point(target, sample, result)
            reason = excluded.get((sample.name, target.name))
            points.append(replace(point, used=False, note=reason) if reason else point)
    return fit_curve(target.name, target.calibration, target.unit, points) if points else None


def _point(target: Target, sample: Sample, result: Result) -> Point:
    assert result.expected is not None
    # A peak table's explicit area of zero is a measurement, and vendors fit it.
    is_usable = result.response is not None and (
        result.status != "not_confirmed" or target.reports_unconfirmed
    )
    note = "" if is_usable else result.note or f"It was {result.status.replace('_', ' ')}."
    return Point(sample.name, sample.level or "", result.expected, result.response, is_usable, note)


def _compare_with_parents(method: Method, samples: Sequence[Sample], results: Results) -> None:
    by_name = {sample.name: sample for sample in samples}
    for sample in samples:
        parent = by_name.get(sample.parent or "")
        # The duplicate of a spike is compared with that spike, and has the spike's background.
        is_spike_duplicate = parent and parent.type == "spike" and sample.type == "duplicate"
        unspiked = parent.parent if parent and is_spike_duplicate else sample.parent
        for target in method.targets:
            result = results[sample.name][target.name]
            background = results[unspiked][target.name] if unspiked else None
            result.recovery = recovery_of(target, result, background)
            result.rpd = rpd_of(
                sample, result, results[parent.name][target.name] if parent else None
            )


def _mark_wet_weights(samples: Sequence[Sample], results: Results) -> None:
    """Beside dry weights, a forgotten moisture gives a result that looks just like them."""
    if any(sample.moisture is not None for sample in samples):
        for sample in samples:
            if sample.moisture is None and sample.sample_amount and sample.type != "blank":
                for result in results[sample.name].values():
                    if result.result is not None:
                        result.notes.append("No moisture is given, so this is not by dry weight.")
