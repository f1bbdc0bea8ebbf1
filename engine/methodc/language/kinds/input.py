"""`input`."""

from methodc import units
from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import choice, out_of_range, wrong_value
from methodc.language.values.chemistry import NUMBER_OR_TEXT
from methodc.language.values.quantities import LIMIT, UNIT
from methodc.plan.base import Amount, Span
from methodc.plan.totals import Input
from methodc.rules import types
from methodc.rules.types import Type

INPUT = Kind(
    "input",
    "An extra column of the sequence, which expressions read as `sample.NAME`.",
    keys=(
        Key("type", choice("number", "text"), "What it holds.", "type = text", default="number"),
        Key("unit", UNIT, "Its unit, where the sequence states none.", "unit = %"),
        Key(
            "default",
            NUMBER_OR_TEXT,
            "For an empty cell. Without it, that is missing.",
            "default = 1",
        ),
        Key("allowed", LIMIT, "A value outside this range is refused.", "allowed = 0 .. 100"),
    ),
)

# A fact that was added since gives way to an input of its name, so that no method breaks.
_FIRST_FACTS = {
    *("name", "type", "role", "is_extract", "level", "readable", "dilution", "moisture", "parent"),
    *("check", "next_check", "tune", "follows_calibration", "time_since_check", "prepared_with"),
    *("time_since_calibration", "first_of_prep_batch", "tunes", "results", "level_results"),
    "standards",
}


def type_of(declared: Input) -> Type:
    return types.TEXT if declared.type == "text" else types.measured_in(declared.unit)


def _check_titles(block: Declaration) -> None:
    """Refuses an input whose name or label already means a sample's fact or a sequence's column.

    An input headed `DF` would take the dilution's column, and so change every result.
    """
    from methodc.tables.headers import squeezed  # late: few methods need the table readers
    from methodc.tables.sequence import COLUMNS

    if block.name.lower() in _FIRST_FACTS:
        message = f"every sample already has a `{block.name}`"
        raise Mistake("reserved-name", message, block.span, "choose another name")
    taken = {squeezed(title): name for name, others in COLUMNS.items() for title in (name, *others)}
    for what, title in (("name", block.name), ("label", block.label or "")):
        if column := taken.get(squeezed(title)):
            message = f"in a sequence, `{title}` already means the column `{column}`"
            raise Mistake("reserved-name", message, block.span, f"choose another {what}")


def build(context: Context, block: Declaration) -> Input:
    values = context.values(block)
    values.insist_whole()
    _check_titles(block)
    unit, default, allowed = values.get("unit", ""), values.get("default"), values.get("allowed")
    if values.get("type") == "text":
        for key in ("unit", "allowed", *(["default"] * isinstance(default, Amount))):
            if key in values.values:
                message = f"this `{key}` is for a number, and the input is text"
                raise Mistake("wrong-value", message, values.span(key), "remove it")
        return Input(name=block.name, label=block.label or block.name, **values.values)
    if allowed is not None and not isinstance(allowed, Span):
        raise wrong_value(values.span("allowed"), "a range", "write one such as 0 .. 100 %")
    for key, amount in (("default", default), ("allowed", allowed.high if allowed else None)):
        wanted = units.unit(unit).describe()
        if amount is not None and (
            isinstance(amount, str) or not units.are_alike(amount.unit, unit)
        ):
            message = f"`{block.name}` is {wanted}, and this is not"
            raise Mistake("wrong-unit", message, values.span(key), "give both like units")
    if default and allowed and not allowed.holds(default):
        message = "the default is outside the allowed range"
        raise out_of_range(values.span("default"), message, "change one of them")
    if default:  # as a cell is, since the unit of a total follows that of its input
        default = Amount(value=default.to(unit), unit=unit)
    label = block.label or block.name
    return Input(name=block.name, label=label, **values.values | {"default": default})
