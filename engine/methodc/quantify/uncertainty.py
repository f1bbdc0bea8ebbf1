"""A result's standard uncertainty, by first-order propagation (JCGM 100, 5.1)."""

import math

from methodc.plan.targets import Target
from methodc.quantify.calibration import weight_at
from methodc.quantify.regression import curve_variance
from methodc.results.batch import Result
from methodc.results.curves import Curve, Fit

# Parts that differ from one injection to the next. The others are shared by a batch.
RANDOM_PARTS = ("repeatability", "integration")


def inverse_prediction(fit: Fit, x: float, weight: float) -> dict[str, float]:
    """The uncertainty of an x read from one response of this weight, in two parts."""
    variance = curve_variance(fit, x)
    if variance is None or fit.residual_sd is None:
        return {}
    slope = fit.slope(x)
    return {
        "calibration": math.sqrt(variance) / slope,
        "repeatability": fit.residual_sd / math.sqrt(weight) / slope,
    }


def set_uncertainty(target: Target, result: Result, curve: Curve) -> None:
    """Sets a result's standard uncertainty and its budget, where there is enough to go on."""
    assert curve.fit and result.concentration and result.factor and result.response is not None
    x, slope = result.concentration, curve.fit.slope(result.concentration)
    if slope <= 0:
        return
    parts = inverse_prediction(curve.fit, x, weight_at(curve.settings, x))
    declared = {name: share * x for name, share in target.uncertainty.items()}
    if not parts:
        # With no spare calibration point, noise alone would claim far too much precision.
        if "repeatability" not in declared:
            return
        parts["calibration"] = declared["repeatability"]
    if noise := relative_noise(result):
        parts["integration"] = noise * abs(result.response) / slope
    for name, value in declared.items():
        parts[name] = value if name == "repeatability" else math.hypot(parts.get(name, 0), value)
    result.budget = {name: value * result.factor for name, value in parts.items()}
    result.uncertainty = math.hypot(*result.budget.values())


def relative_noise(result: Result) -> float:
    measured = result.measurement
    pairs = [(result.standard_uncertainty, result.standard_area)]
    pairs += [(measured.area_uncertainty, measured.area)] if measured else []
    return math.hypot(*(noise / area for noise, area in pairs if noise and area))
