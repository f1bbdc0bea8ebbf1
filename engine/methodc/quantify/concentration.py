"""Reads a result off its curve, and carries it to the original sample."""

from methodc.doubts.catalogue.curves import NO_CURVE
from methodc.doubts.catalogue.results import BELOW_ZERO, OFF_THE_CURVE, RESPONSE_SOURCE
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.limits import set_limits
from methodc.quantify.preparation import PreparationError, prepare
from methodc.quantify.regression import solve_for_x
from methodc.quantify.solutions import known_amount
from methodc.quantify.uncertainty import set_uncertainty
from methodc.results.batch import Result
from methodc.results.curves import Curve
from methodc.results.measurement import Measure
from methodc.results.samples import Sample


def quantify(
    method: Method, target: Target, sample: Sample, result: Result, curve: Curve | None
) -> None:
    """Fills in a result's concentration, final value, limits and uncertainty from its curve."""
    if result.status in ("error", "not_acquired") or sample.type == "tune":
        return
    if curve is None:
        if target.is_measured and method.levels and sample.type != "calibration":
            result.add(NO_CURVE())
        return
    if curve.fit is None:
        if result.status == "detected":
            result.status = "error"
        if curve.refusal:
            result.receive(curve.refusal)
        return
    result.unit = curve.unit
    result.basis = "borrowed" if target.response else "calibrated"
    set_preparation(method, sample, result)
    if result.response is not None and result.status != "not_detected":
        _read_curve(target, result, curve)
    if result.factor is not None:
        set_limits(target, result, curve)
        if result.concentration is not None:
            result.result = result.concentration * result.factor
            set_uncertainty(target, result, curve)
    if target.response and result.concentration is not None:
        result.add(RESPONSE_SOURCE(case="borrowed", lender=target.response))


def quantify_recovery_standard(
    method: Method, target: Target, sample: Sample, result: Result
) -> None:
    """Gives a detected recovery standard its known amount, and a recovery of 100 %.

    Other standards' recoveries are relative to it. Vendors list it at 100 %, and so do we.
    """
    amount = known_amount(method, target, sample)
    if amount and target.unit and result.status == "detected":
        result.concentration, result.unit, result.recovery = (
            amount.to(target.unit),
            target.unit,
            100,
        )
        set_preparation(method, sample, result)
        result.result = result.factor and result.concentration * result.factor
        result.add(RESPONSE_SOURCE(case="added"))


def set_preparation(method: Method, sample: Sample, result: Result) -> None:
    """Sets a result's preparation steps, factor and unit, or adds the doubt that prevents it."""
    try:
        # A standard solution is stated as it was made up, not in the unit of the samples.
        is_solution = sample.type in ("calibration", "check") and not sample.sample_amount
        preparation = prepare(sample, result.unit, () if is_solution else method.reporting.units)
    except PreparationError as error:
        result.add(error.doubt)
        return
    result.preparation, result.factor = preparation.steps, preparation.factor
    result.result_unit = preparation.unit


def _read_curve(target: Target, result: Result, curve: Curve) -> None:
    assert curve.fit and result.response is not None
    found = solve_for_x(curve.fit, result.response)
    if result.status == "not_confirmed" and not target.reports_unconfirmed:
        if found is not None and found > 0:
            result.measures.append(Measure("maximum_concentration", found, curve.unit))
    elif found is None and result.response > curve.fit.at(curve.highest or 0):
        result.status = "error"
        result.add(OFF_THE_CURVE())
    elif found is None or found <= 0:
        result.status = "not_detected"
        result.add(BELOW_ZERO())
        if found is not None:
            result.measures.append(Measure("unconstrained_concentration", found, curve.unit))
    else:
        result.concentration = found
