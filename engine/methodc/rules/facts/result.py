"""Facts of a quantified result, and of an internal standard."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from methodc.results.samples import Sample
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact
from methodc.rules.facts.peak import PeakFacts, RowFacts
from methodc.rules.quantity import Quantity, quantity_or_none


class StandardFacts(PeakFacts):
    """One `standard` in one injection. A flag goes on it and on what is measured against it."""


class TotalFacts(RowFacts):
    """One `total` in one injection. It also inherits the flags of the results in it."""

    @fact(types.Type("number", dimension=None))
    def result(self) -> Quantity | None:
        """The sum. 0 if it has only non-detects that count as zero."""
        if self.record.terms and self.record.result is None:
            return Quantity.of(0)
        return quantity_or_none(self.record.result, self.record.result_unit)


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

    @fact(types.IN_SAMPLE)
    def uncertainty(self) -> Quantity | None:
        """The standard uncertainty of `result`."""
        return quantity_or_none(self.record.uncertainty, self.record.result_unit)

    @fact(types.IN_SAMPLE)
    def detection_limit(self) -> Quantity | None:
        """Declared, or from this run's noise; scaled to the original sample."""
        return quantity_or_none(self.record.detection_limit, self.record.result_unit)

    @fact(types.IN_SAMPLE)
    def reporting_limit(self) -> Quantity | None:
        """Declared, or the lowest level; scaled to the original sample."""
        return quantity_or_none(self.record.reporting_limit, self.record.result_unit)

    @fact(types.PERCENT)
    def rpd(self) -> float | None:
        """For a duplicate, its difference from its parent over their mean."""
        return self.record.rpd

    def _in(self, samples: Iterable[Sample]) -> list[ResultFacts]:
        return [self.index.results[sample.name, self.target_name] for sample in samples]

    def _first_holding(self, checks: Iterable[Sample]) -> Scope | None:
        return next((check for check in self._in(checks) if check.record.expected), None)

    def _prepared_with(self, type: str) -> list[ResultFacts]:
        own = self.index.samples[self.sample_name].record
        others = self.index.order.prepared_with(own, type)
        return self._in(sample for sample in others if sample is not own)

    @fact(types.thing("result"))
    def parent(self) -> Scope | None:
        """Its result in the parent sample."""
        parent = self.index.samples[self.sample_name].record.parent
        return self.index.results.get((parent or "", self.target_name))

    @fact(types.collection("result"))
    def children(self) -> Sequence[Scope]:
        """Its results in the spikes, duplicates and replicates whose parent this sample is."""
        return self._in(self.index.order.children(self.sample_name))

    @fact(types.thing("result"))
    def check(self) -> Scope | None:
        """Its result in the latest check before it whose level holds it."""
        return self._first_holding(self.index.order.before(self.sample_name, "check"))

    @fact(types.thing("result"))
    def next_check(self) -> Scope | None:
        """Its result in the first such check after it."""
        return self._first_holding(self.index.order.after(self.sample_name, "check"))

    @fact(types.collection("result"))
    def blanks(self) -> Sequence[Scope]:
        """Its results in the blanks of its `prep_batch`."""
        return self._prepared_with("blank")

    @fact(types.thing("result"))
    def blank(self) -> Scope | None:
        """The worst of those: one that could not be measured, or else the highest."""
        return max(
            self._prepared_with("blank"),
            key=lambda blank: (blank.detected() is None, _in_extract(blank)),
            default=None,
        )

    @fact(types.collection("result"))
    def spikes(self) -> Sequence[Scope]:
        """Its results in the spikes of its `prep_batch`."""
        return self._prepared_with("spike")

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


def _in_extract(result: ResultFacts) -> float:
    dilution = result.index.samples[result.sample_name].dilution()
    return (result.record.concentration or 0) * dilution
