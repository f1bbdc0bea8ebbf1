"""The functions of the language."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Protocol

from methodc import units
from methodc.language import syntax
from methodc.language.diagnostics import Mistake
from methodc.language.expressions.operators import Typed, alike
from methodc.language.expressions.vocabulary import Vocabulary
from methodc.language.source import SourceSpan
from methodc.language.values.basic import refuse_decimal_comma
from methodc.language.values.ions import mass_of
from methodc.plan.expression import Expression
from methodc.rules import types
from methodc.rules.types import Type
from methodc.wording import counted, suggest


class CallSite(Protocol):
    """What a call needs of the checker that meets it."""

    scope: str
    vocabulary: Vocabulary

    def check(self, node: syntax.Node) -> Typed: ...
    def check_all(self, nodes: Iterable[syntax.Node]) -> list[Typed]: ...
    def itself(self, span: SourceSpan) -> Typed: ...
    def within(self, scope: str) -> "CallSite": ...


DEEPEST_COLLECTIONS = 4


@dataclass(frozen=True)
class Function:
    form: str
    doc: str
    least: int
    most: int


FUNCTIONS = {
    "abs": Function("abs(x)", "Without its sign.", 1, 1),
    "min": Function("min(a, b, ...)", "The smallest.", 2, 20),
    "max": Function("max(a, b, ...)", "The largest.", 2, 20),
    "sqrt": Function("sqrt(x)", "The square root.", 1, 1),
    "log10": Function("log10(x)", "The logarithm of a plain number.", 1, 1),
    "round": Function(
        "round(x, 2)", "A plain number, or both ends of a range, to so many decimals.", 2, 2
    ),
    "if": Function("if(condition, a, b)", "`a` where the condition is true, else `b`.", 3, 3),
    "known": Function("known(x)", "Whether a fact has a value here.", 1, 1),
    "mz": Function("mz(198)", "In a tune's spectrum, that mass as a share of the base peak.", 1, 1),
    "passed": Function("passed(rule, thing)", "The rule applied to it, and passed.", 1, 2),
    "failed": Function(
        "failed(rule, thing)", "The rule applied to it, and was broken or not evaluated.", 1, 2
    ),
    "count": Function("count(collection, condition)", "How many meet the condition.", 1, 2),
    "share": Function("share(collection, condition)", "The percentage that meet it.", 2, 2),
    "any": Function("any(collection, condition)", "Whether one of them meets it.", 2, 2),
    "all": Function("all(collection, condition)", "Whether each of them meets it.", 2, 2),
    "sum": Function("sum(collection, x)", "The sum of `x` over them.", 2, 2),
    "mean": Function("mean(collection, x)", "The mean of `x` over them.", 2, 2),
}
_OF_CONDITION = {"count": types.NUMBER, "share": types.PERCENT} | dict.fromkeys(
    ("any", "all"), types.TRUTH
)


def check_call(checker: CallSite, call: syntax.Call) -> Typed:
    """Checks a function's name and arguments, and gives the call with its type."""
    name = call.function.text.lower()
    function = FUNCTIONS.get(name)
    if function is None:
        message = f"there is no function called `{call.function.text}`"
        raise Mistake("unknown-function", message, call.function.span, suggest(name, FUNCTIONS))
    refuse_decimal_comma(call.arguments)
    if not function.least <= len(call.arguments) <= function.most:
        message = f"`{name}` cannot take {counted(len(call.arguments), 'value')}"
        raise Mistake("wrong-arguments", message, call.span, f"write {function.form}")
    if name in ("passed", "failed"):
        return _outcome(checker, name, call)
    if name == "mz":
        return _abundance(checker, call)
    if name in (*_OF_CONDITION, "sum", "mean"):
        return _over(checker, name, call)
    arguments = checker.check_all(call.arguments)
    expression = Expression(op="call", name=name, args=tuple(a.expression for a in arguments))
    return Typed(expression, _plain(name, arguments), call.span)


def _plain(name: str, arguments: list[Typed]) -> Type:
    if name == "known":
        return types.TRUTH
    if name == "round":
        return _rounded(*arguments)
    if name == "if":
        arguments.pop(0).expect("truth")
        if (kind := arguments[0].type.kind) in ("truth", "text"):
            return replace(arguments[1].expect(kind).type, choices=())
        if kind == "range":
            shared = alike(arguments[0], arguments[1].expect(kind), "be compared with")
            return replace(shared, kind=kind)
    first, *rest = (argument.expect("number") for argument in arguments)
    for other in rest:
        first = replace(first, type=alike(first, other, "be compared with"))
    dimension = first.type.dimension
    if name == "sqrt":
        return Type("number", dimension=dimension and units.NONE.times(dimension, 0.5))
    if name == "log10" and (dimension not in (units.NONE, None) or first.type.is_content):
        message = f"{first.type.describe()} has no logarithm"
        raise Mistake("unit-mismatch", message, first.span, "divide it by a like quantity first")
    return types.NUMBER if name == "log10" else first.type


def _rounded(value: Typed, decimals: Typed) -> Type:
    decimals.expect("number")
    if value.type.kind != "range":
        value.expect("number")
    for each in (value, decimals):
        if each.type.unit or each.type.dimension != units.NONE:
            message = "`round` takes plain numbers"
            raise Mistake("unit-mismatch", message, each.span, "divide it by a like quantity first")
    return value.type


def _abundance(checker: CallSite, call: syntax.Call) -> Typed:
    mass = mass_of(call.arguments[0])
    if checker.scope != "tune" or not mass.nominal:
        message = "`mz` reads a whole-number mass from the spectrum of a tune"
        raise Mistake("wrong-arguments", message, call.span, "write mz(198), with each = tune")
    expression = Expression(op="mz", name=str(mass), args=(checker.itself(call.span).expression,))
    return Typed(expression, types.PERCENT, call.span)


def _outcome(checker: CallSite, name: str, call: syntax.Call) -> Typed:
    rule, scope = checker.vocabulary.scope_of_rule(call.arguments[0])
    subject = checker.check(call.arguments[1]) if call.arguments[1:] else checker.itself(call.span)
    if subject.type != types.thing(scope):
        message = f"rule `{rule}` is about each {scope}, and this is {subject.type.describe()}"
        help = f"say which {scope}: {name}({rule}, ...), or use it inside count(...) or any(...)"
        raise Mistake("wrong-type", message, subject.span, help)
    expression = Expression(
        op="passed" if name == "passed" else "failed", name=rule, args=(subject.expression,)
    )
    return Typed(expression, types.TRUTH, call.span)


def _over(checker: CallSite, name: str, call: syntax.Call) -> Typed:
    items = checker.check(call.arguments[0]).expect("collection")
    if len(call.arguments) == 1:
        inner = Typed(Expression(op="truth", name="true"), types.TRUTH, call.span)
    else:
        inner = checker.within(items.type.scope).check(call.arguments[1])
        inner.expect("truth" if name in _OF_CONDITION else "number")
    expression = Expression(op="over", name=name, args=(items.expression, inner.expression))
    if expression.collection_depth > DEEPEST_COLLECTIONS:
        message = f"functions over collections are nested more than {DEEPEST_COLLECTIONS} deep"
        raise Mistake("too-complex", message, call.span, "make the inner part a rule of its own")
    return Typed(expression, _OF_CONDITION.get(name, replace(inner.type, is_bare=False)), call.span)
