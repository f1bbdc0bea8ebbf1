"""Turns targets and matrices into components. Each kind of target registers itself here."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from methodc.plan.targets import PeakTarget, Target
from methodc.simulate.components import Component
from methodc.simulate.recipe import Matrix, Recipe, RecipeError, TargetRecipe


@dataclass(frozen=True)
class Conditions:
    """The state of the instrument during one injection."""

    recipe: Recipe
    run_s: tuple[float, float]
    gain: float
    shift_s: float
    random: np.random.Generator

    def peak(self, name: str, at_s: float, area: float, ions: Mapping[float, float]) -> Component:
        """A peak as this injection shows it, from its nominal time and area and ions in %."""
        instrument = self.recipe.instrument
        return Component(
            name,
            at_s + self.shift_s,
            area * self.gain * self.random.lognormal(0, instrument.response_rsd),
            _shares(ions),
            float(np.interp(at_s, self.run_s, instrument.peak_sigma_s)),
            instrument.tailing,
        )


@dataclass(frozen=True)
class Contribution:
    """A target's components, and what a perfect measurement of them would give."""

    components: tuple[Component, ...] = ()
    area: float = 0
    rt_s: float | None = None


def _shares(ions: Mapping[float, float]) -> tuple[tuple[float, float], ...]:
    return tuple((mz, percent / 100) for mz, percent in ions.items())


@singledispatch
def contribution(target: Target, concentration: float, conditions: Conditions) -> Contribution:
    raise RecipeError(f"`{target.name}` is a {target.kind}, which cannot be simulated")


@contribution.register
def _one_peak(target: PeakTarget, concentration: float, conditions: Conditions) -> Contribution:
    listed = _listed_ions(target)
    if not concentration:
        return Contribution()
    own = conditions.recipe.targets.get(target.name, TargetRecipe())
    area = concentration * own.response * conditions.recipe.instrument.sensitivity
    peak = conditions.peak(target.name, target.at.expected_s, area, own.other_ions | listed)
    share = sum(listed.values()) / 100 if target.quantify == "sum" else 1
    return Contribution((peak,), peak.area * share, peak.apex_s)


def _listed_ions(target: PeakTarget) -> dict[float, float]:
    """In % of the first. Where the method gives no abundance, each is half the one before."""
    ions, first = {}, target.ions[0].abundance
    for rank, ion in enumerate(target.ions):
        if ion.mz is None or ion.precursor:
            raise RecipeError(f"`{target.name}` uses `{ion}`; only single masses can be simulated")
        ions[ion.mz.value] = 100 * (ion.abundance / first if ion.abundance and first else 0.5**rank)
    return ions


def matrix_components(
    matrix: Matrix, dilution: float, conditions: Conditions
) -> Iterator[Component]:
    for peak in matrix.peaks:
        yield conditions.peak(peak.name, 60 * peak.at_min, peak.area / dilution, peak.ions)
    if hump := matrix.hump:
        sigma_s = 60 * hump.sigma_min
        area = hump.height * sigma_s * math.sqrt(2 * math.pi) * conditions.gain / dilution
        yield Component("hump", 60 * hump.at_min, area, _shares(hump.ions), sigma_s)
