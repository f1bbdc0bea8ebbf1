"""The clean-up steps that a sample has been through, along its chain of parents."""

import math

from methodc.simulate.recipe import CleanUpStep, Recipe, RecipeError, SampleRecipe


def history(recipe: Recipe, sample: SampleRecipe) -> tuple[SampleRecipe, list[CleanUpStep]]:
    """Gives the solution that a sample was made from, and the clean-up steps since.

    With no steps, that is the sample itself.
    """
    by_name = {other.name: other for other in recipe.samples}
    origin, steps = sample, list[CleanUpStep]()
    while origin.step:
        if len(steps) == len(by_name):
            raise RecipeError("its parents go round in a circle", f"sample `{sample.name}`")
        steps.append(recipe.steps[origin.step])
        if not origin.parent:
            break
        origin = by_name[origin.parent]
    return origin, steps


def kept(steps: list[CleanUpStep], *names: str | None) -> float:
    """Gives the share of a compound that passes all the steps.

    In each step, the first of the names that it lists counts.
    """
    return math.prod(
        next((step.kept[name] for name in names if name in step.kept), 1.0) for step in steps
    )
