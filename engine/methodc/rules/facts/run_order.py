"""Facts of where an injection stands among the others."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING

from methodc.rules import types
from methodc.rules.facts.base import Scope, fact, hours_between

if TYPE_CHECKING:
    from methodc.results.samples import Sample


class RunOrderFacts(Scope):
    """Of an injection."""

    record: Sample

    def _before(self, samples: Sequence[Sample]) -> list[Scope]:
        earlier = takewhile(lambda sample: sample.name != self.sample_name, samples)
        return [self.index.samples[sample.name] for sample in earlier]

    @fact(types.collection("sample"))
    def prepared_before(self) -> Sequence[Scope]:
        """Those of `prepared_with` that were injected before it."""
        return self._before(self.index.order.prepared_in(self.record.prep_batch))

    @fact(types.thing("sample"), "nothing but blanks was injected before it")
    def previous(self) -> Scope | None:
        """The latest injection before it that is not a blank."""
        order = self.index.order
        runs = [s for s in order.samples if s.type != "blank" or s.name == self.sample_name]
        return next(reversed(self._before(runs)), None)


class ShiftFacts(Scope):
    """Of a result."""

    def check(self) -> Scope | None:
        raise NotImplementedError

    @fact(types.HOURS, "no check holds it, or the times of injection are not known")
    def check_age(self) -> float | None:
        """The time since its `check` was injected."""
        check = self.check()
        then = check.injection.acquired_at if check else None
        return hours_between(then, self.injection.acquired_at)

    @fact(types.TRUTH)
    def follows_checks(self) -> bool:
        """Whether the method gives it `response_from = check`."""
        settings = self.target.calibration if self.target else None
        return settings is not None and settings.response_from == "check"
