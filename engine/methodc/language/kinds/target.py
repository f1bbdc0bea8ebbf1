"""The keys and settings that every kind of target shares."""

from typing import Any

from methodc import units
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.kinds import calibration, limits
from methodc.language.kinds.compound import identity_of
from methodc.language.kinds.level import unit_of
from methodc.language.kinds.reporting import UNCERTAINTY
from methodc.language.schema import Key
from methodc.language.values.basic import choice, or_word
from methodc.language.values.quantities import POSITIVE_CONTENT
from methodc.language.values.references import reference, references
from methodc.plan.method import Level
from methodc.plan.targets import Target

AGAINST = Key(
    "against",
    or_word(references("standard"), none=()),
    "Its internal standard; of several, the mean area. With none, an analyte is calibrated"
    " externally.",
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
LIMIT_KEYS = (
    Key(
        "detection_limit",
        POSITIVE_CONTENT,
        "In the injected solution. Without it, it is estimated from each run's noise.",
        "detection_limit = 0.02 ug/mL",
    ),
    Key(
        "reporting_limit",
        POSITIVE_CONTENT,
        "In the injected solution. Without it, it is the lowest level of the calibration.",
        "reporting_limit = 0.1 ug/mL",
    ),
)


def check_limit_units(context: Context, target: Target) -> None:
    """Reports a detection or reporting limit that does not convert to the target's unit."""
    for key in LIMIT_KEYS:
        limit = getattr(target, key.name)
        if limit and target.unit and not units.are_alike(limit.unit, target.unit):
            context.diagnostics.error(
                "wrong-unit",
                f"`{target.name}` is calibrated in {target.unit}, which this does not convert to",
                context.places[f"{target.name}.{key.name}"],
                "give the limit in the injected solution; each sample's preparation then scales it",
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
    return values.pick("amount", *(k.name for k in LIMIT_KEYS)) | {
        "response": values.get("response"),
        "kind": block.kind.name,
        "name": block.name,
        "label": label,
        "identity": identity,
        "standards": values.get("against", ()),
        "added": values.get("added", "before_dilution" if spiked else "after_dilution"),
        "unit": unit,
        "calibration": settings if own_curve else None,
        "uncertainty": dict(sorted(context.settings(block, UNCERTAINTY).values.items())),
        "limits": own_limits,
    }
