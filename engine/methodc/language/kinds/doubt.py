"""`doubt`: another level or threshold for one kind of doubt."""

from collections.abc import Sequence
from itertools import combinations

from methodc.doubts.record import LEVELS, DoubtKind, kinds
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.kinds.limits import looked_up, or_limit
from methodc.language.names import Names
from methodc.language.schema import Key, Kind, ValueType
from methodc.language.syntax import Entry
from methodc.language.values.basic import TEXT, choice, only, word_of
from methodc.language.values.quantities import LIMIT
from methodc.language.values.references import ROWS
from methodc.plan.base import Span
from methodc.plan.doubts import DoubtSetting
from methodc.wording import closest


def _code(entry: Entry, _names: Names) -> str:
    node = only(entry)
    code = word_of(node).replace("_", "-")
    if code not in kinds():
        near = closest(code, kinds())
        help = f'did you mean "{near}"?' if near else "`methodc explain` lists the codes"
        raise Mistake(
            "unknown-choice", f"there is no doubt with the code `{code}`", node.span, help
        )
    return code


DOUBT_CODE = ValueType("the code of a doubt", _code)
DOUBT = Kind(
    "doubt",
    "Another level or threshold for one kind of [doubt](doubts.md). Where two cover a target, the"
    " one with the narrower `over` wins.",
    keys=(
        Key(
            "code",
            DOUBT_CODE,
            "Which doubt it changes.",
            'code = "standard-area"',
            required=True,
        ),
        Key("over", ROWS, "Limits it to these targets.", "over = chrysene_d12"),
        Key(
            "level",
            choice(*LEVELS),
            "`info` only records it, `review` asks for a look, and `withheld` gives no number.",
            "level = withheld",
        ),
        Key(
            "threshold",
            or_limit(LIMIT),
            "What is no cause for doubt, for the doubts that have a threshold. A named limit has"
            " the method's value, not a target's own.",
            "threshold = 50 .. 200 %",
        ),
        Key(
            "reason",
            TEXT,
            "Why this is right for the method. The report shows it.",
            'reason = "Split injections vary more"',
            required=True,
        ),
    ),
)


def build(context: Context, block: Declaration) -> DoubtSetting:
    values = context.values(block)
    values.insist_whole()
    kind = kinds()[values.get("code")]
    if not values.get("reason").strip():
        help = "say why the change is right for this method"
        raise Mistake("wrong-value", "the reason is empty", values.span("reason"), help)
    if not values.pick("level", "threshold"):
        help = "add a `level`" + " or a `threshold`" * bool(kind.threshold)
        raise Mistake("missing-key", f"{block.title} changes nothing", block.span, help)
    if "level" in values.values and kind.level == "withheld":
        message = f"after a doubt `{kind.code}` there is no number to give, so its level is fixed"
        help = "remove this block; a `reviewed` edit closes such a doubt in one batch"
        raise Mistake("wrong-value", message, values.span("level"), help)
    if "threshold" in values.values:
        values.values["threshold"] = looked_up(context, values, "threshold", {})
        _check_threshold(kind, values)
    return DoubtSetting(name=block.name, label=block.label or block.name, **values.values)


def _check_threshold(kind: DoubtKind, values: Values) -> None:
    threshold, span = values.get("threshold"), values.span("threshold")
    if kind.threshold is None:
        message = f"a doubt `{kind.code}` has no threshold"
        raise Mistake("wrong-value", message, span, "remove this line, and change its `level`")
    is_range = isinstance(threshold, Span)
    unit = threshold.low.unit if is_range else threshold.unit
    if unit != "%" or is_range != (kind.threshold.low is not None):
        help = f"write one such as {str(kind.threshold).replace('to', '..')}, its default"
        raise Mistake("wrong-unit", f"this is not a threshold for `{kind.code}`", span, help)


def check_clashes(context: Context, settings: Sequence[DoubtSetting]) -> None:
    """Reports two blocks that set one key differently for a target, if neither is the narrower."""
    for one, other in combinations(settings, 2):
        if one.code != other.code or not _are_rivals(one.over, other.over):
            continue
        for key in ("level", "threshold"):
            values = getattr(one, key), getattr(other, key)
            if all(values) and values[0] != values[1]:
                context.diagnostics.error(
                    "conflicting-defaults",
                    f"two blocks give the doubt `{one.code}` its `{key}`",
                    context.places[f"{other.name}.{key}"],
                    f"keep one; to change a library's, write amend doubt {one.name} {{ ... }}",
                    ("also here", context.places[f"{one.name}.{key}"]),
                )


def _are_rivals(one: Sequence[str] | None, other: Sequence[str] | None) -> bool:
    if one is None or other is None:
        return one is other
    first, second = set(one), set(other)
    return bool(first & second) and not (first < second or second < first)
