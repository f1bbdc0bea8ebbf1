"""A mixture's components: those of the recipe, or else seeded random ones."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from methodc.plan.targets import SignalTarget, Target
from methodc.simulate.channels import Channels
from methodc.simulate.components import Component, Contribution, Signal
from methodc.simulate.conditions import Conditions
from methodc.simulate.hooks import SimulateHooks
from methodc.simulate.recipe import Constituent, Recipe
from methodc.simulate.responses import spectrum_of
from methodc.simulate.sources import as_total_current
from methodc.simulate.spectra import whole_spectrum
from methodc.simulate.vial import Portion, Vial
from methodc.techniques.mixtures.plan import Mixture

_RANDOM_COMPONENTS = 40
_EDGE = 0.02  # of the window at each end, where no random component elutes


class MixtureSimulation(SimulateHooks):
    def constituents(self, target: SignalTarget, recipe: Recipe) -> tuple[Constituent, ...]:
        if not isinstance(target, Mixture):
            return ()
        own = recipe.targets.get(target.name)
        return own.composition if own and own.composition else _random(target, recipe)

    def contribution(
        self, target: Target, vial: Vial, conditions: Conditions
    ) -> Contribution | None:
        if not isinstance(target, Mixture):
            return None
        peaks = list(mixture_peaks(target, vial.portions[target.name], conditions))
        return mixture_truth(target, peaks, conditions)

    def truth(
        self, target: SignalTarget, given: Mapping[str, Contribution], conditions: Conditions
    ) -> Contribution:
        mixtures = (t for t in conditions.method.targets if isinstance(t, Mixture))
        mixed = [peak for mixture in mixtures for peak in given[mixture.name].components]
        return with_share_of_mixtures(target, given[target.name], mixed, conditions)


def _random(mixture: Mixture, recipe: Recipe) -> tuple[Constituent, ...]:
    """Draws components by Pietrogrande's model: uniformly random times, and exponential amounts."""
    own, at = recipe.targets.get(mixture.name), mixture.at
    count = own.components if own and own.components else _RANDOM_COMPONENTS
    random = np.random.default_rng([recipe.seed, *mixture.name.encode()])
    times = at.start_s + (at.end_s - at.start_s) * random.uniform(_EDGE, 1 - _EDGE, count)
    return tuple(
        Constituent(name=f"{mixture.name} {number}", at_min=time / 60, weight=weight)
        for number, (time, weight) in enumerate(
            zip(times, random.exponential(size=count), strict=True), 1
        )
    )


def mixture_peaks(
    mixture: Mixture, held: Sequence[Portion], conditions: Conditions
) -> Iterator[Component]:
    """Makes a peak for each component of a mixture that the vial holds.

    Every component gives the same total ion current for its weight.
    """
    for portion in held:
        part = portion.constituent
        if portion.concentration:
            apex_s = conditions.drifted(60 * part.at_min)
            area = portion.concentration * conditions.sensitivity(mixture)
            yield conditions.peak(part.name, apex_s, area, _ions(mixture, part, apex_s, conditions))


def _ions(
    mixture: Mixture, part: Constituent, apex_s: float, conditions: Conditions
) -> dict[Signal, float]:
    if part.formula and conditions.program.kind != "chromatograms":
        return whole_spectrum(part.formula)
    ions = conditions.own(mixture.name).other_ions | spectrum_of(mixture.ions)
    if mixture.ions[0].mz is None:
        return as_total_current(mixture, ions, apex_s, conditions)
    return {signal: 100 * percent / sum(ions.values()) for signal, percent in ions.items()}


def seen_by(
    target: SignalTarget, peaks: Sequence[Component], conditions: Conditions
) -> list[float]:
    """Gives the area of each peak on the target's trace."""
    program, areas = conditions.program, []
    own = Channels(target.summed_ions, program.analyser)
    for peak in peaks:
        channels = own if target.ions[0].mz else program.channels_at(peak.apex_s)
        areas.append(peak.area * float(channels.shares(peak.spectrum).sum()))
    return areas


def mixture_truth(
    mixture: Mixture, peaks: Sequence[Component], conditions: Conditions
) -> Contribution:
    """Gives a mixture's truth: the total or mean area of its own components within its window."""
    start, end = (conditions.time_within(mixture.at, edge) for edge in (0, 1))
    inside = [peak for peak in peaks if start <= peak.apex_s <= end]
    areas = [area for area in seen_by(mixture, inside, conditions) if area]
    count = len(areas) if mixture.quantify == "mean_area" else 1
    return Contribution(tuple(peaks), sum(areas) / max(count, 1))


def with_share_of_mixtures(
    target: SignalTarget, own: Contribution, peaks: Sequence[Component], conditions: Conditions
) -> Contribution:
    """Adds to a target's truth the area of the mixtures' components that have its name."""
    same = [peak for peak in peaks if peak.name == target.name]
    if not same:
        return own
    area = own.area + sum(seen_by(target, same, conditions))
    return Contribution(own.components, area, same[0].apex_s)
