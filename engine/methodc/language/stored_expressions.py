"""Checks the expressions of a stored plan, which need not have come from the compiler.

Only what the engine relies on is checked: names, numbers of arguments and kinds of value.
Unlike units are met again when the expression is worked out, and give no value there.
"""

from methodc.language.expressions.functions import DEEPEST_COLLECTIONS, FUNCTIONS
from methodc.plan.base import Span
from methodc.plan.expression import Expression
from methodc.plan.method import Method
from methodc.rules import types
from methodc.rules.facts.scopes import EVERY_SCOPE
from methodc.rules.types import Type

_CATALOGUES = {name: scope.catalogue for name, scope in EVERY_SCOPE.items()}
_WITH_PROPERTIES = {name for name, scope in EVERY_SCOPE.items() if scope.has_properties}
_RANGE, _LIST = Type("range"), Type("collection")
_ANY = Type("text", scope="any")  # a property that no target has: always missing
# What each operator takes, and what it gives.
_SIGNATURES = {
    **dict.fromkeys(("+", "-", "*", "/", "^"), (["number", "number"], types.NUMBER)),
    **dict.fromkeys(("<", "<=", ">", ">="), (["number", "number"], types.TRUTH)),
    **dict.fromkeys(("..", "±"), (["number", "number"], _RANGE)),
    **dict.fromkeys(("and", "or"), (["truth", "truth"], types.TRUTH)),
    "not": (["truth"], types.TRUTH),
    "negate": (["number"], types.NUMBER),
    "text": ([], types.TEXT),
}
_PLAIN = ("number", "text", "truth")
_OVER = {
    **dict.fromkeys(("count", "share"), ("truth", types.NUMBER)),
    **dict.fromkeys(("any", "all"), ("truth", types.TRUTH)),
    **dict.fromkeys(("sum", "mean"), ("number", types.NUMBER)),
}


class StoredExpressions:
    """Each method raises ValueError with the cause."""

    def __init__(self, method: Method) -> None:
        self._method = method
        self._rules = {rule.name: rule.each for rule in method.rules}
        self._inputs = {declared.name: declared.type for declared in method.inputs}
        self._properties: dict[str, set[bool]] = {}
        for target in method.target.values():
            for name, value in target.identity.properties.items():
                self._properties.setdefault(name, set()).add(isinstance(value, str))

    def check(self, expression: Expression, scope: str, *kinds: str) -> None:
        if expression.collection_depth > DEEPEST_COLLECTIONS:
            raise ValueError(f"collections are nested more than {DEEPEST_COLLECTIONS} deep")
        given = self._type(expression, scope)
        if not any(_fit([given], [kind]) for kind in kinds):
            raise ValueError(f"an expression does not give a {' or a '.join(kinds)}")

    def check_shown(self, part: Expression, scope: str) -> None:
        """Checks a part of a rule's `shows`, where an `if` may give a number or a text."""
        if (part.op, part.name, len(part.args)) == ("call", "if", 3):
            self.check(part.args[0], scope, "truth")
            for choice in part.args[1:]:
                self.check_shown(choice, scope)
        else:
            self.check(part, scope, "text", "number", "range")

    def _type(self, node: Expression, scope: str) -> Type:
        if node.op == "over" and node.name in _OVER and len(node.args) == 2:
            items, (wanted, given) = self._type(node.args[0], scope), _OVER[node.name]
            is_collection = items.kind == "collection" and items.scope
            if is_collection and _fit([self._type(node.args[1], items.scope)], [wanted]):
                return given
        elif found := self._applied(node, [self._type(a, scope) for a in node.args], scope):
            return found
        what = f"{node.op} {node.name}".strip()
        raise ValueError(f"`{what}` is unknown, or cannot take the values that it is given")

    def _applied(self, node: Expression, given: list[Type], scope: str) -> Type | None:
        if signature := _SIGNATURES.get(node.op):
            return signature[1] if _fit(given, signature[0]) else None
        match node.op, given:
            case "number", [] if node.amount:
                return types.NUMBER
            case "truth", [] if node.name in ("true", "false"):
                return types.TRUTH
            case "self", []:
                return types.thing(scope)
            case "limit", [] if node.name in self._method.limits:
                return _RANGE if isinstance(self._method.limits[node.name], Span) else types.NUMBER
            case "list", [_, *_] if _alike(given):
                return _LIST
            case "==" | "!=", [_, _] if _alike(given):
                return types.TRUTH
            case "in", [value, _] if _fit(given, ["number", "range"]) or (
                node.args[1].op == "list"
                and _alike([value, self._type(node.args[1].args[0], scope)])
            ):
                return types.TRUTH
            case "call", _:
                return _called(node.name, given)
            case _, [Type(kind="thing", scope=owner)]:
                return self._of_thing(node, owner)
        return None

    def _of_thing(self, node: Expression, owner: str) -> Type | None:
        name = node.name
        match node.op, owner:
            case "fact", _ if name in _CATALOGUES.get(owner, ()):
                return _CATALOGUES[owner][name].type
            case "property", _ if (
                owner in _WITH_PROPERTIES and len(self._properties.get(name, ())) < 2
            ):
                is_text = self._properties.get(name)
                return _ANY if is_text is None else types.TEXT if any(is_text) else types.NUMBER
            case "input", "sample" if name in self._inputs:
                return types.TEXT if self._inputs[name] == "text" else types.NUMBER
            case "mz", "tune" if name.isascii() and name.isdigit() and len(name) < 7:
                return types.PERCENT
            case "member", "analyte":
                return types.TRUTH
            case "passed" | "failed", _ if self._rules.get(name) == owner:
                return types.TRUTH
        return None


def _fit(given: list[Type], kinds: list[str]) -> bool:
    return len(given) == len(kinds) and all(
        one.kind == kind or (one is _ANY and kind == "number")
        for one, kind in zip(given, kinds, strict=True)
    )


def _alike(given: list[Type]) -> bool:
    return any(_fit(given, [kind] * len(given)) for kind in _PLAIN)


def _called(name: str, given: list[Type]) -> Type | None:
    function = FUNCTIONS.get(name)
    if not function or not function.least <= len(given) <= function.most:
        return None
    if name == "known":
        return types.TRUTH
    if name == "if":
        are_alike = _alike(given[1:]) or _fit(given[1:], ["range", "range"])
        return given[1] if given[0].kind == "truth" and are_alike else None
    if name == "round":
        rounded = given[0] if given[0].kind == "range" else types.NUMBER
        return rounded if _fit(given, [rounded.kind, "number"]) else None
    is_plain = name in ("abs", "min", "max", "sqrt", "log10")
    return types.NUMBER if is_plain and _fit(given, ["number"] * len(given)) else None
