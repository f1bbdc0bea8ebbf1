"""Facts of a target as the method declares it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from methodc.rules import types
from methodc.rules.facts.base import Scope, fact

if TYPE_CHECKING:
    from methodc.rules.facts.records import BatchRecords


class AnalyteFacts(Scope):
    """A target as the method declares it. Its `property` values are facts too."""

    has_target = has_properties = True

    def __init__(self, index: BatchRecords[Scope], name: str) -> None:
        self.index, self.target_name = index, name
        self.declared = index.method.target[name]

    @fact(types.TEXT)
    def name(self) -> str:
        """Its name in the method."""
        return self.target_name

    @fact(types.TRUTH)
    def is_standard(self) -> bool:
        """Whether it is declared as a `standard`."""
        return self.declared.kind == "standard"

    @fact(types.TRUTH)
    def is_surrogate(self) -> bool:
        """Whether it is an analyte with a known `amount`."""
        return self.declared.kind == "analyte" and self.declared.amount is not None

    @fact(types.TRUTH)
    def is_native(self) -> bool:
        """Whether it is neither a standard nor a surrogate."""
        return self.declared.amount is None

    @fact(types.TRUTH)
    def has_model(self) -> bool:
        """Whether it names a response model, in `estimate` or `response`."""
        return self.declared.estimate is not None
