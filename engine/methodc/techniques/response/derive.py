"""Writes a method that amends a response model to a lab's own calibrated compounds."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from methodc.authoring.starters import quoted, variant_heading
from methodc.errors import InputError
from methodc.language.compiler import compile_text
from methodc.plan.method import Method
from methodc.plan.response import CompoundClass, ResponseModel
from methodc.readers.run import Floats
from methodc.results.batch import BatchResult
from methodc.results.measurement import Measurement
from methodc.techniques.response.cross_validation import (
    Validated,
    scatter_of,
    with_constants,
    with_factor,
)
from methodc.techniques.response.domain import classes_of, untested_ions
from methodc.techniques.response.estimates import usual_spectra
from methodc.techniques.response.models import CompoundFacts, evaluate_model, measured_for
from methodc.wording import counted, listing

_LEAST_COMPOUNDS = 5
_LEAST_OF_A_CLASS = 3
_WORSE = 1.5  # times the errors of all: a class that scatters more is not covered by their figure
_BETTER = 0.9  # of the errors: what one more fitted value must gain, so that chance does not choose
_OUTLYING = 0.7  # of the sum of the squared errors
_FACTOR = "lab_factor"  # the term that is added
_FAR_OFF = 20.0  # the error, as a logarithm, of an estimate that cannot be worked out


def variant_with_fit(
    method: Method, path: Path, batch: BatchResult, results: Path, output: Path | None
) -> str:
    """Gives the text of the variant. `path` is the method's file, and `results` the batch's."""
    if method.target.keys().isdisjoint(result.analyte for result in batch.results):
        raise InputError(
            results, f"these are results of `{batch.plan.method.name}`, with other targets"
        )
    heading, blocks = variant_heading(method, path, output), []
    for model in method.response_models:
        compared = _Compared(method, model, batch, heading, output)
        if len(compared.observed) >= _LEAST_COMPOUNDS:
            blocks.append("\n".join(_amendment(compared)))
    if not blocks:
        cause = (
            f"a fit needs {_LEAST_COMPOUNDS} compounds with both a calibration and an estimate;"
            " give the calibrated analytes `estimate = MODEL`, and run the batch again"
        )
        raise InputError(results, cause)
    simulated = ", a simulated batch" * any(sample.simulated for sample in batch.samples)
    name = "/".join(results.parts[-2:])
    return "\n\n".join([f"{heading}\n# From {quoted(name)}{simulated}.", *blocks]) + "\n"


class _Compared:
    """The compounds of a batch that are calibrated, and have an estimate by one model."""

    def __init__(
        self,
        method: Method,
        model: ResponseModel,
        batch: BatchResult,
        heading: str,
        output: Path | None,
    ) -> None:
        self.method, self.model = method, model
        self._heading, self._path = heading, output or Path("new method.meth")
        measured: dict[str, dict[str, Measurement]] = {sample.name: {} for sample in batch.samples}
        for result in batch.results:
            if result.measurement:
                measured[result.sample][result.analyte] = result.measurement
        self.spectra, flaws = usual_spectra(batch.plan.method, batch.samples, measured)
        self.observed: dict[str, float] = {}
        self.left_out: list[str] = []  # something coelutes with them, or with their standards
        for estimate in batch.estimates:
            target = method.target.get(estimate.analyte)
            if not (target and target.estimate and target.estimate.model == model.name):
                continue
            if (
                target.estimate.purpose == "compare"
                and estimate.over_observed
                and estimate.observed
            ):
                if any(flaws.get(name) for name in measured_for(method, target)):
                    self.left_out.append(target.name)
                elif evaluate_model(method, target, self.spectra).value:
                    self.observed[target.name] = estimate.observed
        # A constant with a unit is a setting of the instrument, and not one to be fitted.
        self.constants = {n: c.value for n, c in model.constants.items() if not c.unit}

    def log_ratios(self, values: Sequence[float]) -> Floats:
        """Gives the logarithm of observed over estimated, with these values for the constants."""
        method = self.method
        if list(values) != list(self.constants.values()):
            lines = (f"{name} = {v:.12f}" for name, v in zip(self.constants, values, strict=True))
            text = f"{self._heading}amend response_model {self.model.name} {{ {'; '.join(lines)} }}"
            if (plan := compile_text(text, self._path).plan) is None:
                return np.full(len(self.observed), _FAR_OFF)
            method = plan.method
        found = (evaluate_model(method, method.target[n], self.spectra) for n in self.observed)
        return np.array(
            [math.log(self.observed[e.analyte] / e.value) if e.value else _FAR_OFF for e in found]
        )

    def classes(self, name: str) -> set[CompoundClass]:
        formula = self.method.target[name].identity.formula
        return classes_of(formula) if formula else set()


def _amendment(compared: _Compared) -> Iterator[str]:
    """Writes one model's amendment from the best of its fits, with their errors as comments."""
    start, model = list(compared.constants.values()), compared.model
    as_it_is = Validated(tuple(start), 1, compared.log_ratios(start))
    names = listing(compared.constants)
    fits = {
        "the model as it is": as_it_is,
        "a factor fitted": with_factor(start, as_it_is.errors),
        f"{names} fitted": with_constants(start, compared.log_ratios, False),
        f"{names} and a factor fitted": with_constants(start, compared.log_ratios, True),
    }
    best = as_it_is
    for tried in filter(None, fits.values()):
        best = tried if math.log(tried.scatter) < _BETTER * math.log(best.scatter) else best
    no_model = with_factor((), np.log(list(compared.observed.values())))
    yield f"# Each of {len(compared.observed)} compounds was predicted from the others."
    yield "# A prediction is typically off by a factor of:"
    for title, fit in (*fits.items(), ("one response factor for all, and no model", no_model)):
        if fit:
            yield f"#   {fit.scatter:5.2f}  with {title}{', which is taken' * (fit is best)}"
    if math.log(best.scatter) > _BETTER * math.log(no_model.scatter):
        yield "# TODO The model does no better than one response factor for all. Calibrate these"
        yield "# compounds, or fit one class of them at a time."
    if outlier := _outlier(compared, best):
        yield f"# TODO {outlier} is far from the rest, and sets most of the uncertainty. If its"
        yield "# standard is bad, take away its `estimate`, run the batch again, and derive again."
    if compared.left_out:
        yield f"# Left out, since something coelutes: {listing(compared.left_out, most=20)}."
    yield f"amend response_model {model.name} {{"
    if best.constants != as_it_is.constants:
        for name, old, new in zip(compared.constants, start, best.constants, strict=True):
            yield f"  {name} = {new:.3f}  # was {old:g}"
    if best.factor != 1:
        taken = (f"{_FACTOR}_{n}" if n > 1 else _FACTOR for n in range(1, len(model.terms) + 2))
        free = next(name for name in taken if name not in model.terms)
        yield f"  term {free} = {best.factor:.4g}"
    uncertainty = min(math.ceil(100 * (best.scatter - 1)), 1000)
    yield f"  uncertainty = {uncertainty} %  # was {100 * model.uncertainty:g} %"
    yield from _domain(compared, best)
    yield "}"
    yield "# Observed over predicted, with each left out:"
    for error, name in sorted(zip(best.errors.tolist(), compared.observed, strict=True)):
        yield f"#   {math.exp(error):6.2f}  {name}"


