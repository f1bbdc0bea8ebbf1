"""How each target looked in the calibration, for checks of drift in area, time and ratios."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean, median, median_low

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.calibration import Exclusions
from methodc.quantify.solutions import area_for_its_amount
from methodc.results.batch import Result
from methodc.results.curves import Reference
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample


def references_of(
    method: Method,
    targets: Iterable[Target],
    calibrators: Sequence[Sample],
    results: Mapping[str, Mapping[str, Result]],
    excluded: Exclusions,
) -> dict[str, Reference]:
    """Gives each target's reference, from its peaks in the calibration runs.

    A run that is left out of a curve is no reference for that target, nor for its standards, unless
    a standard would then have none.
    """
    spoilt = {(s, n) for s, name in excluded for n in (name, *method.target[name].standards)}
    references = {}
    for target in targets:
        found = [
            (sample, row.measurement)
            for sample in calibrators
            if (row := results[sample.name][target.name]).status == "detected"
            and row.measurement
            and row.measurement.area
        ]
        kept = [pair for pair in found if (pair[0].name, target.name) not in spoilt]
        # Each run may be left out of another analyte's curve, and their standard is still sound.
        if peaks := kept or (found if target.kind == "standard" else []):
            references[target.name] = _reference(method, target, peaks, results)
    return references


def usual_ratios(peaks: Iterable[Measurement]) -> dict[str, float]:
    """The median ratio of each confirming ion."""
    ratios = defaultdict(list)
    for ion in (ion for peak in peaks for ion in peak.ions[1:]):
        if ion.ratio is not None:
            ratios[ion.ion].append(ion.ratio)
    return {ion: median(values) for ion, values in ratios.items()}


def _reference(
    method: Method,
    target: Target,
    peaks: Sequence[tuple[Sample, Measurement]],
    results: Mapping[str, Mapping[str, Result]],
) -> Reference:
    strengths = [_strength(method, target, results[sample.name]) for sample, _ in peaks]
    _, middle = peaks[strengths.index(median_low(set(strengths)))]
    is_standard = target.kind == "standard"
    scaled = (area_for_its_amount(method, target, s, peak.area or 0) for s, peak in peaks)
    return Reference(
        middle.area or 0,
        fmean(peak.area or 0 for _, peak in peaks),
        middle.rt_s,
        {ion.ion: ion.ratio for ion in middle.ions[1:] if ion.ratio is not None},
        median(scaled) if is_standard else None,
        usual_ratios(peak for _, peak in peaks) if is_standard else {},
    )


def _strength(method: Method, target: Target, run: Mapping[str, Result]) -> float:
    """Gives the amount by which a target's calibration runs are ordered.

    A standard is the same in all, so for it this is the sum of the analytes beside it.
    """
    if target.kind != "standard":
        return run[target.name].expected or 0
    return sum(run[t.name].expected or 0 for t in method.targets if t.kind != "standard")
