"""Facts of a quantified result, and of an internal standard."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, cast

from methodc.results.samples import Sample
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact
from methodc.rules.facts.ion import PeakWithIons
from methodc.rules.facts.peak import RowFacts
from methodc.rules.facts.reach import ResultReachFacts
from methodc.rules.facts.run_order import ShiftFacts
from methodc.rules.order import Rounds
from methodc.rules.quantity import Quantity, quantity_or_none

if TYPE_CHECKING:
    from methodc.rules.facts.records import BatchRecords

_STANDARDS = ("calibration", "check")
_UNKNOWNS = ("sample", "duplicate", "replicate")  # the roles whose results are reported


class StandardFacts(PeakWithIons):
    """One `standard` in one injection. A flag goes on it and on what is measured against it."""

    @fact(types.thing("result"), missing="it is measured against no other standard")
    def as_result(self) -> Scope | None:
        """Its own result, with its recovery, if it has `against`."""
        return self.index.results.get((self.sample_name, self.target_name))


class TotalFacts(RowFacts):
    """One `total` in one injection. It also inherits the flags of the results in it."""

    @fact(types.Type("number", dimension=None), missing="the total could not be worked out")
    def result(self) -> Quantity | None:
        """The sum. 0 if it has only non-detects that count as zero."""
        if self.record.terms and self.record.result is None:
            return Quantity.of(0)
        return quantity_or_none(self.record.result, self.record.result_unit)


class ResultFacts(ResultReachFacts, ShiftFacts):
    """One measured target in one injection; a standard only if it has `against`."""

    @fact(types.IN_SOLUTION, missing="it has no concentration")
    def concentration(self) -> Quantity | None:
        """In the injected solution."""
        return quantity_or_none(self.record.concentration, self.record.unit)

    @fact(types.IN_SAMPLE, missing="it has no result")
    def result(self) -> Quantity | None:
        """In the original sample."""
        return quantity_or_none(self.record.result, self.record.result_unit)

    @fact(types.IN_SAMPLE, missing="it has no peak with a concentration")
    def maximum_result(self) -> Quantity | None:
        """Its `result`, or what an unconfirmed peak would be if all of it were the target."""
        return quantity_or_none(self.record.maximum_result, self.record.result_unit)

    @fact(types.IN_SOLUTION, missing="its level does not hold it")
    def expected(self) -> Quantity | None:
        """What its level or `amount` put into the injected solution."""
        return quantity_or_none(self.record.expected, (self.target and self.target.unit) or "")

    @fact(
        types.PERCENT,
        missing="its recovery rests on a peak that has no result",
    )
    def recovery(self) -> float | None:
        """Found over expected, less a spike's parent. 0 % if it was put in and not detected."""
        if self.record.expected and self.record.status == "not_detected":
            return 0
        return self.record.recovery

    @fact(types.IN_SAMPLE, missing="it has no uncertainty")
    def uncertainty(self) -> Quantity | None:
        """The standard uncertainty of `result`."""
        return quantity_or_none(self.record.uncertainty, self.record.result_unit)

    @fact(types.IN_SAMPLE)
    def detection_limit(self) -> Quantity | None:
        """Declared, or from this run's noise; scaled to the original sample."""
        return quantity_or_none(self.record.detection_limit, self.record.result_unit)

    @fact(types.IN_SAMPLE, missing="it has neither a reporting limit nor a curve")
    def reporting_limit(self) -> Quantity | None:
        """Declared, or the lowest level; scaled to the original sample."""
        return quantity_or_none(self.record.reporting_limit, self.record.result_unit)

    @fact(types.PERCENT, missing="it and its parent do not both have a result in a like unit")
    def rpd(self) -> float | None:
        """For a duplicate, its difference from its parent over their mean."""
        return self.record.rpd

    def _in(self, samples: Iterable[Sample]) -> list[ResultFacts]:
        return [results_of(self.index)[sample.name, self.target_name] for sample in samples]

    def _nearest(self, rounds: Rounds) -> list[ResultFacts]:
        """Gives its result in the nearest check of each level, in the nearest round that has it."""
        known, key = self.index.nearest_checks, (id(rounds), self.target_name)
        if key not in known:
            known[key] = self._search(rounds)
        return cast("list[ResultFacts]", known[key])

    def _search(self, rounds: Rounds) -> list[ResultFacts]:
        results, lender = results_of(self.index), self.target and self.target.response
        for checks in rounds:
            by_level: dict[str | None, ResultFacts] = {}
            for check in (check for check in checks if check.role != "second_source"):
                found = results[check.name, self.target_name]
                if lender and not found.record.expected:
                    found = results.get((check.name, lender), found)
                if found.record.expected:
                    by_level.setdefault(check.level, found)
            if by_level:
                return list(by_level.values())
        return []

    def _second_sources(self) -> Iterable[ResultFacts]:
        """Gives its result in the last second-source check of each level, for its curve."""
        if not self.index.second_sources or self.injection.type in _STANDARDS:
            return ()
        name, calibration_set = self.index.batch.curve_key(self.record)
        by_level = {}
        for check in self.index.second_sources:
            found = results_of(self.index)[check.name, self.target_name]
            if not found.record.expected:
                found = results_of(self.index).get((check.name, name), found)
            if found.record.expected and found.record.calibration_set == calibration_set:
                by_level[check.level] = found
        return by_level.values()

    def _prepared_with(self, type: str) -> Sequence[ResultFacts]:
        own = self.injection
        found = cast(
            "Sequence[ResultFacts]",
            self.index.controls(own.blanks if type == "blank" else own.spikes, self.target_name),
        )
        return found if own.type == "sample" else [other for other in found if other is not self]

    @fact(types.thing("result"), missing="the sequence gives it no parent")
    def parent(self) -> Scope | None:
        """Its result in the parent sample."""
        parent = self.injection.parent
        return self.index.results.get((parent or "", self.target_name))

    @fact(types.collection("result"))
    def children(self) -> Sequence[Scope]:
        """Its results in this sample's spikes, spike duplicates, duplicates and replicates."""
        return self._in(self.index.order.children(self.sample_name))

    @fact(types.collection("result"))
    def checks(self) -> Sequence[Scope]:
        """Its results in the [checks that govern it](rules.md#what-governs-a-sample)."""
        return [
            *self._nearest(self.index.order.checks_before[self.sample_name]),
            *self._second_sources(),
        ]

    @fact(types.collection("result"))
    def next_checks(self) -> Sequence[Scope]:
        """Likewise, in the checks that close its bracket."""
        return self._nearest(self.index.order.checks_after[self.sample_name])

    @fact(types.thing("result"), missing="no check standard before it holds it")
    def check(self) -> Scope | None:
        """The latest of `checks`."""
        return next(iter(self.checks()), None)

    @fact(types.thing("result"), missing="no check standard after it holds it")
    def next_check(self) -> Scope | None:
        """The first of `next_checks`."""
        return next(iter(self.next_checks()), None)

    @fact(types.collection("result"))
    def blanks(self) -> Sequence[Scope]:
        """Its results in the blanks of its `prep_batch`."""
        return self._prepared_with("blank")

    @fact(types.thing("result"), missing="no blank governs it")
    def blank(self) -> Scope | None:
        """The worst of those: one that could not be measured, or else the highest."""
        return max(
            self._prepared_with("blank"),
            key=lambda blank: (blank.detected() is None, _in_extract(blank)),
            default=None,
        )

    @fact(types.NUMBER, missing="it or its blank has no result")
    def times_blank(self) -> float | None:
        """The amount in its extract over the most that was detected in a blank's. Dilutions
        count, and extract volumes where both have one."""
        if self.record.concentration is None:
            return None
        own = self.injection.extract_volume
        ratios = []
        for blank in self._prepared_with("blank"):
            if blank.detected() and blank.record.concentration:
                other = blank.injection.extract_volume
                volumes = own.to(other.unit) / other.value if own and other else 1
                ratios.append(volumes * _in_extract(self) / _in_extract(blank))
        return min(ratios, default=None)

    @fact(types.collection("result"))
    def spikes(self) -> Sequence[Scope]:
        """Its results in the spikes of its `prep_batch`, and their duplicates."""
        return self._prepared_with("spike")

    @fact(types.collection("result"))
    def governed(self) -> Sequence[Scope]:
        """Of a blank or spike: its results in the samples, duplicates and replicates that have it
        among their `blanks` or `spikes`."""
        names = (s.name for s in self.index.batch.samples if (s.role or s.type) in _UNKNOWNS)
        results = (results_of(self.index)[name, self.target_name] for name in names)
        return [result for result in results if self in (*result.blanks(), *result.spikes())]

    @fact(types.one_of("calibrated", "borrowed", "estimated"), missing="it has no calibration")
    def basis(self) -> str | None:
        """Where its response came from."""
        return self.record.basis

    @fact(types.thing("calibration"), missing="it has no calibration")
    def calibration(self) -> Scope | None:
        """The curve that it is read from."""
        return self.index.calibrations.get(self.index.batch.curve_key(self.record))


def results_of(index: BatchRecords[Scope]) -> Mapping[tuple[str, str], ResultFacts]:
    """Gives the index's results with their own type, which the index cannot name."""
    return cast("Mapping[tuple[str, str], ResultFacts]", index.results)


def _in_extract(result: ResultFacts) -> float:
    dilution = result.injection.dilution or 1
    return (result.record.concentration or 0) * dilution
