"""Facts that lead from a QC injection to what it vouches for, and to the injections just before."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from methodc.results.samples import Sample
from methodc.rules import arithmetic, types
from methodc.rules.facts.base import Scope, fact, hours_between
from methodc.rules.facts.peak import PeakFacts
from methodc.rules.quantity import Quantity, Range

_NO_STANDARD = "no check or calibration run comes before it"
_UNKNOWNS = ("sample", "duplicate", "replicate")  # the roles whose results are reported


class SampleReachFacts(Scope):
    @cached_property
    def place(self) -> int:
        """In the order of injection."""
        return [sample.name for sample in self.index.order.samples].index(self.sample_name)

    @cached_property
    def _opening(self) -> Sample | None:
        run = self.index.order.opening(self.sample_name)
        while run and run.role == "second_source":
            run = self.index.order.opening(run.name)
        return run

    @fact(types.collection("sample"), missing=_NO_STANDARD)
    def since_check(self) -> Sequence[Scope] | None:
        """The injections between it and the latest check or calibration run before it."""
        between: list[Scope] = []
        for sample in reversed(self.index.order.samples[: self.place]):
            if sample.type in ("check", "calibration"):
                return between[::-1]
            between.append(self.index.samples[sample.name])
        return None

    @fact(types.thing("sample"), missing=_NO_STANDARD)
    def opening(self) -> Scope | None:
        """The latest calibration run or check before it, other than a second-source check."""
        run = self._opening
        return self.index.samples[run.name] if run else None

    @fact(types.HOURS, missing="the injection times are not known")
    def time_since_opening(self) -> float | None:
        """Since its `opening` was injected."""
        now = self.index.samples[self.sample_name].record.acquired_at
        then = self._opening.acquired_at if self._opening else None
        return hours_between(then, now)

    @fact(types.TRUTH)
    def is_relied_on(self) -> bool:
        """Whether it is a check that governs an extract: not a closing one, nor one repeated."""
        index, asked = self.index, set()
        for sample in index.order.samples[self.place + 1 :]:
            later, rounds = index.samples[sample.name], id(index.order.checks_before[sample.name])
            if later.is_extract() and rounds not in asked:
                asked.add(rounds)
                results = (index.results.get((sample.name, name)) for name in index.analytes)
                checks = (check for result in results if result for check in result.checks())
                if later.check() is self or any(c.sample_name == self.sample_name for c in checks):
                    return True
        return False


class ResultReachFacts(PeakFacts):
    @fact(types.thing("result"), missing="it is in the first injection")
    def just_before(self) -> Scope | None:
        """Its result in the injection just before."""
        place = self.index.samples[self.sample_name].place
        name = self.index.order.samples[place - 1].name if place else ""
        return self.index.results.get((name, self.target_name))

    @fact(types.collection("result"))
    def governed(self) -> Sequence[Scope]:
        """Of a blank or spike: its results in the samples, duplicates and replicates that have it
        among their `blanks` or `spikes`."""
        names = (name for name, sample in self.index.samples.items() if sample.role() in _UNKNOWNS)
        results = (self.index.results[name, self.target_name] for name in names)
        return [result for result in results if self in (*result.blanks(), *result.spikes())]

    @fact(types.TRUTH)
    def diluted_out(self) -> bool:
        """Whether dilution took its `amount` down to the least that can be measured: its declared
        `reporting_limit`, the lowest of several levels, or else the analytes' lowest level."""
        target, expected = self.target, self.record.expected
        dilution = self.index.samples[self.sample_name].dilution()
        if not (target and target.amount and target.unit and expected) or dilution <= 1:
            return False
        if target.added == "after_dilution":
            return False
        least = self._least_measurable()
        return least is not None and arithmetic.contains(
            Quantity.of(expected, target.unit), Range(least._replace(base=0), least)
        )

    def _least_measurable(self) -> Quantity | None:
        target = self.target
        assert target and target.unit
        if target.reporting_limit:
            return Quantity.of_amount(target.reporting_limit)
        # A curve of one level says nothing of how low its target can be measured.
        ranges = [c for c in self.index.batch.curves if c.lowest and c.lowest != c.highest]
        own = [curve for curve in ranges if curve.analyte == target.name]
        ends = (Quantity.of(curve.lowest or 0, curve.unit) for curve in own or ranges)
        dimension = Quantity.of(1, target.unit).dimension
        return min((end for end in ends if end.dimension == dimension), default=None)