def _outlier(compared: _Compared, fit: Validated) -> str | None:
    """Names the compound that makes up most of the errors, if one does."""
    squares = fit.errors**2
    is_far = squares.max() > _OUTLYING * squares.sum()
    return list(compared.observed)[int(squares.argmax())] if is_far else None


def _domain(compared: _Compared, best: Validated) -> Iterator[str]:
    """Writes the classes and the ions for which the fit has shown its uncertainty to hold."""
    classes = [compared.classes(name) for name in compared.observed]
    tested = []
    for name, count in sorted(Counter(name for own in classes for name in own).items()):
        scatter = scatter_of(best.errors[[name in own for own in classes]])
        is_worse = math.log(scatter) > _WORSE * math.log(best.scatter)
        verdict = ": too few" if count < _LEAST_OF_A_CLASS else ": worse than the rest" * is_worse
        tested += [] if verdict else [name]
        yield f"  # {name}: {counted(count, 'compound')}, off by a factor of {scatter:.2f}{verdict}"
    standards = {compared.method.target[name].standards[0] for name in compared.observed}
    of_standards = {name for each in standards for name in compared.classes(each)} - set(tested)
    if tested and of_standards:
        yield f"  # {listing(sorted(of_standards))}: tested only as the internal standards"
        tested += sorted(of_standards)
    if tested:
        yield f"  tested_classes = {', '.join(tested)}"
    method, spectra = compared.method, compared.spectra
    pairs = ((name, method.target[name].standards[0]) for name in compared.observed)
    facts = ([CompoundFacts(method, name, spectra) for name in pair] for pair in pairs)
    others = sum(bool(untested_ions(compared.model, *pair)) for pair in facts)
    if others >= _LEAST_OF_A_CLASS:
        yield f"  tested_ions = any  # {others} are not on strong molecular ions"
