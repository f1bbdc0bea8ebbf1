"""The fragments that a halogenated target gives in the ion source."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from methodc.chemistry import composition
from methodc.plan.acquisition import Ion
from methodc.plan.base import Amount
from methodc.plan.targets import Target
from methodc.simulate.channels import Analyser, Channels
from methodc.simulate.components import Component
from methodc.simulate.conditions import Conditions
from methodc.simulate.hooks import SimulateHooks
from methodc.simulate.isotopes import fine_structure
from methodc.simulate.recipe import RecipeError
from methodc.techniques.fragments.equations import LOSSES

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
    """Makes a target's fragments, each in the shape of its peak and with its cluster's area."""
    recipe, formula = conditions.recipe, target.identity.formula
    own = conditions.own(target.name).fragments
    measured = _pcb_yields(target) if recipe.fragments.yields else {}
    losses = measured | recipe.fragments.loss if own is None else own
    if not losses or not peaks:
        return
    atoms = composition(formula) if formula and first.mz and not first.precursor else {}
    for loss, abundance in losses.items():
        halogen, halogens, hydrogens = LOSSES[loss]
        lost = {halogen: halogens, "H": hydrogens}
        if any(atoms.get(symbol, 0) < count for symbol, count in lost.items()):
            if own:
                cause = f"losing {loss} needs a formula that holds it, and a single mass as its ion"
                raise RecipeError(cause, f"targets.{target.name}.fragments")
            continue
        channel = _channel(first, conditions.program.analyser)
        (share,) = channel.shares(fine_structure(tuple(atoms.items())))
        if share < _LEAST_SHARE:
            cause = f"m/z {first} of `{target.name}` is not a molecular ion of {formula}"
            raise RecipeError(f"{cause}; give it `fragments = {{}}`", "fragments.loss")
        spectrum = fine_structure(tuple((s, n - lost.get(s, 0)) for s, n in atoms.items()))
        for peak in peaks:
            cluster = peak.area * channel.shares(peak.spectrum)[0] / share
            name = f"{peak.name} - {loss}"
            yield replace(peak, name=name, area=float(abundance * cluster), spectrum=spectrum)


@cache
def _channel(ion: Ion, analyser: Analyser) -> Channels:
    return Channels([ion], analyser)


def _pcb_yields(target: Target) -> dict[str, float]:
    """Gives a PCB's measured yields. One whose `ortho` is not known is taken to have two."""
    atoms = composition(target.identity.formula) if target.identity.formula else {}
    carbons, chlorines = atoms.get("C", 0) + atoms.get("13C", 0), atoms.get("Cl", 0)
    is_biphenyl = (carbons, chlorines + atoms.get("H", 0), sum(atoms.values())) == (12, 10, 22)
    if not (is_biphenyl and chlorines):
        return {}
    ortho = target.identity.properties.get("ortho")
    is_di_ortho = ortho.value >= 2 if isinstance(ortho, Amount) else True
    rows = (row for row in _yields() if row["di_ortho"] == is_di_ortho)
    nearest = min(rows, key=lambda row: abs(row["chlorines"] - chlorines))
    return {loss: nearest[loss] for loss in ("Cl", "HCl", "Cl2")}


@cache
def _yields() -> list[dict[str, float]]:
    text = Path(__file__).with_name("pcb_yields.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)["yields"])
