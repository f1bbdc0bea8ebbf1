"""The state of the instrument during one injection."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from methodc.plan.method import Method
from methodc.plan.targets import Retention, Target
from methodc.simulate.components import Component, IonShares, Signal
from methodc.simulate.program import Program
from methodc.simulate.recipe import Recipe, TargetRecipe


@dataclass(frozen=True)
class Conditions:
    method: Method
    recipe: Recipe
    program: Program
    gain: float
    shift_s: float
    stretch: float
    random: np.random.Generator
    response: Callable[[Target], float]  # of its first ion, over the instrument's sensitivity
    broadening: float = 1

    def own(self, name: str) -> TargetRecipe:
        return self.recipe.targets.get(name) or TargetRecipe()

    def sensitivity(self, target: Target) -> float:
        """Gives a target's area for a concentration of 1."""
        return self.response(target) * self.recipe.instrument.sensitivity

    def drifted(self, declared_s: float) -> float:
        return declared_s * (1 + self.stretch) + self.shift_s

    def time_at(self, index: str, value: float) -> float:
        """Gives the time of a retention index value in this injection.

        A compound keeps its index, so it moves with the anchors.
        """
        scale = self.method.index[index]
        return scale.time_at(value, [self.drifted(time) for time in scale.declared_times])

    def expected_s(self, at: Retention) -> float:
        if at.index:
            return self.time_at(at.index.name, at.index.expected)
        return self.drifted(at.expected_s)

    def time_within(self, at: Retention, position: float) -> float:
        """Gives the time at a position in a window, from 0 at its start to 1 at its end."""
        if window := at.index:
            return self.time_at(window.name, window.start + position * (window.end - window.start))
        return self.drifted(at.start_s + position * (at.end_s - at.start_s))

    def sigma_s(self, at_s: float) -> float:
        return float(np.interp(at_s, self.program.run_s, self.recipe.instrument.peak_sigma_s))

    def random_for(self, name: str) -> np.random.Generator:
        """Makes a generator for what is the same in every injection, such as an isomer's time."""
        return np.random.default_rng([self.recipe.seed, *name.encode()])

    def peak(
        self, name: str, apex_s: float, area: float, ions: Mapping[Signal, float]
    ) -> Component:
        """A peak as this injection shows it, from its nominal area and its ions in %."""
        instrument = self.recipe.instrument
        overload = math.sqrt(1 + area / (instrument.column_capacity or math.inf))
        return Component(
            name,
            apex_s,
            area * self.gain * self.random.lognormal(0, instrument.response_rsd),
            shares(ions),
            self.sigma_s(apex_s) * self.broadening * overload,
            instrument.tailing,
        )


def shares(ions: Mapping[Signal, float]) -> IonShares:
    return tuple((mz, percent / 100) for mz, percent in ions.items())
