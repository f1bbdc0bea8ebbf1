"""Simulates each injection of a recipe, and lays the batch out as files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import numpy as np

from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget, Target
from methodc.readers.run import Run
from methodc.report.tables import Value, as_csv
from methodc.simulate.andi import andi_bytes
from methodc.simulate.components import Component, Contribution
from methodc.simulate.conditions import Conditions
from methodc.simulate.contents import unit_of, vial_of
from methodc.simulate.hooks import SimulateHooks, simulate_hooks, true_response
from methodc.simulate.instrument import acquire
from methodc.simulate.matrix import matrix_components
from methodc.simulate.mzml import mzml_bytes
from methodc.simulate.program import Program, program_for
from methodc.simulate.recipe import Recipe, RecipeError, SampleRecipe
from methodc.simulate.recipe_file import load_recipe
from methodc.simulate.sources import one_peak, sum_of
from methodc.simulate.steps import history
from methodc.simulate.tunes import tune_run
from methodc.simulate.vial import Vial

SEQUENCE, TRUTH = "sequence.csv", "truth.csv"
_FROM_RECIPE = (
    *("type", "level", "dilution", "extract_volume", "sample_amount", "moisture", "parent"),
    "prep_batch",
)
_TRUTH_COLUMNS = ("sample", "analyte", "rt_min", "area", "concentration", "unit", "note")
_COOLING_S = 300


@dataclass(frozen=True)
class SimulatedInjection:
    sample: SampleRecipe
    run: Run
    concentrations: dict[str, float]
    contributions: dict[str, Contribution]


def simulate_batch(method: Method, recipe: Recipe) -> Iterator[SimulatedInjection]:
    program = program_for(method, recipe.instrument)
    return (_inject(method, recipe, program, index) for index in range(len(recipe.samples)))


def _inject(method: Method, recipe: Recipe, program: Program, index: int) -> SimulatedInjection:
    sample, instrument = recipe.samples[index], recipe.instrument
    random = np.random.default_rng([recipe.seed, index])
    progress = index / max(len(recipe.samples) - 1, 1)
    conditions = Conditions(
        method,
        recipe,
        program,
        gain=random.lognormal(0, instrument.sensitivity_rsd),
        shift_s=random.normal(instrument.drift_s * progress, instrument.jitter_s),
        stretch=instrument.stretch * progress,
        random=random,
        response=partial(true_response, method, recipe),
        broadening=sample.broadening,
    )
    vial = vial_of(method, recipe, sample)
    given, components = _of_targets(vial, conditions)
    origin, steps = history(recipe, sample)
    matrices = [(sample.matrix, sample.matrix_scale), *((s.adds, s.adds_scale) for s in steps)]
    if origin is not sample:
        matrices.append((origin.matrix, origin.matrix_scale))
    for name, scale in matrices:
        if name:
            diluted = scale / (sample.dilution or 1)
            components += matrix_components(recipe.matrices[name], diluted, conditions)
    is_tune = sample.type == "tune" and recipe.tunes
    run = replace(
        tune_run(conditions) if is_tune else acquire(components, program, instrument, random),
        simulated=True,
        sample_name=f"{sample.name} (simulated)",
        instrument="methodc simulator",
        acquired_at=recipe.started + index * timedelta(seconds=program.run_s[1] + _COOLING_S),
    )
    return SimulatedInjection(sample, run, vial.whole, given)


def _of_targets(
    vial: Vial, conditions: Conditions
) -> tuple[dict[str, Contribution], list[Component]]:
    """Gives each target's truth, and all the peaks that the targets cause."""
    method, techniques = conditions.method, simulate_hooks()
    given: dict[str, Contribution] = {}
    components: list[Component] = []
    for target in method.targets:
        for name in target.member_names or (target.name,):
            compound = method.target[name]
            given[name] = _contribution(compound, vial, conditions, techniques)
            peaks = given[name].components
            components += peaks
            for hooks in techniques:
                components += hooks.by_products(compound, target.ions[0], peaks, conditions)
        if target.member_names:
            given[target.name] = sum_of([given[name] for name in target.member_names])
    for hooks in techniques:
        given |= {target.name: hooks.truth(target, given, conditions) for target in method.targets}
    return given, components


def _contribution(
    target: Target, vial: Vial, conditions: Conditions, techniques: Sequence[SimulateHooks]
) -> Contribution:
    if isinstance(target, PeakTarget):
        return one_peak(target, vial.separate[target.name], conditions)
    for hooks in techniques:
        if found := hooks.contribution(target, vial, conditions):
            return found
    raise RecipeError(f"`{target.name}` is a {target.kind}, which cannot be simulated")


def batch_files(method: Method, recipe_path: Path) -> dict[str, bytes]:
    return files_of(method, load_recipe(recipe_path, method), recipe_path)


def files_of(method: Method, recipe: Recipe, recipe_path: Path) -> dict[str, bytes]:
    """The runs, their sequence and the truth, by file name."""
    inputs = [column.name for column in method.inputs]
    files: dict[str, bytes] = {}
    sequence: list[list[Value]] = []
    truth: list[tuple[Value, ...]] = []
    try:
        for injection in simulate_batch(method, recipe):
            sample, run = injection.sample, injection.run
            file = f"{sample.name}.cdf" if run.spectra else f"{sample.name}.mzML"
            files[file] = andi_bytes(run) if run.spectra else mzml_bytes(run)
            cells = (str(getattr(sample, column) or "") for column in _FROM_RECIPE)
            given = (sample.inputs.get(name) for name in inputs)
            sequence.append([sample.name, file, *cells, *given, "simulated"])
            truth += _truth_rows(method, injection)
    except RecipeError as error:
        raise InputError(recipe_path, error.cause, error.place) from None
    files[SEQUENCE] = as_csv(("sample", "file", *_FROM_RECIPE, *inputs, "comment"), sequence)
    files[TRUTH] = as_csv(_TRUTH_COLUMNS, truth)
    return files


def _truth_rows(method: Method, injection: SimulatedInjection) -> Iterator[tuple[Value, ...]]:
    """Yields an injection's rows of truth.csv, one for each target or member.

    As in results.csv, the concentration is that in the injected solution.
    """
    for name, given in injection.contributions.items():
        yield (
            injection.sample.name,
            name,
            None if given.rt_s is None else given.rt_s / 60,
            given.area,
            injection.concentrations[name],
            unit_of(method, method.target[name]),
            "simulated" if given.area else "simulated; absent",
        )
