"""Facts of one injection, and of the whole batch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from methodc.results.samples import SAMPLE_TYPES, Sample
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact

if TYPE_CHECKING:
    from methodc.rules.index import BatchIndex


class SampleFacts(Scope):
    """One injection. The method's `input`s are facts too. A flag goes on all its results."""

    def __init__(self, index: BatchIndex, sample: Sample, position: int) -> None:
        self.index, self.record, self.sample_name = index, sample, sample.name
        self.position = position

    @fact(types.TEXT)
    def name(self) -> str:
        """Its name."""
        return self.sample_name

    @fact(types.one_of(*SAMPLE_TYPES))
    def type(self) -> str:
        """Its type in the sequence."""
        return self.record.type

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

    @fact(types.thing("sample"))
    def parent(self) -> Scope | None:
        """The sample that its `parent` column names."""
        return self.index.samples.get(self.record.parent or "")

    @fact(types.collection("result"))
    def results(self) -> Sequence[Scope]:
        """Its results."""
        return self.index.of_sample("result", self.sample_name)

    @fact(types.collection("standard"))
    def standards(self) -> Sequence[Scope]:
        """Its standards."""
        return self.index.of_sample("standard", self.sample_name)


class BatchFacts(Scope):
    """The whole batch. A flag goes on all its results."""

    def __init__(self, index: BatchIndex) -> None:
        self.index = index

    @fact(types.collection("sample"))
    def samples(self) -> Sequence[Scope]:
        """Its injections, of every type."""
        return self.index.things("sample")

    @fact(types.collection("calibration"))
    def calibrations(self) -> Sequence[Scope]:
        """Its curves."""
        return self.index.things("calibration")

    @fact(types.collection("result"))
    def results(self) -> Sequence[Scope]:
        """The results of all its injections."""
        return self.index.things("result")
