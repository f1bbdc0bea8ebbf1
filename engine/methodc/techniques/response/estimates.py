"""Each target's estimate in each run, with the reasons to doubt it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median

from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.results.estimates import Estimate
from methodc.results.measurement import Measured, Measurement
from methodc.results.samples import Sample
from methodc.techniques.response import evidence, models
from methodc.techniques.response.domain import distance_from_standard, outside_domain
from methodc.techniques.response.doubts import (
    FRACTION_DISTURBED,
    FRACTION_UNMEASURED,
    NO_ESTIMATE,
    OUTSIDE_MODEL,
    UNVERIFIED_INPUT,
)
from methodc.techniques.response.equations import FromSpectrum
from methodc.techniques.response.models import Spectral

Estimates = Mapping[tuple[str, str], Estimate]  # by sample and target
BATCH = ""  # in place of a sample: with the spectra that are usual in the batch
_ODD_FRACTION = 0.2  # relative to the batch's


def estimate_batch(method: Method, samples: Sequence[Sample], measured: Measured) -> Estimates:
    """Estimates each target's response in each run, and with the batch's usual spectra."""
    targets = [target for target in method.targets if target.estimate]
    usual, flaws = usual_spectra(method, samples, measured)
    found = {}
    for target in targets:
        general = found[BATCH, target.name] = _estimate(method, target, usual)
        # A lender's curve is from the calibration runs, so its spectrum is too.
        names = [name for name in models.measured_for(method, target) if name != target.response]
        for sample in samples:
            run = measured[sample.name]
            here = {name: own for name in names if (own := evidence.from_spectrum(run[name]))}
            estimate = _estimate(method, target, {**usual, **here}) if here else general
            doubts = [*estimate.doubts, *_of_run(method, target, run, here, usual, flaws)]
            found[sample.name, target.name] = replace(estimate, doubts=doubts)
    return found


def usual_spectra(
    method: Method, samples: Sequence[Sample], measured: Measured
) -> tuple[Spectral, dict[str, list[Doubt]]]:
    """Gives each compound's median spectrum in its cleanest runs, and what is wrong with those.

    The cleanest are those in which nothing coelutes with it, and of those the standard solutions.
    """
    usual, flaws = {}, {}
    for name in evidence.read_by_models(method):
        ranked = [
            ((bool(doubts), s.type not in ("calibration", "check")), found, doubts)
            for s in samples
            if (found := evidence.from_spectrum(peak := measured[s.name][name]))
            for doubts in [evidence.disturbances(name, peak)]
        ]
        least = min((rank for rank, *_ in ranked), default=None)
        if best := [each for each in ranked if each[0] == least]:
            columns = zip(*(found for _, found, _ in best), strict=True)
            known = ([value for value in column if value] for column in columns)
            usual[name] = FromSpectrum(*(median(values) if values else None for values in known))
            flaws[name] = best[0][2]
    return usual, flaws


def _estimate(method: Method, target: Target, known: Spectral) -> Estimate:
    """Works out a target's estimate from these spectra, with the doubts that no one run causes."""
    assert target.estimate
    needs = models.measured_needs(method, target)
    if lacking := [name for name, fact in needs if not getattr(known.get(name), fact, None)]:
        refusal = NO_ESTIMATE(case="fraction", names=list(dict.fromkeys(lacking)))
        return Estimate(target.name, target.estimate.model, refusal=refusal)
    doubts = []
    if models.unverified_for(method, target):
        doubts.append(UNVERIFIED_INPUT(case="cross_sections"))
    for _, owner, name in models.needs_of(method, target):
        if name in owner.identity.unverified:
            doubts.append(UNVERIFIED_INPUT(case="property", property=name, owner=owner.name))
    doubts += filter(None, [distance_from_standard(method, target, known)])
    doubts += outside_domain(method, target, known)
    return replace(models.evaluate_model(method, target, known), doubts=doubts)


def _of_run(
    method: Method,
    target: Target,
    run: Mapping[str, Measurement],
    here: Spectral,
    usual: Spectral,
    flaws: Mapping[str, list[Doubt]],
) -> Iterator[Doubt]:
    """Yields the doubts on an estimate that come from one run's scans and spectra."""
    if method.acquisition.mode == "sim" or evidence.lacks_scans(run[target.name]):
        yield OUTSIDE_MODEL(case="sim")
    for name in (target.name, *target.standards[:1]):
        yield from evidence.cut_off(method.target[name], run[name])
    for name in models.measured_for(method, target):
        if name not in here:
            yield from flaws.get(name, ())
            if name in usual and name != target.response:
                yield FRACTION_UNMEASURED(case="borrowed", name=name)
            continue
        yield from evidence.disturbances(name, run[name])
        own, general = here[name].fraction, usual[name].fraction
        if own and general and (off := abs(own / general - 1)) > _ODD_FRACTION:
            yield FRACTION_DISTURBED(case="odd", name=name, here=own, usual=general, share=off)
