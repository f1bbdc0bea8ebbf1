"""Doubts on a fitted curve: a point that does not fit, rounds that disagree, a limit under it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from statistics import fmean, median

from methodc.doubting.policy import Policy
from methodc.doubts.catalogue.curves import (
    CALIBRATOR_OFF,
    LIMIT_BELOW_CURVE,
    SAVED_CALIBRATION,
    SETS_DISAGREE,
)
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.results.curves import Curve, Point
from methodc.results.samples import Sample

_AT_THE_LOWEST = 5 / 3  # times the threshold


def doubt_curve(
    method: Method, curve: Curve, samples: Mapping[str, Sample], policy: Policy
) -> None:
    """Settles a curve's own doubts, and adds those that its points show."""
    curve.doubts[:] = [policy.settled(doubt) for doubt in curve.doubts]
    if curve.fit is None or curve.fit.is_falling_line:
        return
    found = [*_worst_point(method, curve, policy), *_limit_below(method, curve)]
    if not curve.saved:
        found += _disagreeing_rounds(curve, samples)
    reviewed = {doubt.code for doubt in curve.doubts if doubt.closed_by}  # before it was saved
    for doubt in found:
        if doubt.code not in reviewed and not policy.is_within(doubt, curve.analyte):
            curve.doubts.append(policy.settled(doubt))


def has_range(curve: Curve) -> bool:
    """Says whether a curve spans more than one level.

    A check's one point keeps the range of the calibration before it.
    """
    return curve.lowest != curve.highest or len({p.x for p in curve.points if p.x}) > 1


def _worst_point(method: Method, curve: Curve, policy: Policy) -> Iterator[Doubt]:
    """Doubts the calibration point that is most to blame, if any reads too far off.

    One wrong point pulls the curve away from the others too, so only one is named.
    """
    threshold = policy.threshold(CALIBRATOR_OFF.code, curve.analyte)
    points = [point for point in curve.used if point.error is not None]

    def error(point: Point) -> float:
        is_excused = point.x == curve.lowest and not _reads_as_a_lower_level(method, curve, point)
        return abs(point.error or 0) / 100 / (_AT_THE_LOWEST if is_excused else 1)

    off = [point for point in points if threshold and not threshold.allows(error(point))]
    if not off:
        return
    top = max(off, key=lambda point: point.x)
    above = [point.x for point in points if point.x > top.x]
    # An intercept spoils the low end alone, where it is large beside the response.
    is_low_end = 0 in curve.settings.powers and len(set(above)) >= 2
    usual = median(point.rf or 0 for point in points)
    odd = top if is_low_end else max(off, key=lambda point: _distance(point.rf, usual))
    doubt = CALIBRATOR_OFF(
        case="low" if is_low_end else "whole",
        error=error(odd),
        found=odd.found or 0.0,
        held=odd.x,
        unit=curve.unit,
        **({"below": min(above)} if is_low_end else {}),
    )
    if curve.saved:
        yield doubt.at("", curve.analyte).because([SAVED_CALIBRATION(case="run", run=odd.sample)])
    else:
        yield doubt.at(odd.sample, curve.analyte)


def _reads_as_a_lower_level(method: Method, curve: Curve, point: Point) -> bool:
    """Says whether a point of a repeated level reads nearer to a lower level than to its own.

    One of two runs at the lowest level may be the level under it, and labelled wrongly.
    """
    if sum(other.x == point.x for other in curve.used) < 2:
        return False
    amounts = (level.amounts.get(curve.analyte) for level in method.levels)
    lower = [x for amount in amounts if amount and (x := amount.to(curve.unit)) < point.x]
    return any(_distance(point.found, x) < _distance(point.found, point.x) for x in lower)


def _distance(factor: float | None, usual: float) -> float:
    return abs(math.log(factor / usual)) if factor and factor > 0 and usual > 0 else math.inf


def _limit_below(method: Method, curve: Curve) -> Iterator[Doubt]:
    declared = method.target[curve.analyte].reporting_limit
    if declared and curve.lowest and has_range(curve):
        limit = declared.to(curve.unit)
        if limit < curve.lowest and not math.isclose(limit, curve.lowest):
            doubt = LIMIT_BELOW_CURVE(limit=limit, below=curve.lowest, unit=curve.unit)
            yield doubt.at(analyte=curve.analyte)


def _rounds(curve: Curve, samples: Mapping[str, Sample]) -> dict[str, dict[float, list[float]]]:
    """Groups a curve's responses by round and level.

    A series that starts again with no break is a new round too.
    """
    rounds: dict[str, dict[float, list[float]]] = {}
    name, before = "", None
    for point in (point for point in curve.used if point.x and point.y):
        is_new = before is None or (
            samples[point.sample].calibration_set != samples[before.sample].calibration_set
            or (point.x != before.x and point.x in rounds[name])
        )
        name, before = point.sample if is_new else name, point
        rounds.setdefault(name, defaultdict(list))[point.x].append(point.y or 0)
    return rounds


def _disagreeing_rounds(curve: Curve, samples: Mapping[str, Sample]) -> Iterator[Doubt]:
    """Gives a doubt with the difference between the highest and the lowest round of a curve.

    They are compared at the levels that they share, so that a bend in the curve is no disagreement.
    """
    rounds = _rounds(curve, samples)
    by_level = defaultdict(list)
    for levels in rounds.values():
        for x, responses in levels.items():
            by_level[x].append(fmean(responses))
    factors = {}
    for name, levels in rounds.items():
        shared = [fmean(ys) / fmean(by_level[x]) for x, ys in levels.items() if by_level[x][1:]]
        if shared and len(shared) >= min(2, len(by_level)):
            factors[name] = median(shared)
    if len(factors) > 1 and min(factors.values()) > 0:
        low, *_, high = sorted(factors, key=factors.__getitem__)
        doubt = SETS_DISAGREE(high=high, low=low, difference=factors[high] / factors[low] - 1)
        yield doubt.at(analyte=curve.analyte)
