"""How each target looked in the calibration, for checks of drift in area, time and ratios."""

from collections.abc import Mapping, Sequence
from statistics import fmean, median_low

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.results.batch import Result
from methodc.results.curves import Reference
from methodc.results.samples import Sample


def references_of(
    method: Method, calibrators: Sequence[Sample], results: Mapping[str, Mapping[str, Result]]
) -> dict[str, Reference]:
    references = {}
    for target in (*method.targets, *method.isomers):
        rows = [results[sample.name][target.name] for sample in calibrators]
        peaks = [
            (_strength(target, row, results[row.sample]), row.measurement)
            for row in rows
            if row.status == "detected" and row.measurement and row.measurement.area
        ]
        if peaks:
            middle = median_low({strength for strength, _ in peaks})
            peak = next(measurement for strength, measurement in peaks if strength == middle)
            references[target.name] = Reference(
                peak.area or 0,
                fmean(measurement.area or 0 for _, measurement in peaks),
                peak.rt_s,
                {ion.ion: ion.ratio for ion in peak.ions[1:] if ion.ratio is not None},
            )
    return references


def _strength(target: Target, own: Result, run: Mapping[str, Result]) -> float:
    """What orders the levels. A standard is the same in all, so the analytes beside it do."""
    if target.kind != "standard":
        return own.expected or 0
    return sum(row.expected or 0 for row in run.values() if row.kind not in ("standard", "isomer"))
