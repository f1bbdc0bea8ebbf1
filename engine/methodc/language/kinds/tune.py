"""`tune`."""

from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import wrong_value
from methodc.language.values.ions import IONS
from methodc.language.values.windows import RETENTION_TIME
from methodc.plan.tune import Tune

TUNE = Kind(
    "tune",
    "A tuning compound. Its spectrum is taken from each run of type `tune`, for rules to judge.",
    keys=(
        Key("ions", IONS, "Strong ions, by which it is found.", "ions = 198, 442", required=True),
        Key(
            "at", RETENTION_TIME, "Where to look. Without it, everywhere.", "at = 7.4 min ± 0.3 min"
        ),
    ),
)


def build(context: Context, block: Declaration) -> Tune:
    values = context.values(block)
    values.insist_whole()
    if any(ion.mz is None or ion.precursor for ion in values.get("ions")):
        raise wrong_value(values.span("ions"), "a list of plain masses", "write ions = 198, 442")
    return Tune(name=block.name, label=block.label or block.name, **values.values)
