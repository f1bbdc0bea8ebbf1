"""`rule`."""

from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.expressions.checker import Checker
from methodc.language.expressions.vocabulary import Vocabulary
from methodc.language.names import Names
from methodc.language.schema import Key, Kind, ValueType
from methodc.language.syntax import Entry
from methodc.language.values.basic import EXPRESSION, TEXT, choice, only, or_word, text_of
from methodc.language.values.references import ROWS
from methodc.plan.expression import Expression
from methodc.plan.rules import Rule
from methodc.rules.facts import RULE_SCOPES, SCOPES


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
    return Rule(
        name=block.name,
        label=block.label or block.name,
        **values.values | conditions,
    )
