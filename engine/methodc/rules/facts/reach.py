"""Facts that lead from a QC injection to what it vouches for, and to the injections just before."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from methodc.results.samples import Sample
from methodc.rules import arithmetic, types
from methodc.rules.facts.base import Scope, fact, hours_between
from methodc.rules.facts.ion import PeakWithIons
from methodc.rules.quantity import Quantity, Range

_NO_STANDARD = "no check or calibration run comes before it"


class SampleReachFacts(Scope):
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
        for sample in reversed(self.index.order.samples[: self.index.places[self.sample_name]]):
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
        now = self.injection.acquired_at
        then = self._opening.acquired_at if self._opening else None
        return hours_between(then, now)


class ResultReachFacts(PeakWithIons):
    @fact(types.thing("result"), missing="it is in the first injection")
    def just_before(self) -> Scope | None:
        """Its result in the injection just before."""
        place = self.index.places[self.sample_name]
        name = self.index.order.samples[place - 1].name if place else ""
        return self.index.results.get((name, self.target_name))

    @fact(types.TRUTH)
    def diluted_out(self) -> bool:
        """Whether dilution took its `amount` down to the least that can be measured: its declared
        `reporting_limit`, the lowest of several levels, or else the analytes' lowest level."""
        target, expected = self.target, self.record.expected
        dilution = self.injection.dilution or 1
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
