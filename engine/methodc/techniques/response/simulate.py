"""The true response of a target that has a model: the recipe's, or else what the model expects."""

from methodc import units
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget, Target
from methodc.simulate.hooks import SimulateHooks, true_response
from methodc.simulate.recipe import Recipe, RecipeError, TargetRecipe
from methodc.simulate.responses import spectrum_of, true_spectrum
from methodc.techniques.response.doubts import why_no_estimate
from methodc.techniques.response.equations import FromSpectrum, mean_mz
from methodc.techniques.response.models import evaluate_model, measured_for


class ResponseSimulation(SimulateHooks):
    def response(self, method: Method, recipe: Recipe, target: Target) -> float | None:
        if not target.estimate or not isinstance(target, SignalTarget):
            return None
        own = recipe.targets.get(target.name) or TargetRecipe()
        # A model's factor is by mass, and relative to the lender or else to the standard.
        other = method.target[target.response or target.standards[0]]
        assert isinstance(other, SignalTarget)
        per_unit = units.convert(1, target.unit, other.unit) if target.unit and other.unit else 1
        if own.response:
            return own.response * per_unit
        factor = _modelled(method, recipe, target) * _summed(other) / _summed(target)
        return factor * per_unit * true_response(method, recipe, other)


def _summed(target: SignalTarget) -> float:
    """Gives a target's area over that of its first ion."""
    return sum(spectrum_of(target.summed_ions).values()) / 100 or 1


def _modelled(method: Method, recipe: Recipe, target: Target) -> float:
    """Gives the factor that a target's model estimates from the recipe's true spectra."""
    spectra = {}
    for name in measured_for(method, target):
        owner = method.target[name]
        assert isinstance(owner, SignalTarget)
        spectrum = true_spectrum(owner, recipe)
        ions = {round(m): v for m, v in spectrum.items() if not isinstance(m, tuple)}
        total = sum(spectrum.values())
        spectra[name] = FromSpectrum(
            100 * _summed(owner) / total if total else 1, mean_mz(ions) if ions else None
        )
    estimate = evaluate_model(method, target, spectra)
    if estimate.refusal:
        why = why_no_estimate(estimate.refusal)
        raise RecipeError(f"give it a `response`, since {why}", f"targets.{target.name}")
    assert estimate.value is not None
    return estimate.value
