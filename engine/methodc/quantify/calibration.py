"""Fits one target's curve, or refuses to."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean, stdev

from methodc.doubts.catalogue.curves import (
    CURVE_FALLS,
    CURVE_REFUSED,
    POINT_LEFT_OUT,
    ZERO_LEVEL,
    ZERO_POINT,
)
from methodc.doubts.record import Doubt
from methodc.plan.targets import CalibrationSettings, Target
from methodc.quantify.limits import din_32645_limits
from methodc.quantify.regression import fit_polynomial, relative_standard_error, solve_for_x
from methodc.results.batch import Result
from methodc.results.curves import Curve, Fit, Point
from methodc.results.samples import Sample

Exclusions = Mapping[tuple[str, str], Doubt]  # why each (sample, target) is left out of its curve
_WEIGHT_POWERS = {"none": 0, "1/x": 1, "1/x^2": 2}


def weight_at(settings: CalibrationSettings, x: float) -> float:
    return float(x ** -_WEIGHT_POWERS[settings.weight])


def point_of(target: Target, sample: Sample, result: Result, excluded: Exclusions) -> Point:
    """Makes a calibration point of a result; an excluded or unusable one is marked as left out."""
    assert result.expected is not None
    # A peak table's explicit area of zero is a measurement, and vendors fit it.
    is_usable = result.response is not None and (
        result.status != "not_confirmed" or target.reports_unconfirmed
    )
    doubt = excluded.get((sample.name, target.name))
    if not (doubt or is_usable):
        doubt = POINT_LEFT_OUT(case="status", status=result.status.replace("_", " "))
    level = sample.level or ""
    return Point(sample.name, level, result.expected, result.response, not doubt, doubt)


def fit_curve(analyte: str, settings: CalibrationSettings, unit: str, points: list[Point]) -> Curve:
    """Fits a curve to the points. With too few levels or a wrong shape, it holds a refusal."""
    points = [_screened(point, settings) for point in points]
    used = [(point.x, point.y) for point in points if point.used and point.y is not None]
    doubts = [point.doubt.at(point.sample, analyte) for point in points if point.doubt]
    curve = Curve(analyte, settings, unit, points, doubts=doubts)
    powers = settings.powers
    levels = {x for x, _ in used if x or 0 in powers}
    if len(levels) < len(powers):
        refusal = CURVE_REFUSED(
            case="levels", model=settings.model, needed=len(powers), usable=len(levels)
        )
        return replace(curve, refusal=refusal.at(analyte=analyte))

    x, y = [x for x, _ in used], [y for _, y in used]
    fit = fit_polynomial(x, y, [weight_at(settings, value) for value in x], powers)
    if settings.model == "average_rf":
        fit = replace(fit, r2=_r2_of_line(x, y, fit))
    factors = [point.rf for point in curve.used if point.rf is not None]
    mean = fmean(factors)
    lowest, highest = min(value for value in x if value), max(x)
    curve = replace(
        curve,
        rf=mean,
        rsd=100 * stdev(factors) / mean if len(factors) > 1 and mean > 0 else None,
        lowest=lowest,
        highest=highest,
    )
    if wrong := _wrong_shape(fit, min(x), highest, max(y), unit):
        return replace(curve, refusal=wrong.at(analyte=analyte))
    if fit.is_falling_line:
        curve = replace(curve, doubts=[CURVE_FALLS().at(analyte=analyte), *curve.doubts])
    points = [p if p.y is None else replace(p, found=solve_for_x(fit, p.y)) for p in points]
    scored = [point for point in points if point.used and point.x]
    found = [point.found for point in scored if point.found is not None]
    rse = None
    if len(found) == len(scored):
        rse = relative_standard_error([p.x for p in scored], found, settings.terms)
    curve = replace(curve, fit=fit, points=points, rse=rse)
    return replace(curve, measures=din_32645_limits(curve))


def _screened(point: Point, settings: CalibrationSettings) -> Point:
    """Gives a point the doubt that a level or an area of zero brings.

    A level of zero is also left out of a weighted fit.
    """
    if point.used and point.x == 0 and settings.weight != "none":
        case = "average_rf" if settings.model == "average_rf" else "weighted"
        return replace(point, used=False, doubt=ZERO_LEVEL(case=case))
    if point.used and point.y == 0 and point.x:
        return replace(point, doubt=ZERO_POINT())
    return point


def _r2_of_line(x: list[float], y: list[float], fit: Fit) -> float | None:
    """Gives the unweighted r² about the mean: the share of the spread that the mean RF explains."""
    mean = fmean(y)
    total = sum((value - mean) ** 2 for value in y)
    if len(set(x)) < 2 or not total:
        return None
    return 1 - sum((b - fit.at(a)) ** 2 for a, b in zip(x, y, strict=True)) / total


def _wrong_shape(fit: Fit, lowest: float, highest: float, top: float, unit: str) -> Doubt | None:
    flat = 1e-12 * abs(top) / highest  # a slope that is only rounding
    rises = [fit.slope(x) > flat for x in (lowest, highest)]
    # A falling line can still be read one way only, and vendors do read it. It gets a warning.
    if all(rises) or (fit.is_falling_line and fit.slope(highest) < -flat):
        return None
    if not any(rises):
        return CURVE_REFUSED(case="flat")
    turn = -fit.coefficients[1] / (2 * fit.coefficients[2])
    return CURVE_REFUSED(case="turns", turn=turn, unit=unit)
