"""`analyte` and `standard`: targets that are one peak."""

from dataclasses import replace
from typing import Any

from methodc import units
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.kinds.compound import IDENTITY_KEYS
from methodc.language.kinds.index import in_time
from methodc.language.kinds.integration import CONFIRMATION, INTEGRATION
from methodc.language.kinds.limits import filled_in
from methodc.language.kinds.target import ADDED, AGAINST, LIMIT_KEYS, RESPONSE, shared_fields
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import choice, or_word
from methodc.language.values.ions import IONS
from methodc.language.values.quantities import POSITIVE_CONTENT
from methodc.language.values.windows import RETENTION
from methodc.plan.integration import Confirmation, Integration
from methodc.plan.method import Level
from methodc.plan.targets import PeakTarget

_PEAK_KEYS = (
    Key(
        "ions",
        IONS,
        "The quantitation ion, then the confirming ions, with their relative abundances.",
        "ions = 178(100), 176(20)",
        required=True,
    ),
    Key(
        "at",
        RETENTION,
        "Where its apex is expected.",
        "at = 10.26 min ± 0.15 min",
        required=True,
    ),
    Key(
        "quantify",
        choice("first", "sum"),
        "Whether its area is that of the first ion, or of all its ions.",
        "quantify = sum",
        default="first",
    ),
)
_AMOUNT = Key(
    "amount",
    POSITIVE_CONTENT,
    "How much of it every sample holds. An analyte with an amount is a surrogate.",
    "amount = 1 ug/mL",
)
_SPIKED = Key(
    "spiked",
    or_word(POSITIVE_CONTENT, none=None),
    "The mass that each sample is given before extraction, whatever its final volume. `amount` is"
    " then its concentration in the calibration and check solutions.",
    "spiked = 2 ng",
)

ANALYTE = Kind(
    "analyte",
    "A compound to find and quantify.",
    is_target=True,
    children=("integration", "confirmation", "calibration", "uncertainty", "limits"),
    keys=(
        *_PEAK_KEYS,
        AGAINST,
        RESPONSE,
        _AMOUNT,
        _SPIKED,
        ADDED,
        *LIMIT_KEYS,
        *IDENTITY_KEYS,
    ),
)

STANDARD = Kind(
    "standard",
    "An internal standard. With `against`, it is measured too and gets a recovery.",
    is_target=True,
    children=("integration", "confirmation", "uncertainty", "limits"),
    keys=(
        *_PEAK_KEYS,
        replace(_AMOUNT, doc="How much of it every vial holds.", required=True),
        _SPIKED,
        replace(AGAINST, doc="The recovery standard that it is measured against."),
        ADDED,
        *IDENTITY_KEYS,
    ),
)


def build(context: Context, block: Declaration, levels: list[Level]) -> list[PeakTarget]:
    values = context.values(block)
    integration = context.settings(block, INTEGRATION)
    confirmation = context.settings(block, CONFIRMATION)
    shared = shared_fields(context, block, values, levels)
    target = PeakTarget(
        **shared | _spiking(context, block, values),
        **values.pick("ions", "quantify"),
        at=in_time(context, values, "at"),
        integration=Integration(**integration.values),
        confirmation=Confirmation(**filled_in(context, confirmation, shared["limits"])),
    )
    return [target]


def _spiking(context: Context, block: Declaration, values: Values) -> dict[str, Any]:
    spiked, amount = values.get("spiked"), values.get("amount")
    if spiked is None:
        return {}
    span = values.span("spiked")
    if amount is None:
        message = f"`{block.name}` is spiked, but has no `amount`"
        help = "add its concentration in the calibration solutions, such as amount = 50 ug/mL"
        raise Mistake("missing-key", message, span, help)
    if any(context.is_left_behind(values, "spiked", key) for key in ("amount", "added")):
        # The used file's mass went with its own amount, and would scale every result wrongly.
        context.diagnostics.warn(
            "amount-without-spiked",
            "this is amended and `spiked` is not, so every extract is taken to hold the `amount`,"
            " whatever its volume",
            values.span(
                "amount" if context.is_left_behind(values, "spiked", "amount") else "added"
            ),
            "add the mass that you spike, such as spiked = 2 ng, or else spiked = none",
        )
        context.forget(f"{block.name}.spiked")
        return {}
    if spiked.dimension.times(units.VOLUME, -1) != amount.dimension:
        message = f"{spiked} in a volume of extract does not give {amount.unit}"
        help = "write `spiked` as a mass, such as 2 ng, and `amount` per volume, such as 100 ng/mL"
        raise Mistake("unit-mismatch", message, span, help)
    if values.get("added") == "after_dilution":
        message = "what is spiked before extraction is diluted with the extract"
        raise Mistake(
            "wrong-value", message, values.span("added"), "remove this, or write spiked = none"
        )
    return {"spiked": spiked, "added": "before_dilution"}
