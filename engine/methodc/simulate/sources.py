"""Turns targets into components. Each kind of target registers itself here."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from methodc.plan.acquisition import Ion
from methodc.plan.homologs import Homolog
from methodc.plan.targets import PeakTarget, Target
from methodc.simulate.components import Component
from methodc.simulate.conditions import Conditions
from methodc.simulate.recipe import Recipe, RecipeError, TargetRecipe

_SIGMAS_PER_ISOMER = 12
_MOST_ISOMERS = 10  # unless the recipe asks for more
_ISOMER_SPREAD = 0.6  # the standard deviation of the logarithm of their amounts


@dataclass(frozen=True)
class Contribution:
    """A target's components, and what a perfect measurement of them would give."""

    components: tuple[Component, ...] = ()
    area: float = 0
    rt_s: float | None = None


@singledispatch
def contribution(target: Target, concentration: float, conditions: Conditions) -> Contribution:
    raise RecipeError(f"`{target.name}` is a {target.kind}, which cannot be simulated")


@contribution.register
def _one_peak(target: PeakTarget, concentration: float, conditions: Conditions) -> Contribution:
    listed = spectrum_of(target, target.ions)
    if not concentration:
        return Contribution()
    own = conditions.recipe.targets.get(target.name, TargetRecipe())
    area = concentration * _sensitivity(target, conditions.recipe)
    apex_s = conditions.expected_s(target.at)
    peak = conditions.peak(target.name, apex_s, area, own.other_ions | listed)
    share = sum(listed.values()) / 100 if target.quantify == "sum" else 1
    return Contribution((peak,), peak.area * share, peak.apex_s)


@contribution.register
def _isomers(target: Homolog, concentration: float, conditions: Conditions) -> Contribution:
    """Each isomer has the same place, share and spectrum in every sample of a batch."""
    if not concentration:
        return Contribution()
    own = conditions.recipe.targets.get(target.name, TargetRecipe())
    random, at = conditions.random_for(target.name), target.at
    room = (at.end_s - at.start_s) / (_SIGMAS_PER_ISOMER * conditions.sigma_s(at.expected_s))
    count = own.isomers or int(np.clip(room, 1, _MOST_ISOMERS))
    positions = (np.arange(count) + random.uniform(0.2, 0.8, count)) / count
    amounts = random.lognormal(0, _ISOMER_SPREAD, count)
    areas = concentration * _sensitivity(target, conditions.recipe) * amounts / amounts.sum()
    patterns = np.resize(random.permutation(sorted(target.patterns)), count)
    peaks = []
    for position, area, pattern in zip(positions, areas, patterns, strict=True):
        molecular, *others = spectrum_of(target, target.patterns[pattern]).items()
        scattered = {mz: percent * random.lognormal(0, own.ratio_rsd) for mz, percent in others}
        ions = own.other_ions | scattered | dict([molecular])
        apex_s = conditions.time_within(at, position)
        peaks.append(conditions.peak(f"{target.name} {pattern}", apex_s, area, ions))
    return Contribution(tuple(peaks), float(sum(peak.area for peak in peaks)))


def _sensitivity(target: Target, recipe: Recipe) -> float:
    given = (recipe.targets.get(name or "") for name in (target.name, target.response))
    response = next((own.response for own in given if own and own.response), 1)
    return response * recipe.instrument.sensitivity


def spectrum_of(target: Target, listed: Sequence[Ion]) -> dict[float, float]:
    """In % of the first. Where the method gives no abundance, each is half the one before."""
    ions, first = {}, listed[0].abundance
    for rank, ion in enumerate(listed):
        if ion.mz is None or ion.precursor:
            raise RecipeError(f"`{target.name}` uses `{ion}`; only single masses can be simulated")
        ions[ion.mz.value] = 100 * (ion.abundance / first if ion.abundance and first else 0.5**rank)
    return ions
