"""Turns targets into components. Each kind of target registers itself here."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from methodc.plan.homologs import Homolog
from methodc.plan.isomers import Isomer, IsomerGroup
from methodc.plan.targets import PeakTarget, Target
from methodc.simulate.components import Component, Signal
from methodc.simulate.conditions import Conditions
from methodc.simulate.isomers import product_responses
from methodc.simulate.recipe import RecipeError
from methodc.simulate.responses import signal_of, spectrum_of, true_spectrum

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
    if not concentration:
        return Contribution()
    own, listed = conditions.own(target.name), spectrum_of(target.ions)
    area = concentration * conditions.sensitivity(target)
    apex_s = conditions.expected_s(target.at) + own.shift_s
    ions, share = own.other_ions | listed, 1.0
    if target.ions[0].mz is None:
        ions = as_total_current(target, ions, apex_s, conditions)
    else:
        ions = true_spectrum(target, conditions.recipe)
        share = sum(listed.values()) / 100 if target.quantify == "sum" else 1
    peak = conditions.peak(target.name, apex_s, area, ions)
    return Contribution((peak,), peak.area * share, peak.apex_s)


def as_total_current(
    target: Target, ions: dict[Signal, float], apex_s: float, conditions: Conditions
) -> dict[Signal, float]:
    """Scaled so that what is acquired of them adds up to 100 %. With no ions, a flat spectrum."""
    channels = conditions.program.channels_at(apex_s)
    ions = ions or dict.fromkeys(map(signal_of, channels.ions), 1.0)
    seen = float(channels.shares(tuple(ions.items())).sum())
    if not seen:
        raise RecipeError(f"none of the ions of `{target.name}` is acquired where it elutes")
    return {signal: 100 * abundance / seen for signal, abundance in ions.items()}


@contribution.register
def _member(target: Isomer, concentration: float, conditions: Conditions) -> Contribution:
    group, own = conditions.method.target[target.group], conditions.own(target.name)
    assert isinstance(group, IsomerGroup)
    responses = product_responses(target, group, conditions)
    if not concentration or not (total := float(responses.sum())):
        return Contribution()
    ions = dict(zip(map(signal_of, group.ions), 100 * responses / responses.max(), strict=True))
    apex_s = conditions.expected_s(group.at) + own.shift_s
    peak = conditions.peak(
        target.name, apex_s, concentration * responses.max(), own.other_ions | ions
    )
    return Contribution((peak,), float(peak.area * total / responses.max()), apex_s)


def sum_of(members: Sequence[Contribution]) -> Contribution:
    """An isomer group's truth. Its time is the members' mean, by area."""
    area = sum(member.area for member in members)
    moment = sum(member.area * (member.rt_s or 0) for member in members)
    return Contribution((), area, moment / area if area else None)


@contribution.register
def _isomers(target: Homolog, concentration: float, conditions: Conditions) -> Contribution:
    """Each isomer has the same place, share and spectrum in every sample of a batch."""
    if not concentration:
        return Contribution()
    own = conditions.own(target.name)
    random, at = conditions.random_for(target.name), target.at
    room = (at.end_s - at.start_s) / (_SIGMAS_PER_ISOMER * conditions.sigma_s(at.expected_s))
    count = own.isomers or int(np.clip(room, 1, _MOST_ISOMERS))
    positions = (np.arange(count) + random.uniform(0.2, 0.8, count)) / count
    amounts = random.lognormal(0, _ISOMER_SPREAD, count)
    areas = concentration * conditions.sensitivity(target) * amounts / amounts.sum()
    patterns = np.resize(random.permutation(sorted(target.patterns)), count)
    peaks = []
    for position, area, pattern in zip(positions, areas, patterns, strict=True):
        molecular, *others = spectrum_of(target.patterns[pattern]).items()
        scattered = {mz: percent * random.lognormal(0, own.ratio_rsd) for mz, percent in others}
        ions = own.other_ions | scattered | dict([molecular])
        apex_s = conditions.time_within(at, position)
        peaks.append(conditions.peak(f"{target.name} {pattern}", apex_s, area, ions))
    return Contribution(tuple(peaks), float(sum(peak.area for peak in peaks)))
