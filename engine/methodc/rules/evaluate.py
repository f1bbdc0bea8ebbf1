"""Works out an expression for one thing.

A missing fact makes whatever depends on it missing. It is decided only where the fact could not
matter: `false and missing` is false, and `true or missing` is true.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from math import isfinite
from typing import TYPE_CHECKING, Any

from methodc.plan.base import Amount, Span
from methodc.plan.expression import Expression
from methodc.rules import arithmetic
from methodc.rules.facts.base import Scope
from methodc.rules.quantity import Quantity, Range, quantity_of, quantity_or_none
from methodc.rules.text import written

if TYPE_CHECKING:
    from methodc.rules.facts.records import BatchRecords

NO_ITEMS = "there are none"


@dataclass(frozen=True)
class Missing:
    cause: Expression
    reason: str = ""
    plainly: str = ""  # the same in a chemist's words, where a fact has them

    def __str__(self) -> str:
        return self._said

    @cached_property
    def _said(self) -> str:
        text = written(self.cause)
        return f"{text} has no value: {self.reason}" if self.reason else f"{text} is not known"


Compiled = Callable[[Scope], Any]


def evaluate(expression: Expression, thing: Scope) -> Any:
    """Works out an expression for a thing.

    The value is a truth, text, Quantity, Range, thing, list or Missing.
    """
    return (thing.index.compiled.get(id(expression)) or compiled(expression, thing.index))(thing)


def compiled(expression: Expression, index: "BatchRecords[Scope]") -> Compiled:
    """Turns an expression into a closure, once, since a batch asks for it many thousand times."""
    if id(expression) not in index.compiled:
        arguments = [compiled(argument, index) for argument in expression.args]
        run = _compile(expression, arguments, index)
        subjects = subjects_of(expression)
        if subjects in ({"sample"}, {"analyte"}) and expression.args[0].op != "self":
            run = _once_for(subjects.pop(), run)
        index.compiled[id(expression)] = run
    return index.compiled[id(expression)]


def subjects_of(expression: Expression) -> set[str]:
    """Names the facts of the thing that an expression reads; "" stands for any other dependence."""
    if expression.op in ("self", "limit"):
        return {""}
    if expression.op == "fact" and expression.args[0].op == "self":
        return {expression.name}
    # A collection's second argument is about its items.
    return set().union(*map(subjects_of, expression.args[: 1 if expression.op == "over" else None]))


def _once_for(subject: str, value_of: Compiled) -> Compiled:
    """Caches a value that is only about a result's sample, or analyte, for all that share it."""
    known: dict[Scope | None, Any] = {}

    def run(thing: Scope) -> Any:
        owner = thing.catalogue[subject].get(thing)
        if owner not in known:
            known[owner] = value_of(thing)
        return known[owner]

    return run


def _compile(
    expression: Expression, arguments: list[Compiled], index: "BatchRecords[Scope]"
) -> Compiled:
    name = expression.name
    match expression.op:
        case "number":
            return _constant(_stored(expression.amount))
        case "text":
            return _constant(name)
        case "truth":
            return _constant(name == "true")
        case "list" if all(argument.op == "text" for argument in expression.args):
            return _constant([argument.name for argument in expression.args])
        case "self":
            return lambda thing: thing
        case "limit":
            return _limit(name, index)
        case "fact":
            return _fact(expression, arguments[0])
        case "and" | "or":
            return _either(expression.op == "or", *arguments)
        case "<" | "<=" | ">" | ">=" | "==" | "!=" | "in":
            return _comparison(expression, *arguments)
        case "not":
            return _negation(arguments[0])
        case "over":
            items_of, value_of = arguments
            is_nested = expression.args[1].collection_depth > 0
            return _collected(expression, items_of, _once(value_of) if is_nested else value_of)
        case "call" if name == "known":
            (value_of,) = arguments
            return lambda thing: type(value_of(thing)) is not Missing
        case "call" if name == "if":
            return partial(_if, arguments[0], arguments[1], arguments[2])
    return _strict(expression, _operation(expression, index), arguments)


def _constant(value: Any) -> Compiled:
    return lambda _: value


def _fact(expression: Expression, owner_of: Compiled) -> Compiled:
    name = expression.name
    # By kind of thing: the getter, a number's unit, and what stands for no value.
    known: dict[type, tuple[Callable[[Any], Any], str | None, Missing]] = {}

    def read(owner: Scope) -> Any:
        try:
            get, unit, missing = known[type(owner)]
        except KeyError:
            fact = owner.catalogue[name]
            get, unit = fact.get, fact.type.unit if fact.type.kind == "number" else None
            known[type(owner)] = get, unit, (missing := Missing(expression, plainly=fact.missing))
        value = get(owner)
        if value is None:
            return missing
        if unit is None:
            return value
        if type(value) is not Quantity:
            value = quantity_of(value, unit)
        return value if isfinite(value[0]) else Missing(expression, "it is too large")

    def read_of_other(thing: Scope) -> Any:
        owner = owner_of(thing)
        return owner if type(owner) is Missing else read(owner)

    return read if expression.args[0].op == "self" else read_of_other


