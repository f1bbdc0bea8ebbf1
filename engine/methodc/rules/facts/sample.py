"""Facts of one injection, and of the whole batch."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from methodc.results.samples import ROLES, SAMPLE_TYPES, Sample
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact, hours_between
from methodc.rules.facts.reach import SampleReachFacts
from methodc.rules.facts.result import results_of
from methodc.rules.facts.run_order import RunOrderFacts

if TYPE_CHECKING:
    from methodc.rules.facts.records import BatchRecords


class SampleFacts(SampleReachFacts, RunOrderFacts):
    """One injection. The method's `input`s are facts too. A flag goes on all its results."""

    def __init__(self, index: BatchRecords[Scope], sample: Sample) -> None:
        self.index, self.record, self.sample_name = index, sample, sample.name

    def _of(self, sample: Sample | None) -> Scope | None:
        return self.index.samples[sample.name] if sample else None

    def _hours_since(self, start: datetime | None) -> float | None:
        return hours_between(start, self.record.acquired_at)

    @fact(types.TEXT)
    def name(self) -> str:
        """Its name."""
        return self.sample_name

    @fact(types.one_of(*SAMPLE_TYPES))
    def type(self) -> str:
        """Its type in the sequence."""
        return self.record.type

    @fact(types.one_of(*ROLES))
    def role(self) -> str:
        """Its type, with the [kinds of blank, spike and check](rules.md#roles) told apart."""
        return self.record.role or self.record.type

    @fact(types.TRUTH)
    def is_extract(self) -> bool:
        """Whether it is anything but a calibration run, check, tune or solvent blank."""
        return self.record.is_extract

    @fact(types.TEXT)
    def level(self) -> str:
        """The name of its level, or "" if it has none."""
        return self.record.level or ""

    @fact(types.TRUTH)
    def readable(self) -> bool:
        """Whether its run could be read."""
        return not self.record.error

    @fact(types.NUMBER)
    def dilution(self) -> float:
        """Its dilution factor; 1 if none is given."""
        return self.record.dilution or 1

    @fact(types.PERCENT)
    def moisture(self) -> float | None:
        """The share of its wet weight that is water."""
        return None if self.record.moisture is None else 100 * self.record.moisture

    @fact(types.thing("sample"), missing="the sequence gives it no parent")
    def parent(self) -> Scope | None:
        """The sample that its `parent` column names."""
        return self.index.samples.get(self.record.parent or "")

    @fact(types.thing("sample"), missing="no check standard comes before it")
    def check(self) -> Scope | None:
        """The latest check before it, unless a calibration run has come since."""
        rounds = self.index.order.checks_before[self.sample_name]
        return self._of(rounds[0][0] if rounds else None)

    @fact(types.thing("sample"), missing="no check standard comes after it")
    def next_check(self) -> Scope | None:
        """The first check after it."""
        rounds = self.index.order.checks_after[self.sample_name]
        return self._of(rounds[0][0] if rounds else None)

    @fact(types.thing("sample"), missing="no tune run comes before it")
    def tune(self) -> Scope | None:
        """The latest tune run before it."""
        return self._of(self.index.order.latest(self.sample_name, "tune"))

    @fact(types.TRUTH)
    def follows_calibration(self) -> bool:
        """Whether a calibration run of this batch comes before it, with no check between."""
        opening = self.index.order.opening(self.sample_name)
        return opening is not None and opening.type == "calibration"

    @fact(types.HOURS, missing="the injection times are not known")
    def time_since_check(self) -> float | None:
        """Since the latest check or calibration run of this batch was injected."""
        opening = self.index.order.opening(self.sample_name)
        return self._hours_since(opening.acquired_at if opening else None)

    @fact(types.HOURS, missing="the injection times are not known")
    def time_since_calibration(self) -> float | None:
        """Since the last calibration run before it, or else since the saved calibration."""
        if own := self.index.order.latest(self.sample_name, "calibration"):
            return self._hours_since(own.acquired_at)
        saved = (curve.saved.calibrated_at for curve in self.index.batch.curves if curve.saved)
        return self._hours_since(next(saved, None))

    @fact(types.collection("sample"))
    def prepared_with(self) -> Sequence[Scope]:
        """The injections with the same `prep_batch`, or likewise with none; itself too."""
        samples = self.index.order.prepared_in(self.record.prep_batch)
        return [self.index.samples[sample.name] for sample in samples]

    @fact(types.TRUTH)
    def first_of_prep_batch(self) -> bool:
        """Whether it is the first of type `sample` among those, for a rule to apply once."""
        samples = self.index.order.prepared_in(self.record.prep_batch)
        return next((s for s in samples if s.type == "sample"), None) is self.record

    @fact(types.TRUTH)
    def is_relied_on(self) -> bool:
        """Whether it is a check that governs an extract: not a closing one, nor one repeated."""
        order, own, asked = self.index.order, self.sample_name, set()
        for later in order.samples[self.index.places[own] + 1 :]:
            rounds = order.checks_before[later.name]
            if later.is_extract and id(rounds) not in asked:
                asked.add(id(rounds))
                keys = ((later.name, name) for name in self.index.analytes)
                results = filter(None, map(results_of(self.index).get, keys))
                checks = (check.sample_name for result in results for check in result.checks())
                if (rounds and rounds[0][0].name == own) or own in checks:
                    return True
        return False

    @fact(types.collection("tune"))
    def tunes(self) -> Sequence[Scope]:
        """The tuning compounds in it, if it is a tune run."""
        return self.index.of_sample("tune", self.sample_name)

    @fact(types.collection("result"))
    def results(self) -> Sequence[Scope]:
        """Its results."""
        return self.index.of_sample("result", self.sample_name)

    @fact(types.collection("result"))
    def level_results(self) -> Sequence[Scope]:
        """Its results for the native analytes that its level holds."""
        rows = self.index.rows[self.sample_name]
        return [
            result
            for result in self.results()
            if rows[result.target_name].expected
            and self.index.method.target[result.target_name].amount is None
        ]

    @fact(types.collection("standard"))
    def standards(self) -> Sequence[Scope]:
        """Its standards."""
        return self.index.of_sample("standard", self.sample_name)


class BatchFacts(Scope):
    """The whole batch. A flag goes on all its results."""

    def __init__(self, index: BatchRecords[Scope]) -> None:
        self.index = index

    @fact(types.collection("sample"))
    def samples(self) -> Sequence[Scope]:
        """Its injections, of every type."""
        return self.index.things("sample")

    @fact(types.collection("calibration"))
    def calibrations(self) -> Sequence[Scope]:
        """Its curves."""
        return self.index.things("calibration")

    @fact(types.collection("calibration"))
    def native_calibrations(self) -> Sequence[Scope]:
        """Its curves, without those of standards and surrogates."""
        targets = self.index.method.target
        return [curve for curve in self.calibrations() if not targets[curve.target_name].amount]

    @fact(types.collection("result"))
    def results(self) -> Sequence[Scope]:
        """The results of all its injections."""
        return self.index.things("result")
