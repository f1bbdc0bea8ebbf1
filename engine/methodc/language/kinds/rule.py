"""`rule`."""

from functools import partial

from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake, read_each
from methodc.language.expressions.checker import Checker
from methodc.language.expressions.vocabulary import Vocabulary
from methodc.language.names import Names
from methodc.language.schema import Key, Kind, ValueType
from methodc.language.syntax import Call, Entry, Node
from methodc.language.values.basic import (
    EXPRESSION,
    TEXT,
    YES_OR_NO,
    choice,
    only,
    or_word,
    refuse_decimal_comma,
    several,
    text_of,
)
from methodc.language.values.references import ROWS
from methodc.plan.expression import Expression
from methodc.plan.rules import Rule
from methodc.rules.facts.scopes import RULE_SCOPES, SCOPES

_OF_A_PEAK = ("result", "standard", "ion")


def _flag(entry: Entry, _names: Names) -> str:
    flag = text_of(only(entry))
    if not flag or any(character.isspace() or character == "," for character in flag):
        message = "a flag is one short word"
        raise Mistake("wrong-value", message, entry.value_span, 'write one such as "J" or "EMPC"')
    return flag


RULE = Kind(
    "rule",
    "Something that must hold. It needs `otherwise`, `flag` or both.",
    keys=(
        Key("each", choice(*RULE_SCOPES), "What it looks at.", "each = result", required=True),
        Key("over", ROWS, "Limits it to these targets.", "over = surrogates"),
        Key("when", EXPRESSION, "It applies only where this is true.", "when = detected"),
        Key("require", EXPRESSION, "What must be true.", "require = r2 >= 0.99", required=True),
        Key(
            "otherwise",
            or_word(choice("warn", "fail"), none=None),
            "The outcome when it is broken. `fail` makes `run` exit with 1.",
            "otherwise = fail",
        ),
        Key(
            "flag",
            or_word(ValueType("text", _flag), none=None),
            "The qualifier for the results that it affects, when it is broken.",
            'flag = "E"',
        ),
        Key(
            "identifies",
            YES_OR_NO,
            "Whether a peak that breaks it is `not_confirmed`. For `result`, `standard` and `ion`.",
            "identifies = yes",
            default="no",
        ),
        Key(
            "problem",
            TEXT,
            "What has happened when it is broken. It heads the rule's findings.",
            'problem = "The curve is not straight"',
        ),
        Key(
            "shows",
            ValueType(
                "a list of texts and expressions",
                lambda entry, _: several(entry),
                has_expressions=True,
            ),
            "The figures for each finding, in place of those that methodc words itself."
            " `any(collection, condition)` names the items that meet the condition.",
            'shows = "r² is", r2, "and must be at least", 0.99',
        ),
        Key("advice", TEXT, "What to do when it is broken.", 'advice = "Calibrate again"'),
        Key("source", TEXT, "Where the requirement comes from.", 'source = "EPA 8270E, 11.3.5"'),
    ),
)


def build(context: Context, block: Declaration, vocabulary: Vocabulary) -> Rule:
    values = context.values(block)
    conditions: dict[str, Expression] = {}
    if scope := values.get("each"):
        for key, node in values.pick("when", "require").items():
            with context.diagnostics.collecting():
                conditions[key] = Checker(vocabulary, scope).condition(node)
    values.insist_whole()
    if not values.get("otherwise") and not values.get("flag"):
        message = f"{block.title} does not say what happens when it is broken"
        help = 'add otherwise = fail, otherwise = warn or flag = "J"'
        raise Mistake("missing-key", message, block.span, help)
    if "over" in values.values and not SCOPES[scope].has_target:
        message = f"a {scope} is not about one target, so `over` cannot limit it"
        raise Mistake("no-effect", message, values.entries["over"].key.span, "remove this line")
    if len(conditions) != len(values.pick("when", "require")):
        raise AlreadyReported
    rule = Rule(
        name=block.name,
        label=block.label or block.name,
        **values.values | conditions | {"shows": _shown(context, block, values, vocabulary)},
    )
    if rule.identifies and (scope not in _OF_A_PEAK or rule.rules_used()):
        if any(context.is_left_behind(values, "identifies", k) for k in ("each", *conditions)):
            context.forget(f"{block.name}.identifies")  # it went with the library's conditions
            return rule.model_copy(update={"identifies": False})
        message = "only a rule about one peak, which asks after no other rule, can identify it"
        help = "use each = result, standard or ion, with no `passed` or `failed`"
        raise Mistake("wrong-value", message, values.span("identifies"), help)
    return rule


def _shown(
    context: Context, block: Declaration, values: Values, vocabulary: Vocabulary
) -> tuple[Expression, ...]:
    # A library's words would state a limit that the amended requirement no longer has.
    if any(context.is_left_behind(values, "shows", key) for key in ("require", "each")):
        context.forget(f"{block.name}.shows")
        return ()
    checker = Checker(vocabulary, values.get("each"))
    return tuple(read_each(values.get("shows", ()), partial(_part_shown, checker)))


def _part_shown(checker: Checker, node: Node, is_choice: bool = False) -> Expression:
    """Checks one part of `shows`. Being only shown, an `if` may give a number or a text."""
    if isinstance(node, Call) and node.function.text.lower() == "if" and len(node.arguments) == 3:
        refuse_decimal_comma(node.arguments)
        condition, *choices = node.arguments
        parts = (checker.condition(condition), *(_part_shown(checker, c, True) for c in choices))
        return Expression(op="call", name="if", args=parts)
    part = checker.check(node)
    names_items = part.expression.is_any and not is_choice
    if part.type.kind not in ("text", "number", "range") and not names_items:
        message = f"{part.type.describe()} cannot be shown"
        raise Mistake("wrong-type", message, part.span, "show a number, a range or a text")
    return part.expression
