"""The fragments that a halogenated target gives in the ion source."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from methodc.chemistry import composition
from methodc.plan.acquisition import Ion
from methodc.plan.targets import Target
from methodc.simulate.channels import Analyser, Channels
from methodc.simulate.components import Component
from methodc.simulate.conditions import Conditions
from methodc.simulate.hooks import SimulateHooks
from methodc.simulate.isotopes import fine_structure
from methodc.simulate.recipe import RecipeError

_LEAST_SHARE = 1e-4  # of the molecular cluster, for an ion to count as one of it


class FragmentSimulation(SimulateHooks):
    def by_products(
        self, target: Target, first: Ion, peaks: Sequence[Component], conditions: Conditions
    ) -> Iterator[Component]:
        return fragment_components(
            target, first, () if target.form == "window" else peaks, conditions
        )


def fragment_components(
    target: Target, first: Ion, peaks: Sequence[Component], conditions: Conditions
) -> Iterator[Component]:
    """Each has the shape of its parent's peak, and the area of the whole fragment cluster."""
    recipe, formula = conditions.recipe, target.identity.formula
    own = conditions.own(target.name).fragments
    losses = recipe.fragments.loss if own is None else own
    if not losses or not peaks:
        return
    atoms = composition(formula) if formula and first.mz and not first.precursor else {}
    for loss, abundance in losses.items():
        halogen, lost = loss[:2], int(loss[2:] or 1)
        if atoms.get(halogen, 0) < lost:
            if own:
                cause = f"losing {loss} needs a formula that holds it, and a single mass as its ion"
                raise RecipeError(cause, f"targets.{target.name}.fragments")
            continue
        channel = _channel(first, conditions.program.analyser)
        (share,) = channel.shares(fine_structure(tuple(atoms.items())))
        if share < _LEAST_SHARE:
            cause = f"m/z {first} of `{target.name}` is not a molecular ion of {formula}"
            raise RecipeError(f"{cause}; give it `fragments = {{}}`", "fragments.loss")
        spectrum = fine_structure(tuple((atoms | {halogen: atoms[halogen] - lost}).items()))
        for peak in peaks:
            cluster = peak.area * channel.shares(peak.spectrum)[0] / share
            name = f"{peak.name} - {loss}"
            yield replace(peak, name=name, area=float(abundance * cluster), spectrum=spectrum)


@cache
def _channel(ion: Ion, analyser: Analyser) -> Channels:
    return Channels([ion], analyser)
