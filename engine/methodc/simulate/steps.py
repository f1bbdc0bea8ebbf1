"""The clean-up steps that a sample has been through, along its chain of parents."""

import math

from methodc.simulate.recipe import CleanUpStep, Recipe, RecipeError, SampleRecipe


def history(recipe: Recipe, sample: SampleRecipe) -> tuple[SampleRecipe, list[CleanUpStep]]:
    """The solution that it was made from, and the steps since. With none, the sample itself."""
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
    """The share that passes them all. In each step, the first of the names that it lists counts."""
    return math.prod(
        next((step.kept[name] for name in names if name in step.kept), 1.0) for step in steps
    )
