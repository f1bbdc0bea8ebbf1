"""Calibrates a batch and quantifies its samples."""

from collections.abc import Mapping, Sequence

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.calibration import fit_curve
from methodc.quantify.concentration import quantify
from methodc.quantify.recovery import recovery_of
from methodc.quantify.responses import start_result
from methodc.results.batch import Result
from methodc.results.curves import Curve, Point
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample

Results = dict[str, dict[str, Result]]  # by sample, then by target


def quantify_batch(
    method: Method, samples: Sequence[Sample], measured: Mapping[str, Mapping[str, Measurement]]
) -> tuple[list[Curve], list[Result]]:
    results: Results = {
        sample.name: {
            target.name: start_result(method, target, sample, measured[sample.name])
            for target in method.targets
        }
        for sample in samples
    }
    calibrators = [sample for sample in samples if sample.type == "calibration"]
    fitted = (_calibrate(target, calibrators, results) for target in method.targets)
    curves = {curve.analyte: curve for curve in fitted if curve}
    for sample in samples:
        for target in method.targets:
            curve = curves.get(target.response or target.name)
            quantify(method, target, sample, results[sample.name][target.name], curve)
    for sample in samples:
        for target in method.targets:
            result = results[sample.name][target.name]
            parent = results.get(sample.parent or "", {}).get(target.name)
            result.recovery = recovery_of(target, sample, result, parent)
    return list(curves.values()), [r for row in results.values() for r in row.values()]


def _calibrate(target: Target, calibrators: list[Sample], results: Results) -> Curve | None:
    if target.calibration is None or target.unit is None:
        return None
    points = [
        _point(target, sample, result)
        for sample in calibrators
        if (result := results[sample.name][target.name]).expected is not None
    ]
    return fit_curve(target.name, target.calibration, target.unit, points) if points else None


def _point(target: Target, sample: Sample, result: Result) -> Point:
    assert result.expected is not None
    # A peak table's explicit area of zero is a measurement, and vendors fit it.
    is_usable = result.response is not None and (
        result.status != "not_confirmed" or target.reports_unconfirmed
    )
    note = "" if is_usable else result.note or f"It was {result.status.replace('_', ' ')}."
    return Point(sample.name, sample.level or "", result.expected, result.response, is_usable, note)
