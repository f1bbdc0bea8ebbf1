"""A checked expression, as a tree that the engine walks. Nothing in it is ever run as code."""

from collections.abc import Iterator
from typing import Literal

from methodc.plan.base import Amount, Frozen

Operator = Literal[
    "number",  # amount
    "text",  # name
    "truth",  # name is "true" or "false"
    "self",  # the thing that the rule is looking at
    "fact",  # name, of args[0]
    "property",  # name, of the analyte args[0]
    "input",  # name, of the sample args[0]
    "mz",  # the abundance of the mass called name, in the tune args[0]
    "limit",  # name
    "member",  # whether the analyte args[0] is one of names; name is the set as written
    "passed",  # the rule called name, on args[0]
    "failed",
    "call",  # name(args)
    "over",  # name(collection, expression in the scope of its items)
    "list",
    "..",
    "±",
    "+",
    "-",
    "*",
    "/",
    "^",
    "negate",
    "<",
    "<=",
    ">",
    ">=",
    "==",
    "!=",
    "in",
    "and",
    "or",
    "not",
]


class Expression(Frozen):
    op: Operator
    args: tuple["Expression", ...] = ()
    name: str = ""
    names: tuple[str, ...] = ()
    amount: Amount | None = None

    @property
    def collection_depth(self) -> int:
        """How many functions over collections stand inside one another."""
        return (self.op == "over") + max((a.collection_depth for a in self.args), default=0)

    @property
    def is_any(self) -> bool:
        return (self.op, self.name) == ("over", "any")

    def walk(self) -> Iterator["Expression"]:
        yield self
        for argument in self.args:
            yield from argument.walk()
