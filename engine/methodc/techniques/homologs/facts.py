"""Facts of a homolog's result. They are missing for any other kind of target."""

from __future__ import annotations

from methodc.results.judged_peaks import PeakVerdict
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.result import ResultFacts


def _share(result: ResultFacts, area: float | None) -> float | None:
    whole = single_ion_area(result)
    return 100 * area / whole if whole and area is not None else None


def _count(result: ResultFacts, verdict: PeakVerdict) -> int | None:
    if single_ion_area(result) is None:
        return None
    return sum(each.verdict == verdict for each in result.measured.candidates)


@fact(types.NUMBER)
def single_ion_area(result: ResultFacts) -> float | None:
    """Of a homolog: the area of every peak of its molecular ion in the window."""
    return result.measured.figure("single_ion_area")


@fact(types.PERCENT)
def misestimation(result: ResultFacts) -> float | None:
    """How far `single_ion_area` is above the confirmed area. Missing if none is confirmed."""
    return result.measured.figure("misestimation")


@fact(types.PERCENT)
def confirmed_share(result: ResultFacts) -> float | None:
    """The part of `single_ion_area` that is confirmed."""
    return _share(result, sum(each.counted_area for each in result.measured.candidates))


@fact(types.PERCENT)
def rejected_share(result: ResultFacts) -> float | None:
    """The part of `single_ion_area` that is rejected."""
    return _share(result, result.measured.figure("rejected_area"))


@fact(types.PERCENT, missing="no peak in its window was measured from a raw run")
def too_weak_share(result: ResultFacts) -> float | None:
    """The part of `single_ion_area` that could not be judged."""
    return _share(result, result.measured.figure("too_weak_area"))


@fact(types.NUMBER)
def confirmed_peaks(result: ResultFacts) -> int | None:
    """How many peaks in a homolog's window are confirmed."""
    return _count(result, "confirmed")


@fact(types.NUMBER)
def rejected_peaks(result: ResultFacts) -> int | None:
    """How many are rejected."""
    return _count(result, "rejected")


@fact(types.NUMBER)
def too_weak_peaks(result: ResultFacts) -> int | None:
    """How many could not be judged."""
    return _count(result, "too_weak")
