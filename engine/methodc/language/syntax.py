"""The syntax tree. Every node knows where it was written."""

from dataclasses import dataclass

from methodc.language.source import SourceSpan


@dataclass(frozen=True, slots=True)
class Node:
    span: SourceSpan


@dataclass(frozen=True, slots=True)
class Name(Node):
    text: str


@dataclass(frozen=True, slots=True)
class Text(Node):
    text: str


@dataclass(frozen=True, slots=True)
class Number(Node):
    value: float
    digits: str
    unit: str  # as written, or empty


@dataclass(frozen=True, slots=True)
class Abundance(Node):
    mass: Number
    abundance: Number


@dataclass(frozen=True, slots=True)
class Attribute(Node):
    owner: Node
    name: Name


@dataclass(frozen=True, slots=True)
class Call(Node):
    function: Name
    arguments: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Unary(Node):
    operator: str
    operand: Node


@dataclass(frozen=True, slots=True)
class Binary(Node):
    operator: str  # in its plain spelling; also "..", "±" and "->"
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Listed(Node):
    items: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Broken(Node):
    """A statement or value whose syntax error has been reported."""


@dataclass(frozen=True, slots=True)
class Entry(Node):
    key: Name
    name: Name | None
    values: tuple[Node, ...]

    @property
    def value_span(self) -> SourceSpan:
        return self.values[0].span.to(self.values[-1].span)


@dataclass(frozen=True, slots=True)
class Block(Node):
    kind: Name
    name: Name | None
    label: Text | None
    body: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Amend(Node):
    block: Block


@dataclass(frozen=True, slots=True)
class Use(Node):
    target: Name | Text  # a dotted library name, or a path


@dataclass(frozen=True, slots=True)
class Drop(Node):
    kind: Name
    names: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class File(Node):
    body: tuple[Node, ...]
    comments: tuple[SourceSpan, ...]
