"""What a technique can add to a simulated batch, in its module `simulate`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from methodc import registry
from methodc.plan.acquisition import Ion
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget, Target
from methodc.simulate.components import Component, Contribution
from methodc.simulate.conditions import Conditions
from methodc.simulate.recipe import Constituent, Recipe
from methodc.simulate.vial import Vial


class SimulateHooks:
    """The steps that a technique can add to a simulated batch.

    Each hook adds nothing until a technique overrides it.
    """

    def constituents(self, target: SignalTarget, recipe: Recipe) -> tuple[Constituent, ...]:
        """Lists the compounds that a target is made of, if it is no single one."""
        return ()

    def response(self, method: Method, recipe: Recipe, target: Target) -> float | None:
        """Gives a target's first ion's area for a concentration of 1, over the sensitivity."""
        return None

    def contribution(
        self, target: Target, vial: Vial, conditions: Conditions
    ) -> Contribution | None:
        """Gives the peaks of its own kinds of target or member, with their true area."""
        return None

    def by_products(
        self, target: Target, first: Ion, peaks: Sequence[Component], conditions: Conditions
    ) -> Iterator[Component]:
        """Adds other signal that a target's peaks cause. `first` is its first ion."""
        return iter(())

    def truth(
        self, target: SignalTarget, given: Mapping[str, Contribution], conditions: Conditions
    ) -> Contribution:
        """Corrects a target's true area, once every target has given its peaks."""
        return given[target.name]


def simulate_hooks() -> list[SimulateHooks]:
    return [hooks() for hooks in registry.subclasses("simulate", SimulateHooks)]


def true_response(method: Method, recipe: Recipe, target: Target) -> float:
    """Gives a technique's `response` for a target, or else the recipe's for it or its lender."""
    given = (hooks.response(method, recipe, target) for hooks in simulate_hooks())
    stated = (
        recipe.targets[n].response for n in (target.name, target.response) if n in recipe.targets
    )
    return next(filter(None, chain(given, stated)), 1)
