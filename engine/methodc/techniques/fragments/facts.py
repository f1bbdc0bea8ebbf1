"""Facts of a result that an `interference` corrects. They are missing for any other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from methodc.plan.method import Method
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.result import ResultFacts

if TYPE_CHECKING:
    from methodc.results.batch import Result


def is_corrected(method: Method, result: Result) -> bool | None:
    """Says whether a result's declared fragments were taken off.

    Gives None if no correction is declared, or there is nothing to correct.
    """
    is_listed = any(result.analyte in each.targets for each in method.interferences)
    if not is_listed or not result.measurement:
        return None
    if result.measurement.status in ("error", "not_acquired"):
        return None
    return bool(result.figure("corrected"))


@fact(types.TRUTH)
def corrected(result: ResultFacts) -> bool | None:
    """Whether its declared fragments were taken off. Missing if it has none."""
    return is_corrected(result.index.method, result.record)


@fact(types.NUMBER)
def uncorrected_area(result: ResultFacts) -> float | None:
    """Its area before fragments were taken off."""
    if corrected(result) is False:
        return result.measured.area
    return result.record.figure("uncorrected_area")


@fact(types.PERCENT)
def removed_share(result: ResultFacts) -> float | None:
    """The part of `uncorrected_area` that was taken off as fragments."""
    return result.record.figure("removed_share")
