"""What each vial truly holds.

Worked forwards from the sample, with no code from `quantify`, so that it can test that code.
"""

from methodc import units
from methodc.plan.base import Amount
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.simulate.recipe import Recipe, RecipeError, SampleRecipe


def concentrations(method: Method, recipe: Recipe, sample: SampleRecipe) -> dict[str, float]:
    """Of every target in the injected solution, in the target's unit. Zero if it is absent."""
    source = sample
    if sample.parent and not sample.contains:
        source = next(other for other in recipe.samples if other.name == sample.parent)
    held = {
        target.name: _native(target, sample, source) + _added(method, target, sample)
        for target in (*method.targets, *method.isomers)
        if target.kind != "isomers"
    }
    groups = (target for target in method.targets if target.kind == "isomers")
    return held | {group.name: sum(held[name] for name in group.members) for group in groups}


def _reaching_vial(sample: SampleRecipe) -> float:
    return sample.recovery / (sample.dilution or 1)


def _native(target: Target, sample: SampleRecipe, source: SampleRecipe) -> float:
    value = source.contains.get(target.name, 0.0)
    if not value or not target.unit:  # with no levels there is no unit to convert to
        return value * _reaching_vial(sample)
    given, wanted = units.unit(source.unit or target.unit), units.unit(target.unit)
    value, dimension = value * given.scale, given.dimension
    if sample.sample_amount and sample.extract_volume:
        dry = 1 - (sample.moisture.value / 100 if sample.moisture else 0)
        value *= dry * _in_base_units(sample.sample_amount) / _in_base_units(sample.extract_volume)
        dimension = dimension.times(sample.sample_amount.dimension).times(units.VOLUME, -1)
    if dimension != wanted.dimension:
        cause = f"{given.symbol} with this preparation does not give {wanted.symbol}"
        raise RecipeError(f"{cause}, the unit of `{target.name}`", f"sample `{sample.name}`")
    return value / wanted.scale * _reaching_vial(sample)


def _in_base_units(amount: Amount) -> float:
    return amount.value * units.unit(amount.unit).scale


def _added(method: Method, target: Target, sample: SampleRecipe) -> float:
    if sample.type == "tune" or not target.unit:
        return 0.0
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
