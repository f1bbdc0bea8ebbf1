"""Gives each part of an expression its type."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from methodc.language import syntax
from methodc.language.diagnostics import AlreadyReported, Mistake, TooComplex
from methodc.language.expressions.functions import check_call
from methodc.language.expressions.operators import Typed, alike, comparable, product, raised
from methodc.language.expressions.vocabulary import Vocabulary, type_of_amount
from methodc.language.source import SourceSpan
from methodc.language.values.basic import out_of_range, refuse_decimal_comma
from methodc.language.values.quantities import amount_of, ends_of, refuse_dash, refuse_reversed
from methodc.language.values.references import ROW_KINDS, is_dropped
from methodc.plan.expression import Expression
from methodc.rules import types
from methodc.rules.facts.scopes import RULE_SCOPES, SCOPES
from methodc.rules.types import Type
from methodc.wording import closest, listing

MOST_NAMES_LISTED = 500_000


def _node(op: Any, type: Type, span: SourceSpan, *arguments: Typed, **fields: Any) -> Typed:
    return Typed(
        Expression(op=op, args=tuple(a.expression for a in arguments), **fields), type, span
    )


class Checker:
    def __init__(self, vocabulary: Vocabulary, scope: str) -> None:
        self.vocabulary = vocabulary
        self.scope = scope

    def within(self, scope: str) -> "Checker":
        return Checker(self.vocabulary, scope)

    def itself(self, span: SourceSpan) -> Typed:
        return _node("self", types.thing(self.scope), span)

    def condition(self, node: syntax.Node) -> Expression:
        return self.check(node).expect("truth").expression

    def check_all(self, nodes: Iterable[syntax.Node]) -> list[Typed]:
        """Checks several expressions, and reports a mistake in each, not only in the first."""
        checked, wanted = [], list(nodes)
        for node in wanted:
            with self.vocabulary.context.diagnostics.collecting():
                checked.append(self.check(node))
        if len(checked) != len(wanted):
            raise AlreadyReported
        return checked

    def check(self, node: syntax.Node) -> Typed:
        match node:
            case syntax.Number():
                amount = amount_of(node)
                return _node("number", type_of_amount(amount), node.span, amount=amount)
            case syntax.Text():
                return _node("text", types.TEXT, node.span, name=node.text)
            case syntax.Name() if node.text.lower() in ("true", "false"):
                return _node("truth", types.TRUTH, node.span, name=node.text.lower())
            case syntax.Name():
                return self._fact(self.itself(node.span), node, node.span)
            case syntax.Attribute(owner=syntax.Name(text="limits")):
                return _node(
                    "limit", self.vocabulary.limit(node.name), node.span, name=node.name.text
                )
            case syntax.Attribute():
                return self._fact(self.check(node.owner), node.name, node.span)
            case syntax.Listed():
                refuse_decimal_comma(node.items)
            case syntax.Call():
                return check_call(self, node)
            case syntax.Unary(operator="not"):
                return _node(
                    "not", types.TRUTH, node.span, self.check(node.operand).expect("truth")
                )
            case syntax.Unary():
                operand = self.check(node.operand).expect("number")
                return (
                    operand
                    if node.operator == "+"
                    else _node("negate", operand.type, node.span, operand)
                )
            case syntax.Binary(operator="in" | "==" | "!="):
                return self._equality(node)
            case syntax.Binary(operator=".." | "±"):
                return self._range(node)
            case syntax.Binary() if node.operator != "->":
                return self._binary(node)
        message = "this cannot be part of a calculation"
        raise Mistake("wrong-type", message, node.span, "use facts, limits, numbers and operators")

    def _fact(self, owner: Typed, name: syntax.Name, span: SourceSpan) -> Typed:
        if owner.type.kind != "thing":
            message = f"`{owner.span.text}` is {owner.type.describe()}, and has no facts"
            raise Mistake("wrong-type", message, name.span, f"remove .{name.text}")
        scope, vocabulary = owner.type.scope, self.vocabulary
        facts = SCOPES[scope].catalogue
        if scope == "sample" and name.text in vocabulary.inputs:
            return _node("input", vocabulary.inputs[name.text], span, owner, name=name.text)
        if fact := facts.get(name.text):
            return _node("fact", vocabulary.refined(fact.type), span, owner, name=name.text)
        if name.text == scope and owner.expression.op == "self":
            return replace(owner, span=span)  # `sample.type` reads well in a rule on samples too
        extra = vocabulary.property_names() if scope == "analyte" else []
        if name.text in extra:
            return _node("property", vocabulary.property(name), span, owner, name=name.text)
        if scope == "sample" and vocabulary.names.kind_of(name.text) == "input":
            raise AlreadyReported
        if scope in ("analyte", "sample") and vocabulary.names.may_be_hidden(name.text):
            raise AlreadyReported
        known = [*facts, *extra, *(vocabulary.inputs if scope == "sample" else ())]
        message = f"{'an' if scope[0] in 'aeiou' else 'a'} {scope} has no fact called `{name.text}`"
        raise Mistake("unknown-fact", message, name.span, self._help_for(name.text, scope, known))

    def _help_for(self, word: str, scope: str, known: list[str]) -> str:
        for link in SCOPES[scope].catalogue.values():
            if link.name in SCOPES and word in SCOPES[link.name].catalogue:
                return f"did you mean `{link.name}.{word}`?"
        single = self.vocabulary.names.single
        if "limits" in single and word in single["limits"].entries:
            return f"did you mean `limits.{word}`?"
        if word in self.vocabulary.property_names():
            return f"did you mean `analyte.{word}`?"
        if word in self.vocabulary.inputs:
            return f"did you mean `sample.{word}`?"
        if homes := [f"each = {other}" for other in RULE_SCOPES if word in SCOPES[other].catalogue]:
            return f"it is a fact of rules with {listing(homes, 'or')}"
        near = closest(word, [*known, "limits"])
        return f"did you mean `{near}`?" if near else f"its facts are {listing(known, most=60)}"

    def _binary(self, node: syntax.Binary) -> Typed:
        left, right = self.check_all((node.left, node.right))
        operator = node.operator
        if operator in ("and", "or"):
            type = left.expect("truth").type
            right.expect("truth")
        elif operator in ("+", "-"):
            verb = "be added to" if operator == "+" else "be combined with"
            type = alike(left.expect("number"), right.expect("number"), verb)
        elif operator in ("*", "/"):
            power = 1 if operator == "*" else -1
            type = product(left.expect("number").type, right.expect("number").type, power)
        elif operator == "^":
            type = raised(left.expect("number"), right.expect("number"))
        else:
            type = comparable(left, right, operator)
        return _node(operator, type, node.span, left, right)

    def _range(self, node: syntax.Binary) -> Typed:
        ends = ends_of(node) if node.operator == ".." else (node.left, node.right)
        first, second = (end.expect("number") for end in self.check_all(ends))
        if node.operator == "±" and isinstance(node.right, syntax.Number) and node.right.value < 0:
            raise out_of_range(
                second.span, "a tolerance cannot be negative", "remove the minus sign"
            )
        if node.operator == "±" and second.type.unit == "%" and first.type.unit != "%":
            return _node("±", replace(first.type, kind="range"), node.span, first, second, name="%")
        type = replace(alike(first, second, "make a range with"), kind="range")
        low, high = first.expression.amount, second.expression.amount
        if node.operator == ".." and low and high and low.dimension == high.dimension:
            refuse_reversed(node, low.to(high.unit), high.value)
        return _node(node.operator, type, node.span, first, second)

    def _equality(self, node: syntax.Binary) -> Typed:
        left = self.check(node.left)
        listed = node.right.items if isinstance(node.right, syntax.Listed) else (node.right,)
        refuse_decimal_comma(listed)
        if left.type == types.thing("analyte"):
            member = self._membership(left, listed, node.span)
            return _node("not", types.TRUTH, node.span, member) if node.operator == "!=" else member
        if left.type.kind == "text":
            self._refuse_unquoted(left, listed)
        if node.operator != "in":
            return self._binary(node)
        if len(listed) > 1 or left.type.kind == "text":
            items = self.check_all(listed)
            for item in items:
                comparable(left, item, "==")
            return _node(
                "in", types.TRUTH, node.span, left, _node("list", left.type, node.span, *items)
            )
        refuse_dash(node.right)
        bounds = self.check(node.right).expect("range")
        alike(left.expect("number"), bounds, "be compared with")
        return _node("in", types.TRUTH, node.span, left, bounds)

    @staticmethod
    def _refuse_unquoted(left: Typed, listed: tuple[syntax.Node, ...]) -> None:
        bare = [n for n in listed if isinstance(n, syntax.Name) and n.text in left.type.choices]
        if bare:
            help = "write " + ", ".join(f'"{word.text}"' for word in bare)
            raise Mistake("wrong-type", "text goes in quotes", bare[0].span.to(bare[-1].span), help)

    def _membership(
        self, analyte: Typed, listed: tuple[syntax.Node, ...], span: SourceSpan
    ) -> Typed:
        names = self.vocabulary.names
        members: set[str] = set()
        written = []
        for item in listed:
            if not isinstance(item, syntax.Name | syntax.Text):
                message = "the name of a target or group is needed here"
                raise Mistake("wrong-type", message, item.span, "write analyte in some_group")
            name = syntax.Name(item.span, item.text)
            written.append(name.text)
            if not is_dropped(name, names):
                members.update(names.with_members(names.members(names.resolve(name, ROW_KINDS))))
        self.vocabulary.names_listed += len(members)
        if self.vocabulary.names_listed > MOST_NAMES_LISTED:
            raise TooComplex(f"expressions list more than {MOST_NAMES_LISTED:,} targets", span)
        fields = {"name": ", ".join(written), "names": tuple(sorted(members))}
        return _node("member", types.TRUTH, span, analyte, **fields)
