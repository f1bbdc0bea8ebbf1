"""What must hold of a batch."""

from collections.abc import Iterator
from typing import Literal

from methodc.plan.base import Frozen
from methodc.plan.expression import Expression


class Rule(Frozen):
    name: str
    label: str
    each: str
    over: tuple[str, ...] | None = None  # the targets that it is limited to
    when: Expression | None = None
    require: Expression
    otherwise: Literal["warn", "fail"] | None = None
    flag: str | None = None
    source: str = ""
    identifies: bool = False  # a peak that breaks it is not confirmed
    problem: str = ""  # what has happened when it is broken
    shows: tuple[Expression, ...] = ()  # words and figures, which are joined into a sentence
    advice: str = ""

    def nodes(self) -> Iterator[Expression]:
        for expression in (self.when, self.require):
            if expression:
                yield from expression.walk()

    def rules_used(self) -> set[str]:
        nodes = (*self.nodes(), *(node for part in self.shows for node in part.walk()))
        return {node.name for node in nodes if node.op in ("passed", "failed")}
