"""`total`."""

from methodc import units
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.expressions.checker import Checker
from methodc.language.expressions.operators import Typed
from methodc.language.expressions.vocabulary import Vocabulary
from methodc.language.kinds import limits
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import EXPRESSION, choice
from methodc.language.values.quantities import UNIT, refuse_parts_per
from methodc.language.values.references import TARGETS
from methodc.plan.expression import Expression
from methodc.plan.totals import Total

TOTAL = Kind(
    "total",
    "A sum over targets in each sample, such as ΣPAH, a TEQ or toxic units.",
    children=("limits",),
    keys=(
        Key("over", TARGETS, "What is added up.", "over = pyrene, chrysene", required=True),
        Key(
            "value",
            EXPRESSION,
            "What each adds, from the facts of its result.",
            "value = result * analyte.tef",
            default="result",
        ),
        Key(
            "non_detects",
            choice("zero", "half_limit", "limit"),
            "What a non-detect's result is taken to be.",
            "non_detects = half_limit",
            required=True,
        ),
        Key(
            "limit",
            choice("detection", "reporting"),
            "Which limit that is. A result with no detection limit gives its reporting limit.",
            "limit = reporting",
            default="detection",
        ),
        Key(
            "unconfirmed",
            choice("non_detect", "include"),
            "Whether an unconfirmed peak counts as a non-detect, or as the most that it can be.",
            "unconfirmed = include",
            default="non_detect",
        ),
        Key("unit", UNIT, "The unit to state it in, if not its own.", "unit = ng/kg"),
    ),
)
_RESULT = Expression(op="fact", name="result", args=(Expression(op="self"),))


def build(context: Context, block: Declaration, vocabulary: Vocabulary) -> Total:
    values = context.values(block)
    own_limits = limits.of_target(context, block, limits.of_method(context))
    value = _RESULT
    if node := values.get("value"):
        typed = Checker(vocabulary, "result").check(node).expect("number")
        _check_value(typed, values)
        value = typed.expression
    elif (unit := values.get("unit")) and not units.unit(unit).is_content:
        refuse_parts_per(unit, values.span("unit"))
        message = f"a sum of results cannot be {units.unit(unit).describe()}"
        raise Mistake("wrong-unit", message, values.span("unit"), "use a unit such as ug/kg")
    values.insist_whole()
    if not values.get("over"):
        message = f"{block.title} has nothing to add up"
        raise Mistake(
            "empty-total", message, values.span("over"), "name targets, or drop the total"
        )
    label = block.label or block.name
    return Total(
        name=block.name, label=label, limits=own_limits, **values.values | {"value": value}
    )


def _check_value(value: Typed, values: Values) -> None:
    if any(node.op in ("passed", "failed") for node in value.expression.walk()):
        message = "totals are worked out before rules, so they cannot use a rule's outcome"
        raise Mistake("wrong-type", message, value.span, "write the condition itself")
    if not (unit := values.get("unit")):
        return
    wanted = units.unit(unit)
    if value.type.is_content:
        refuse_parts_per(unit, values.span("unit"))
    if value.type.dimension not in (None, wanted.dimension) or (
        value.type.is_content and not wanted.is_content
    ):
        message = f"the value is {value.type.describe()}, which cannot be stated in {unit}"
        raise Mistake("wrong-unit", message, values.span("unit"), "change the unit, or remove it")
