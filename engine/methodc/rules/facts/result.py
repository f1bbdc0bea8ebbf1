"""Facts of a quantified result, and of an internal standard."""

from __future__ import annotations

from methodc.rules import types
from methodc.rules.facts.base import Scope, fact
from methodc.rules.facts.peak import PeakFacts
from methodc.rules.quantity import Quantity, quantity_or_none


class StandardFacts(PeakFacts):
    """One `standard` in one injection. A flag goes on it and on what is measured against it."""


class ResultFacts(PeakFacts):
    """One measured target in one injection; a standard only if it has `against`."""

    @fact(types.IN_SOLUTION)
    def concentration(self) -> Quantity | None:
        """In the injected solution."""
        return quantity_or_none(self.record.concentration, self.record.unit)

    @fact(types.IN_SAMPLE)
    def result(self) -> Quantity | None:
        """In the original sample."""
        return quantity_or_none(self.record.result, self.record.result_unit)

    @fact(types.IN_SOLUTION)
    def expected(self) -> Quantity | None:
        """What its level or `amount` put into the injected solution."""
        return quantity_or_none(self.record.expected, (self.target and self.target.unit) or "")

    @fact(types.PERCENT)
    def recovery(self) -> float | None:
        """Found over expected, less a spike's parent. 0 % if it was put in and not detected."""
        if self.record.expected and self.record.status == "not_detected":
            return 0
        return self.record.recovery

    @fact(types.one_of("calibrated", "borrowed", "estimated"))
    def basis(self) -> str | None:
        """Where its response came from."""
        return self.record.basis

    @fact(types.thing("calibration"))
    def calibration(self) -> Scope | None:
        """The curve that it is read from."""
        return self.index.calibrations.get(
            (self.target and self.target.response) or self.target_name
        )
