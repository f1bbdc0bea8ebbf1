"""A target's true spectrum."""

from collections.abc import Sequence

from methodc.plan.acquisition import Ion
from methodc.plan.targets import PeakTarget, SignalTarget
from methodc.simulate.components import Signal
from methodc.simulate.recipe import Recipe, RecipeError, TargetRecipe
from methodc.simulate.spectra import filled_in


def signal_of(ion: Ion) -> Signal:
    """Gives an ion's m/z, or its precursor and product.

    The total ion current has no mass of its own, so any will do.
    """
    mz = ion.mz.value if ion.mz else 1.0
    return (ion.precursor.value, mz) if ion.precursor else mz


def spectrum_of(listed: Sequence[Ion]) -> dict[Signal, float]:
    """Gives the listed ions' abundances in % of the first.

    Where the method gives no abundance, each is half the one before.
    """
    first = listed[0].abundance
    return {
        signal_of(ion): 100 * (ion.abundance / first if ion.abundance and first else 0.5**rank)
        for rank, ion in enumerate(listed)
        if ion.mz
    }


def true_spectrum(target: SignalTarget, recipe: Recipe) -> dict[Signal, float]:
    """Gives a target's true spectrum, in % of its first ion.

    It is whole if the recipe or the method cares for its fraction.
    """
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
