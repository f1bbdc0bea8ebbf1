"""A target's true spectrum and response: the recipe's, or else what its response model expects."""

from collections.abc import Sequence

from methodc import units
from methodc.doubts.catalogue.estimates import why_no_estimate
from methodc.plan.acquisition import Ion
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget, SignalTarget, Target
from methodc.rules.models import evaluate_model, measured_for
from methodc.simulate.components import Signal
from methodc.simulate.recipe import Recipe, RecipeError, TargetRecipe
from methodc.simulate.spectra import filled_in


def signal_of(ion: Ion) -> Signal:
    """The total ion current has no mass of its own, so any will do."""
    mz = ion.mz.value if ion.mz else 1.0
    return (ion.precursor.value, mz) if ion.precursor else mz


def spectrum_of(listed: Sequence[Ion]) -> dict[Signal, float]:
    """In % of the first. Where the method gives no abundance, each is half the one before."""
    first = listed[0].abundance
    return {
        signal_of(ion): 100 * (ion.abundance / first if ion.abundance and first else 0.5**rank)
        for rank, ion in enumerate(listed)
        if ion.mz
    }


def true_spectrum(target: SignalTarget, recipe: Recipe) -> dict[Signal, float]:
    """In % of its first ion. It is whole if the recipe or the method cares for its fraction."""
    own, first = recipe.targets.get(target.name) or TargetRecipe(), signal_of(target.ions[0])
    ions, formula = own.other_ions | spectrum_of(target.ions), target.identity.formula
    is_measured = formula and target.fraction and target.fraction.value is None
    if not isinstance(target, PeakTarget) or not ions or not (own.fraction or is_measured):
        return ions
    place = f"targets.{target.name}.fraction"
    if not formula or isinstance(first, tuple):
        raise RecipeError("a whole spectrum needs a formula, and a single mass as its ion", place)
    if (filled := filled_in(ions, first, formula, own.fraction)) is None:
        raise RecipeError("its isotopes and other ions leave the first ion less than this", place)
    return filled


def true_response(method: Method, recipe: Recipe, target: Target) -> float:
    """Its first ion's area for a concentration of 1, over the instrument's sensitivity."""
    own = recipe.targets.get(target.name) or TargetRecipe()
    if not target.estimate or not isinstance(target, SignalTarget):
        lender = recipe.targets.get(target.response or "") or TargetRecipe()
        return own.response or lender.response or 1
    # A model's factor is by mass, and relative to the lender or else to the standard.
    other = method.target[target.response or target.standards[0]]
    assert isinstance(other, SignalTarget)
    per_unit = units.convert(1, target.unit, other.unit) if target.unit and other.unit else 1
    if own.response:
        return own.response * per_unit
    factor = _modelled(method, recipe, target) * _summed(other) / _summed(target)
    return factor * per_unit * true_response(method, recipe, other)


def _summed(target: SignalTarget) -> float:
    """Its area, over that of its first ion."""
    return sum(spectrum_of(target.summed_ions).values()) / 100 or 1


def _modelled(method: Method, recipe: Recipe, target: Target) -> float:
    fractions = {}
    for name in measured_for(method, target):
        owner = method.target[name]
        assert isinstance(owner, SignalTarget)
        total = sum(true_spectrum(owner, recipe).values())
        fractions[name] = 100 * _summed(owner) / total if total else 1
    estimate = evaluate_model(method, target, fractions)
    if estimate.refusal:
        why = why_no_estimate(estimate.refusal)
        raise RecipeError(f"give it a `response`, since {why}", f"targets.{target.name}")
    assert estimate.value is not None
    return estimate.value
