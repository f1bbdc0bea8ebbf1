"""Sums over targets, and the extra columns that they and rules may need."""

from typing import Literal

from methodc.plan.base import Amount, Frozen, Span
from methodc.plan.expression import Expression
from methodc.plan.targets import Target


class Input(Frozen):
    name: str
    label: str
    type: Literal["number", "text"] = "number"
    unit: str = ""
    default: Amount | str | None = None
    allowed: Span | None = None


class Total(Target):
    kind: Literal["total"] = "total"
    over: tuple[str, ...]
    value: Expression
    non_detects: Literal["zero", "half_limit", "limit"]
    limit: Literal["detection", "reporting"] = "detection"
    unconfirmed: Literal["non_detect", "include"] = "non_detect"

    @property
    def is_measured(self) -> bool:
        return False
