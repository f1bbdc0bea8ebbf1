"""`methodc simulate`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import MethodName, load_plan
from methodc.cli.terminal import say
from methodc.errors import MethodcError
from methodc.wording import counted

RECIPE = "recipe.toml"
DEFAULT_SAMPLES = 3
_SEED_LINE = re.compile(r"""^[ \t]*["']?seed["']?[ \t]*=.*\n?""", re.MULTILINE)


def simulate(
    method: MethodName,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the batch.")],
    seed: Annotated[
        int | None, typer.Option(min=0, max=2**32, help="Another number gives another batch.")
    ] = None,
    samples: Annotated[
        int | None, typer.Option(min=0, max=200, help="How many samples; 3 by default.")
    ] = None,
    recipe: Annotated[
        Path | None, typer.Option(help="A TOML file that describes the batch.")
    ] = None,
) -> None:
    """Simulate a batch with known true values for a method."""
    from methodc.simulate.batch import SEQUENCE, TRUTH, files_of
    from methodc.simulate.default_recipe import default_recipe
    from methodc.simulate.folder import write_batch
    from methodc.simulate.recipe_file import LARGEST_RECIPE, parse_recipe
    from methodc.textfiles import read_text

    if recipe and samples is not None:
        raise MethodcError("a recipe lists its own samples; leave out --samples or --recipe")
    plan, _ = load_plan(method)
    if recipe is None:
        text = default_recipe(
            plan.method, seed or 0, DEFAULT_SAMPLES if samples is None else samples
        )
    else:
        text = read_text(recipe, LARGEST_RECIPE)
        if seed is not None:
            text = f"seed = {seed}\n" + _SEED_LINE.sub("", text, count=1)
    source = recipe or Path(method)
    used = parse_recipe(text, source, plan.method)
    files = files_of(plan.method, used, source)
    if not recipe or seed is not None or recipe.resolve() != (output / RECIPE).resolve():
        files[RECIPE] = text.encode()
    write_batch(files, output)
    say(f"Simulated {counted(len(used.samples), 'run')} in {output}.")
    say(f"{SEQUENCE} lists them, {TRUTH} has the true values, and {RECIPE} made them.")