def _comparison(expression: Expression, left_of: Compiled, right_of: Compiled) -> Compiled:
    """Compiles a comparison as `_strict` would, but to run faster: these are the commonest."""
    compare = arithmetic.OPERATORS[expression.op]
    if expression.op in ("==", "!=") and expression.args[1].op == "text":
        text, is_equal = expression.args[1].name, expression.op == "=="
        return lambda thing: (
            left if type(left := left_of(thing)) is Missing else (left == text) is is_equal
        )

    def run(thing: Scope) -> Any:
        if type(left := left_of(thing)) is Missing:
            return left
        if type(right := right_of(thing)) is Missing:
            return right
        try:
            return compare(left, right)
        except arithmetic.Undefined as reason:
            return Missing(expression, str(reason))

    return run


def _strict(
    expression: Expression, operation: Callable[..., Any], arguments: list[Compiled]
) -> Compiled:
    """Compiles an operation that needs all its arguments: if one is Missing, so is the result."""

    def run(thing: Scope) -> Any:
        values = []
        for argument in arguments:
            value = argument(thing)
            if type(value) is Missing:
                return value
            values.append(value)
        try:
            value = operation(*values)
        except arithmetic.Undefined as reason:
            return Missing(expression, str(reason))
        if type(value) is Quantity and not isfinite(value.base):
            return Missing(expression, "it is too large")
        return Missing(expression) if value is None else value

    return run


def _operation(expression: Expression, index: "BatchRecords[Scope]") -> Callable[..., Any]:
    name = expression.name
    match expression.op:
        case "property":
            return lambda analyte: _stored(analyte.target.identity.properties.get(name))
        case "input":
            return lambda sample: _stored(sample.record.inputs.get(name))
        case "mz":
            return lambda tune: quantity_or_none(tune.abundance(int(name)), "%")
        case "member":
            members = set(expression.names)
            return lambda analyte: analyte.target_name in members
        case "passed":
            return lambda thing: index.outcomes[name].get(thing.key) == "pass"
        case "failed":
            return lambda thing: index.outcomes[name].get(thing.key, "pass") != "pass"
        case "±":
            return lambda a, b: arithmetic.around(a, arithmetic.multiply(a, b) if name else b)
        case "call":
            return arithmetic.FUNCTIONS[name]
    return arithmetic.OPERATORS[expression.op]


def _stored(value: Amount | Span | str | None) -> Quantity | Range | str | None:
    if isinstance(value, Span):
        return Range(Quantity.of_amount(value.low), Quantity.of_amount(value.high))
    return Quantity.of_amount(value) if isinstance(value, Amount) else value


def _limit(name: str, index: "BatchRecords[Scope]") -> Compiled:
    general = _stored(index.method.limits[name])
    targets = index.method.target.values()
    own = {t.name: _stored(t.limits[name]) for t in targets if name in t.limits}
    return (lambda thing: own.get(thing.target_name, general)) if own else _constant(general)


def _either(decisive: bool, first: Compiled, second: Compiled) -> Compiled:
    def run(thing: Scope) -> Any:
        one = first(thing)
        if one is decisive:
            return one
        other = second(thing)
        return one if other is not decisive and isinstance(one, Missing) else other

    return run


def _negation(value_of: Compiled) -> Compiled:
    return lambda thing: value if isinstance(value := value_of(thing), Missing) else not value


def _decided_by(decisive: bool, values: Sequence[bool | Missing]) -> bool | Missing:
    if decisive in values:
        return decisive
    for value in values:
        if type(value) is Missing:
            return value
    return not decisive


def _if(condition: Compiled, then: Compiled, otherwise: Compiled, thing: Scope) -> Any:
    holds = condition(thing)
    return holds if isinstance(holds, Missing) else (then if holds else otherwise)(thing)


def _once(value_of: Compiled) -> Compiled:
    """Caches a value by thing, so that the costs of nested collections add and do not multiply."""
    known: dict[tuple[type, tuple[str, str, str]], Any] = {}

    def run(thing: Scope) -> Any:
        if (key := (type(thing), thing.key)) not in known:
            known[key] = value_of(thing)
        return known[key]

    return run


def _collected(expression: Expression, items_of: Compiled, value_of: Compiled) -> Compiled:
    # A tuple is a collection that many things share, such as a preparation batch's blanks.
    shared: dict[int, tuple[Sequence[Scope], Any]] = {}

    def run(thing: Scope) -> Any:
        items = items_of(thing)
        if isinstance(items, Missing):
            return items
        if id(items) in shared:
            return shared[id(items)][1]
        value = _over(expression, list(map(value_of, items)))
        if isinstance(items, tuple):
            shared[id(items)] = items, value
        return value

    return run


def _over(expression: Expression, values: list[Any]) -> Any:
    name = expression.name
    if not values and name in ("all", "share", "mean"):
        return Missing(expression, NO_ITEMS)
    if name in ("any", "all"):
        return _decided_by(name == "any", values)
    if missing := next((value for value in values if isinstance(value, Missing)), None):
        return missing
    if name == "count":
        return Quantity.of(sum(values))
    if name == "share":
        return Quantity.of(100 * sum(values) / len(values), "%")
    try:
        total = reduce(arithmetic.add, values, Quantity.of(0))
    except arithmetic.Undefined as reason:
        return Missing(expression, str(reason))
    return total if name == "sum" else total._replace(base=total.base / len(values))
