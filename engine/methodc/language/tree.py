"""Builds the syntax tree from Lark's parse tree."""

import re
from dataclasses import replace
from typing import Any

from lark import Token, Tree

from methodc.language import syntax
from methodc.language.source import Source, SourceSpan
from methodc.language.syntax import Node

_NUMBER = re.compile(r"((?:\d+\.\d+|\d+|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)")
_PLAIN_OPERATORS = {
    **{"+-": "±", "+/-": "±", "→": "->", "…": ".."},
    **{"≤": "<=", "≥": ">=", "≠": "!=", "×": "*"},
}


class TreeBuilder:
    """One method for each rule of the grammar."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def build(self, tree: Tree[Token]) -> Any:
        children = [self.build(c) if isinstance(c, Tree) else c for c in tree.children]
        return getattr(self, tree.data)(*children)

    def span(self, token: Token) -> SourceSpan:
        return SourceSpan(self._source, token.start_pos or 0, token.end_pos or 0)

    def start(self, body: tuple[Node, ...]) -> tuple[Node, ...]:
        return body

    def body(self, *statements: Node) -> tuple[Node, ...]:
        return statements

    def block(
        self,
        kind: Token,
        name: Token | None,
        label: Token | None,
        _open: Token,
        body: tuple[Node, ...],
        close: Token,
    ) -> Node:
        return syntax.Block(
            self.span(kind).to(self.span(close)),
            self.name(kind),
            self.name(name) if name else None,
            self.text(label) if label else None,
            body,
        )

    def amend(self, word: Token, block: syntax.Block) -> Node:
        return syntax.Amend(self.span(word).to(block.span), block)

    def entry(self, key: Token, name: Token | None, *values: Node) -> Node:
        span = self.span(key).to(values[-1].span)
        return syntax.Entry(span, self.name(key), self.name(name) if name else None, values)

    def use(self, word: Token, *parts: Token) -> Node:
        span = self.span(parts[0]).to(self.span(parts[-1]))
        is_path = parts[0].type == "STRING"
        target = self.text(parts[0]) if is_path else syntax.Name(span, ".".join(parts))
        return syntax.Use(self.span(word).to(span), target)

    def drop(self, word: Token, kind: Token, *names: Token) -> Node:
        span = self.span(word).to(self.span(names[-1] if names else kind))
        return syntax.Drop(span, self.name(kind), tuple(map(self.name, names)))

    def broken(self, token: Token, *_block: object) -> Node:
        return syntax.Broken(self.span(token))

    broken_value = broken

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        plain = _PLAIN_OPERATORS.get(operator.value, operator.value.lower())
        return syntax.Binary(left.span.to(right.span), plain, left, right)

    def not_in(self, left: Node, _not: Token, operator: Token, right: Node) -> Node:
        inside = self.binary(left, operator, right)
        return syntax.Unary(inside.span, "not", inside)

    def unary(self, operator: Token, operand: Node) -> Node:
        span = self.span(operator).to(operand.span)
        if isinstance(operand, syntax.Number) and operator.type == "SIGN":
            value = -operand.value if operator.value == "-" else operand.value
            return replace(operand, span=span, value=value)
        return syntax.Unary(span, operator.value.lower(), operand)

    def abundance(
        self, mass: syntax.Number, _open: Token, abundance: syntax.Number, close: Token
    ) -> Node:
        return syntax.Abundance(mass.span.to(self.span(close)), mass, abundance)

    def text(self, token: Token) -> syntax.Text:
        span = self.span(token)
        return syntax.Text(span, span.text[1:-1])

    def name(self, token: Token) -> syntax.Name:
        return syntax.Name(self.span(token), token.value)

    def attribute(self, owner: Node, name: Token) -> Node:
        return syntax.Attribute(owner.span.to(self.span(name)), owner, self.name(name))

    def call(self, function: Token, _open: Token, *rest: Any) -> Node:
        span = self.span(function).to(self.span(rest[-1]))
        return syntax.Call(span, self.name(function), rest[:-1])

    def brackets(self, opening: Token, *rest: Any) -> Node:
        span = self.span(opening).to(self.span(rest[-1]))
        inner: Node = rest[0]
        return replace(inner, span=span) if len(rest) == 2 else syntax.Listed(span, rest[:-1])

    def number(self, token: Token) -> Node:
        match = _NUMBER.fullmatch(token.value)
        assert match, "the grammar's NUMBER has this form"
        return syntax.Number(self.span(token), float(match[1]), match[1], match[2])
