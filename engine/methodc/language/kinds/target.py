"""The keys and settings that every kind of target shares."""

from typing import Any

from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.kinds import calibration, limits
from methodc.language.kinds.compound import identity_of
from methodc.language.kinds.level import unit_of
from methodc.language.schema import Key
from methodc.language.values.basic import choice, or_word
from methodc.language.values.references import reference
from methodc.plan.method import Level

AGAINST = Key(
    "against",
    or_word(reference("standard"), none=None),
    "Its internal standard. With none, an analyte is calibrated externally.",
    "against = chrysene_d12",
)
RESPONSE = Key(
    "response",
    or_word(reference("analyte", "standard"), none=None),
    "Another target, whose calibration it borrows. Its results are marked `borrowed`.",
    "response = naphthalene",
)
ADDED = Key(
    "added",
    choice("before_dilution", "after_dilution"),
    "Whether diluting an extract dilutes its `amount` too. The default is `before_dilution` for"
    " a surrogate and for a standard with `against`, and otherwise `after_dilution`.",
    "added = before_dilution",
)


def shared_fields(
    context: Context, block: Declaration, values: Values, levels: list[Level]
) -> dict[str, Any]:
    """The fields of `plan.targets.Target`."""
    label, identity = identity_of(context, block, values)
    own_limits = limits.of_target(context, block, limits.of_method(context))
    amount = values.get("amount")
    unit = unit_of(context, block.name, levels, amount)
    settings = calibration.settings_of(context, block)
    values.insist_whole()
    is_reference = block.kind.name == "standard" and not values.get("against")
    in_levels = any(block.name in level.amounts for level in levels)
    own_curve = not is_reference and not values.get("response") and (in_levels or amount)
    spiked = amount and not is_reference
    return values.pick("against", "amount", "response") | {
        "kind": block.kind.name,
        "name": block.name,
        "label": label,
        "identity": identity,
        "added": values.get("added", "before_dilution" if spiked else "after_dilution"),
        "unit": unit,
        "calibration": settings if own_curve else None,
        "limits": own_limits,
    }
