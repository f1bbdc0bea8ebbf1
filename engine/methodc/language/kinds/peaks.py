"""`analyte` and `standard`: targets that are one peak."""

from dataclasses import replace

from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.kinds.compound import IDENTITY_KEYS
from methodc.language.kinds.index import in_time
from methodc.language.kinds.integration import CONFIRMATION, INTEGRATION
from methodc.language.kinds.response import ESTIMATE, MODEL_INPUTS, model_inputs
from methodc.language.kinds.target import ADDED, AGAINST, LIMIT_KEYS, RESPONSE, shared_fields
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import choice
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

ANALYTE = Kind(
    "analyte",
    "A compound to find and quantify.",
    is_target=True,
    children=("integration", "confirmation", "calibration", "uncertainty", "limits"),
    keys=(
        *_PEAK_KEYS,
        AGAINST,
        RESPONSE,
        ESTIMATE,
        *MODEL_INPUTS,
        _AMOUNT,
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
        replace(AGAINST, doc="The recovery standard that it is measured against."),
        ADDED,
        *MODEL_INPUTS,
        *IDENTITY_KEYS,
    ),
)


def build(context: Context, block: Declaration, levels: list[Level]) -> list[PeakTarget]:
    values = context.values(block)
    integration = context.settings(block, INTEGRATION)
    confirmation = context.settings(block, CONFIRMATION)
    target = PeakTarget(
        **shared_fields(context, block, values, levels),
        **values.pick("ions", "quantify"),
        at=in_time(context, values, "at"),
        integration=Integration(**integration.values),
        confirmation=Confirmation(**confirmation.values),
    )
    return [target.model_copy(update=model_inputs(context, values, target))]
