"""Each target's estimate in each run, with the reasons to doubt it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.results.estimates import Estimate
from methodc.results.measurement import Measured, Measurement
from methodc.results.samples import Sample
from methodc.techniques.response import measure as fractions
from methodc.techniques.response import models
from methodc.techniques.response.doubts import (
    FRACTION_DISTURBED,
    FRACTION_UNMEASURED,
    NO_ESTIMATE,
    OUTSIDE_MODEL,
    UNVERIFIED_INPUT,
)

Estimates = Mapping[tuple[str, str], Estimate]  # by sample and target
BATCH = ""  # in place of a sample: with the fractions that are usual in the batch
_ODD_FRACTION = 0.2  # relative to the batch's


def estimate_batch(method: Method, samples: Sequence[Sample], measured: Measured) -> Estimates:
    targets = [target for target in method.targets if target.estimate]
    names = {name for target in targets for name in models.measured_for(method, target)}
    usual = {n: value for n in names if (value := _usual_fraction(n, samples, measured))}
    found = {}
    for target in targets:
        general = _estimate(method, target, usual)
        found[BATCH, target.name] = general
        own = models.measured_for(method, target)
        for sample in samples:
            run = measured[sample.name]
            # A lender's curve is from the calibration runs, so its fraction is too.
            here = {
                name: value
                for name in own
                if name != target.response and (value := fractions.fraction_in(run[name]))
            }
            estimate = _estimate(method, target, usual | here) if here else general
            doubts = [*estimate.doubts, *_of_run(method, target, run, here, usual)]
            found[sample.name, target.name] = replace(estimate, doubts=doubts)
    return found


def _usual_fraction(name: str, samples: Sequence[Sample], measured: Measured) -> float | None:
    """The median of the standard solutions, whose spectra are clean, or else of all the runs."""
    found = [(s, f) for s in samples if (f := fractions.fraction_in(measured[s.name][name]))]
    clean = [value for sample, value in found if sample.type in ("calibration", "check")]
    return median(clean or [value for _, value in found]) if found else None


def _estimate(method: Method, target: Target, known: Mapping[str, float]) -> Estimate:
    assert target.estimate
    if lacking := [name for name in models.measured_for(method, target) if name not in known]:
        refusal = NO_ESTIMATE(case="fraction", names=lacking)
        return Estimate(target.name, target.estimate.model, refusal=refusal)
    doubts = []
    if models.unverified_for(method, target):
        doubts.append(UNVERIFIED_INPUT(case="cross_sections"))
    for _, owner, name in models.needs_of(method, target):
        if name in owner.identity.unverified:
            doubts.append(UNVERIFIED_INPUT(case="property", property=name, owner=owner.name))
    if far := models.distance_from_standard(method, target):
        doubts.append(far)
    return replace(models.evaluate_model(method, target, known), doubts=doubts)


def _of_run(
    method: Method,
    target: Target,
    run: Mapping[str, Measurement],
    here: Mapping[str, float],
    usual: Mapping[str, float],
) -> list[Doubt]:
    doubts = []
    if method.acquisition.mode == "sim" or fractions.lacks_scans(run[target.name]):
        doubts.append(OUTSIDE_MODEL(case="sim"))
    for name in (target.name, *target.standards[:1]):
        doubts += fractions.cautions(method.target[name], run[name])
    for name in models.measured_for(method, target):
        if name in here and (off := abs(here[name] / usual[name] - 1)) > _ODD_FRACTION:
            doubts.append(
                FRACTION_DISTURBED(
                    case="odd", name=name, here=here[name], usual=usual[name], share=off
                )
            )
        elif name not in here and name in usual and name != target.response:
            doubts.append(FRACTION_UNMEASURED(case="borrowed", name=name))
    return doubts
