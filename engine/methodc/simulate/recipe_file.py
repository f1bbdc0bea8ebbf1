"""Reads a recipe, and checks the names in it against the method."""

import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path

from pydantic import ValidationError

from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.simulate.recipe import Recipe
from methodc.textfiles import read_text
from methodc.wording import suggest

LARGEST_RECIPE = 2**22


def load_recipe(path: Path, method: Method) -> Recipe:
    return parse_recipe(read_text(path, LARGEST_RECIPE), path, method)


def parse_recipe(text: str, path: Path, method: Method) -> Recipe:
    """Parses a recipe's TOML, and checks the names in it against the method and each other."""
    try:
        recipe = Recipe.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(path, f"this is not valid TOML: {error}") from None
    except ValidationError as error:
        first = error.errors()[0]
        parts = (f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in first["loc"])
        cause = first["msg"].removeprefix("Value error, ")
        if first["type"] == "extra_forbidden":
            cause = "there is no such key"
        raise InputError(path, cause, "".join(parts).lstrip(".")) from None
    for place, noun, name, known in _references(recipe, method):
        if name is not None and name not in known:
            help = suggest(name, known, "none is declared")
            raise InputError(path, f"there is no {noun} called `{name}`; {help}", place)
    names = [sample.name.casefold() for sample in recipe.samples]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(path, "an earlier sample has this name", f"samples[{index + 1}].name")
    return recipe


def _references(
    recipe: Recipe, method: Method
) -> Iterator[tuple[str, str, str | None, Iterable[str]]]:
    measured = [target.name for target in method.targets]
    members = [member.name for member in method.members]
    compounds = [target for target in method.targets if not target.member_names]
    mixtures = [target.name for target in method.targets if target.form == "window"]
    for name, own in recipe.targets.items():
        yield "targets", "target", name, [*(target.name for target in compounds), *members]
        if own.products:
            yield f"targets.{name}.products", "member of `isomers`", name, members
        if own.composition or own.components:
            yield f"targets.{name}", "mixture", name, mixtures
    parts = [part for own in recipe.targets.values() for part in own.composition]
    passing = [*measured, *members, *(n for p in parts for n in (p.name, p.formula) if n)]
    for key, step in recipe.steps.items():
        yield f"steps.{key}.adds", "matrix", step.adds, recipe.matrices
        for name in step.kept:
            yield f"steps.{key}.kept", "target, component or formula", name, passing
    for key, matrix in recipe.matrices.items():
        for name in matrix.look_alikes:
            yield f"matrices.{key}.look_alikes", "target", name, measured
        for number, peak in enumerate(matrix.peaks, 1):
            for name in peak.at_index:
                yield f"matrices.{key}.peaks[{number}].at_index", "index", name, method.index
    for name in recipe.tunes:
        yield "tunes", "tune", name, [tune.name for tune in method.tunes]
    natives = [target.name for target in compounds if target.amount is None] + members
    for number, sample in enumerate(recipe.samples, 1):
        place = f"samples[{number}]"
        others = [other.name for other in recipe.samples if other is not sample]
        yield f"{place}.level", "level", sample.level, method.level
        yield f"{place}.parent", "other sample", sample.parent, others
        yield f"{place}.step", "step", sample.step, recipe.steps
        yield f"{place}.matrix", "matrix", sample.matrix, recipe.matrices
        for name in sample.inputs:
            yield f"{place}.inputs", "input", name, [column.name for column in method.inputs]
        for name in sample.contains:
            yield f"{place}.contains", "native analyte", name, natives
