"""Fits one target's curve, or refuses to."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean, stdev

from methodc.plan.targets import CalibrationSettings, Target
from methodc.quantify.limits import din_32645_limits
from methodc.quantify.regression import fit_polynomial, relative_standard_error, solve_for_x
from methodc.results.batch import Result
from methodc.results.curves import Curve, Fit, Point
from methodc.results.samples import Sample
from methodc.wording import counted, listing

FALLING = "The calibration line FALLS as the concentration rises. Do not rely on its results."
_WEIGHT_POWERS = {"none": 0, "1/x": 1, "1/x^2": 2}


def weight_at(settings: CalibrationSettings, x: float) -> float:
    return float(x ** -_WEIGHT_POWERS[settings.weight])


def point_of(
    target: Target, sample: Sample, result: Result, excluded: Mapping[tuple[str, str], str]
) -> Point:
    assert result.expected is not None
    # A peak table's explicit area of zero is a measurement, and vendors fit it.
    is_usable = result.response is not None and (
        result.status != "not_confirmed" or target.reports_unconfirmed
    )
    note = "" if is_usable else result.note or f"It was {result.status.replace('_', ' ')}."
    if reason := excluded.get((sample.name, target.name)):
        is_usable, note = False, reason
    return Point(sample.name, sample.level or "", result.expected, result.response, is_usable, note)


def fit_curve(analyte: str, settings: CalibrationSettings, unit: str, points: list[Point]) -> Curve:
    points = [_without_weightless(point, settings) for point in points]
    used = [(point.x, point.y) for point in points if point.used and point.y is not None]
    curve = Curve(analyte, settings, unit, points, notes=_notes(points))
    powers = settings.powers
    levels = {x for x, _ in used if x or 0 in powers}
    if len(levels) < len(powers):
        problem = (
            f"The {settings.model} calibration needs {counted(len(powers), 'level')},"
            f" and has {len(levels)} that can be used."
        )
        return replace(curve, problem=problem)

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
    if problem := _shape_problem(fit, min(x), highest, max(y), unit):
        return replace(curve, problem=problem)
    if fit.is_falling_line:
        curve = replace(curve, notes=[FALLING, *curve.notes])
    points = [p if p.y is None else replace(p, found=solve_for_x(fit, p.y)) for p in points]
    scored = [point for point in points if point.used and point.x]
    found = [point.found for point in scored if point.found is not None]
    rse = None
    if len(found) == len(scored):
        rse = relative_standard_error([p.x for p in scored], found, settings.terms)
    curve = replace(curve, fit=fit, points=points, rse=rse)
    return replace(curve, measures=din_32645_limits(curve))


def _without_weightless(point: Point, settings: CalibrationSettings) -> Point:
    if point.used and point.x == 0 and settings.weight != "none":
        why = "gives no response factor" if settings.model == "average_rf" else "has no 1/x weight"
        return replace(point, used=False, note=f"A level of zero {why}.")
    return point


def _notes(points: list[Point]) -> list[str]:
    notes = []
    if left_out := [point.sample for point in points if not point.used]:
        notes.append(f"Left out of the fit: {listing(left_out)}.")
    if empty := [point.sample for point in points if point.used and point.y == 0 and point.x]:
        notes.append(f"In the fit with an area of zero: {listing(empty)}.")
    return notes


def _r2_of_line(x: list[float], y: list[float], fit: Fit) -> float | None:
    """About the mean, unweighted: how much of the responses' spread the mean RF explains."""
    mean = fmean(y)
    total = sum((value - mean) ** 2 for value in y)
    if len(set(x)) < 2 or not total:
        return None
    return 1 - sum((b - fit.at(a)) ** 2 for a, b in zip(x, y, strict=True)) / total


def _shape_problem(fit: Fit, lowest: float, highest: float, top: float, unit: str) -> str:
    flat = 1e-12 * abs(top) / highest  # a slope that is only rounding
    rises = [fit.slope(x) > flat for x in (lowest, highest)]
    # A falling line can still be read one way only, and vendors do read it. It gets a warning.
    if all(rises) or (fit.is_falling_line and fit.slope(highest) < -flat):
        return ""
    if not any(rises):
        return "The response does not rise with the concentration."
    turn = -fit.coefficients[1] / (2 * fit.coefficients[2])
    return (
        f"The quadratic turns over at {turn:.3g} {unit}, inside its range,"
        " so one response could mean two concentrations."
    )
