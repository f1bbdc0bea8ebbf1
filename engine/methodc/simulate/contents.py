"""What each vial truly holds.

Worked forwards from the sample, with no code from `quantify`, so that it can test that code.
"""

from collections.abc import Sequence

from methodc import units
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.simulate.hooks import simulate_hooks
from methodc.simulate.recipe import CleanUpStep, Constituent, Recipe, RecipeError, SampleRecipe
from methodc.simulate.steps import history, kept
from methodc.simulate.vial import Portion, Vial


def vial_of(method: Method, recipe: Recipe, sample: SampleRecipe) -> Vial:
    """Works out the concentrations in a sample's vial, after its preparation and clean-up steps."""
    origin, steps = history(recipe, sample)
    own = _before_steps(method, recipe, sample)
    if origin is not sample:  # internal standards are added to each vial, after the steps
        undiluted = origin.model_copy(update={"dilution": sample.dilution})
        for name, value in _before_steps(method, recipe, undiluted).items():
            if method.target[name].kind != "standard":
                own[name] = value * sample.recovery
    parts = {
        target.name: _portions(target.name, made_of, own[target.name], steps)
        for hooks in simulate_hooks()
        for target in method.targets
        if (made_of := hooks.constituents(target, recipe))
    }
    within = dict.fromkeys(own, 0.0)
    for whole_name, held in parts.items():
        for portion in held:
            within[whole_name] += portion.concentration
            if (name := portion.constituent.name) in own:
                within[name] += portion.concentration * _ratio_of_units(method, whole_name, name)
    # A level that lists a mixture and one of its components states the same substance twice.
    stated = {name for name in own if within[name] and origin.type in ("calibration", "check")}
    separate = {
        name: 0.0 if name in parts or name in stated else value * kept(steps, name)
        for name, value in own.items()
    }
    whole = {name: separate[name] + within[name] for name in own}
    groups = (target for target in method.targets if target.member_names)
    whole |= {group.name: sum(whole[name] for name in group.member_names) for group in groups}
    return Vial(separate, parts, whole)


def _portions(
    name: str, parts: Sequence[Constituent], concentration: float, steps: list[CleanUpStep]
) -> list[Portion]:
    """Gives what the steps leave of each constituent, from this concentration of the whole."""
    scale = concentration / sum(part.weight for part in parts)
    return [
        Portion(part, scale * part.weight * kept(steps, part.name, part.formula, name))
        for part in parts
    ]


def unit_of(method: Method, target: Target) -> str | None:
    """Gives a target's unit, or that of its internal standard if it is in no level."""
    return target.unit or (method.target[target.against].unit if target.against else None)


def _ratio_of_units(method: Method, whole_name: str, component: str) -> float:
    given, wanted = (unit_of(method, method.target[name]) for name in (whole_name, component))
    if not given or not wanted:
        return 1.0
    if units.unit(given).dimension != units.unit(wanted).dimension:
        raise RecipeError(f"`{component}` in {wanted} cannot be part of `{whole_name}` in {given}")
    return units.unit(given).scale / units.unit(wanted).scale


def _before_steps(method: Method, recipe: Recipe, sample: SampleRecipe) -> dict[str, float]:
    source = sample
    if sample.parent and not sample.contains:
        source = next(other for other in recipe.samples if other.name == sample.parent)
    potency = {name: own.potency for name, own in recipe.targets.items()}
    if sample.type not in ("calibration", "check"):
        potency = {}
    return {
        target.name: _native(target, unit_of(method, target), sample, source)
        + _added(method, target, sample) * potency.get(target.name, 1)
        for target in (*method.targets, *method.members)
        if not target.member_names
    }


def _reaching_vial(sample: SampleRecipe) -> float:
    return sample.recovery / (sample.dilution or 1)


def _native(target: Target, unit: str | None, sample: SampleRecipe, source: SampleRecipe) -> float:
    value = source.contains.get(target.name, 0.0)
    if not value or not unit:  # with no levels there is no unit to convert to
        return value * _reaching_vial(sample)
    given, wanted = units.unit(source.unit or unit), units.unit(unit)
    value, dimension = value * given.scale, given.dimension
    if sample.sample_amount and sample.extract_volume:
        dry = 1 - (sample.moisture.value / 100 if sample.moisture else 0)
        value *= dry * sample.sample_amount.in_base_units / sample.extract_volume.in_base_units
        dimension = dimension.times(sample.sample_amount.dimension).times(units.VOLUME, -1)
    if dimension != wanted.dimension:
        cause = f"{given.symbol} with this preparation does not give {wanted.symbol}"
        raise RecipeError(f"{cause}, the unit of `{target.name}`", f"sample `{sample.name}`")
    return value / wanted.scale * _reaching_vial(sample)


def _added(method: Method, target: Target, sample: SampleRecipe) -> float:
    if sample.type == "tune" or not target.unit:
        return 0.0
    if target.spiked and sample.extract_volume and sample.type not in ("calibration", "check"):
        in_extract = target.spiked.in_base_units / sample.extract_volume.in_base_units
        return in_extract / units.unit(target.unit).scale * _reaching_vial(sample)
    listed = method.level[sample.level].amounts.get(target.name) if sample.level else None
    follows_levels = sample.type in ("calibration", "check") and any(
        target.name in level.amounts for level in method.levels
    )
    if target.kind == "standard":
        amount, is_early = listed or target.amount, target.added == "before_dilution"
    elif target.amount and not follows_levels:
        amount, is_early = target.amount, target.added == "before_dilution"
    else:
        amount, is_early = listed, True
    if amount is None:
        return 0.0
    return amount.to(target.unit) * (_reaching_vial(sample) if is_early else 1)
