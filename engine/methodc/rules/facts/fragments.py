"""Facts of a result that an `interference` corrects. They are missing for any other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from methodc.doubts.catalogue.unmixing import NO_TRACES
from methodc.plan.method import Method
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.peak import PeakFacts

if TYPE_CHECKING:
    from methodc.results.batch import BatchResult, Result


def fragment_measure(result: Result, name: str) -> float | None:
    measures = result.measurement.measures if result.measurement else ()
    return next((each.value for each in measures if each.name == name), None)


def is_corrected(method: Method, result: Result) -> bool | None:
    """None if no correction is declared, or there is nothing to correct."""
    is_listed = any(result.analyte in each.targets for each in method.interferences)
    if not is_listed or not result.measurement:
        return None
    if result.measurement.status in ("error", "not_acquired"):
        return None
    return bool(fragment_measure(result, "corrected"))


def qualify_uncorrected(batch: BatchResult) -> None:
    """A declared correction that was not made must show, whatever rules the method has."""
    from methodc.results.batch import UNCORRECTED  # late: `check` needs no results

    for result in batch.results if batch.plan.method.interferences else ():
        if is_corrected(batch.plan.method, result) is False:
            result.qualifiers.append(UNCORRECTED)
            if fragment_measure(result, "corrected") is None:
                result.add(NO_TRACES())


class FragmentFacts(PeakFacts):
    @fact(types.TRUTH)
    def corrected(self) -> bool | None:
        """Whether its declared fragments were taken off. Missing if it has none."""
        return is_corrected(self.index.method, self.record)

    @fact(types.NUMBER)
    def uncorrected_area(self) -> float | None:
        """Its area before fragments were taken off."""
        if self.corrected() is False:
            return self.measured.area
        return fragment_measure(self.record, "uncorrected_area")

    @fact(types.PERCENT)
    def removed_share(self) -> float | None:
        """The part of `uncorrected_area` that was taken off as fragments."""
        return fragment_measure(self.record, "removed_share")
