"""Each target's estimate in each run, with the reasons to doubt it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from methodc.measure import fractions
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.batch import Measured
from methodc.quantify.estimates import BATCH, Estimates
from methodc.results.estimates import Estimate
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample
from methodc.rules import models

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
            cautions = [*estimate.cautions, *_of_run(method, target, run, here, usual)]
            found[sample.name, target.name] = replace(estimate, cautions=cautions)
    return found


def _usual_fraction(name: str, samples: Sequence[Sample], measured: Measured) -> float | None:
    """The median of the standard solutions, whose spectra are clean, or else of all the runs."""
    found = [(s, f) for s in samples if (f := fractions.fraction_in(measured[s.name][name]))]
    clean = [value for sample, value in found if sample.type in ("calibration", "check")]
    return median(clean or [value for _, value in found]) if found else None


def _estimate(method: Method, target: Target, known: Mapping[str, float]) -> Estimate:
    assert target.estimate
    if lacking := [name for name in models.measured_for(method, target) if name not in known]:
        problem = (
            f"no full-scan run of this batch gives the ion fraction of {' or '.join(lacking)};"
            " declare it, or read it from a library"
        )
        return Estimate(target.name, target.estimate.model, problem=problem)
    cautions = []
    if models.unverified_for(method, target):
        cautions.append("The cross-section coefficients are unverified.")
    for _, owner, name in models.needs_of(method, target):
        if name in owner.identity.unverified:
            cautions.append(f"The {name} of {owner.name} is unverified.")
    if far := models.distance_from_standard(method, target):
        cautions.append(f"The model may not hold, since {far[0]}; {far[1]}.")
    return replace(models.evaluate_model(method, target, known), cautions=cautions)


def _of_run(
    method: Method,
    target: Target,
    run: Mapping[str, Measurement],
    here: Mapping[str, float],
    usual: Mapping[str, float],
) -> list[str]:
    cautions = []
    if method.acquisition.mode == "sim" or fractions.lacks_scans(run[target.name]):
        cautions.append("These are SIM data, and the model was tested on full scans only.")
    for name in (target.name, *target.standards[:1]):
        cautions += fractions.cautions(method.target[name], run[name])
    for name in models.measured_for(method, target):
        if name in here and abs(here[name] / usual[name] - 1) > _ODD_FRACTION:
            cautions.append(
                f"The ion fraction of {name} is {100 * here[name]:.3g} % here and"
                f" {100 * usual[name]:.3g} % in the batch, so something may coelute with it."
            )
        elif name not in here and name in usual and name != target.response:
            cautions.append(f"The ion fraction of {name} is from the batch's other runs.")
    return cautions
