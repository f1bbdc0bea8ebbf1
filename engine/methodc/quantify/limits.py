"""Detection and reporting limits of a result, and those that follow from a curve."""

import math

from methodc.plan.targets import Target
from methodc.quantify.regression import curve_variance, solve_for_x
from methodc.quantify.responses import response_of
from methodc.quantify.statistics import student_t
from methodc.results.batch import Result
from methodc.results.curves import Curve
from methodc.results.measurement import Measure

# The conventions of DIN 32645: α = β = 1 %, and a relative uncertainty of 1/3 at the last limit.
_ALPHA = 0.01
_K = 3


def set_limits(target: Target, result: Result, curve: Curve) -> None:
    """Sets a result's reporting and detection limits.

    They are in the original sample, so they scale with its dilution, volume and weight.
    """
    assert result.factor is not None
    reporting = target.reporting_limit.to(curve.unit) if target.reporting_limit else curve.lowest
    result.reporting_limit = reporting and reporting * result.factor
    if target.detection_limit:
        result.detection_limit = target.detection_limit.to(curve.unit) * result.factor
        result.detection_limit_basis = "declared"
    elif (estimate := _from_noise(target, result, curve)) is not None:
        result.detection_limit, result.detection_limit_basis = estimate * result.factor, "noise"


def _from_noise(target: Target, result: Result, curve: Curve) -> float | None:
    area = result.measurement.detectable_area if result.measurement else None
    if (
        not area
        or not curve.fit
        or curve.fit.is_falling_line
        or (target.standards and result.standard_area is None)
    ):
        return None
    response = response_of(result, area)
    assert response is not None
    # Under a positive intercept the curve reads nothing, and the slope alone is the guide.
    return max(solve_for_x(curve.fit, response) or 0, response / curve.fit.slope(curve.lowest or 0))


def din_32645_limits(curve: Curve) -> list[Measure]:
    """Gives a curve's critical value and its limits, by the calibration-line method.

    That holds for an unweighted line with a free origin, so other curves get none.
    """
    fit, settings = curve.fit, curve.settings
    if not (fit and fit.residual_sd and settings.powers == (0, 1) and settings.weight == "none"):
        return []
    if fit.is_falling_line:
        return []
    freedom, scatter = len(curve.used) - 2, fit.residual_sd

    def uncertainty(x: float) -> float:
        return math.sqrt(scatter**2 + (curve_variance(fit, x) or 0)) / fit.slope(x)

    critical = student_t(1 - _ALPHA, freedom) * uncertainty(0)
    limits = {"critical_value": critical, "curve_detection_limit": 2 * critical}
    factor, x = _K * student_t(1 - _ALPHA / 2, freedom), _K * critical
    for _ in range(200):
        x, before = factor * uncertainty(x), x
        if math.isclose(x, before, rel_tol=1e-12):
            limits["curve_quantitation_limit"] = x
            break
        if x > 1e6 * critical:  # the line is never that precise
            break
    return [Measure(name, value, curve.unit) for name, value in limits.items()]
