"""Quantifies with a model's response factor, or compares one with the observed."""

import math
from collections.abc import Sequence
from dataclasses import replace

from methodc.doubts.catalogue.results import RESPONSE_SOURCE
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import CalibrationSettings, Target
from methodc.quantify.concentration import quantify
from methodc.quantify.hooks import QuantifyHooks, ResultRow
from methodc.quantify.in_force import Calibration
from methodc.quantify.uncertainty import relative_noise
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Curve, Fit
from methodc.results.estimates import Estimate
from methodc.results.measurement import Measured
from methodc.results.samples import Sample
from methodc.techniques.response.estimates import BATCH, estimate_batch

_PROPORTIONAL = CalibrationSettings(model="average_rf", weight="1/x^2", origin="forced")


class ResponseQuantitation(QuantifyHooks):
    def __init__(self, method: Method, samples: Sequence[Sample], measured: Measured) -> None:
        super().__init__(method, samples, measured)
        self._estimates = estimate_batch(method, samples, measured)

    def quantify(
        self, target: AnyTarget, sample: Sample, row: ResultRow, calibration: Calibration
    ) -> bool:
        if not target.estimate:
            return False
        curve = calibration.curves.get(target.response or target.name)
        estimate = self._estimates[sample.name, target.name]
        quantify_with_model(self.method, target, sample, row[target.name], curve, estimate)
        return True

    def summarise(self, batch: BatchResult, last: Calibration) -> None:
        batch.estimates = [
            with_factors(t, self._estimates[BATCH, t.name], last.curves.get(t.response or t.name))
            for t in self.method.targets
            if t.estimate
        ]


def with_factors(target: Target, estimate: Estimate, curve: Curve | None) -> Estimate:
    """Adds to an estimate its response factor and, unless that is borrowed, the observed one.

    `curve` is the target's own, or its lender's.
    """
    observed = curve.rf if curve else None
    if target.response:
        return replace(estimate, rf=estimate.value and observed and estimate.value * observed)
    return replace(estimate, rf=estimate.value, observed=observed)


def quantify_with_model(
    method: Method,
    target: Target,
    sample: Sample,
    result: Result,
    curve: Curve | None,
    estimate: Estimate,
) -> None:
    """Quantifies a result by its estimate, or by its own curve if the model is only compared."""
    assert target.estimate and target.unit
    estimate = with_factors(target, estimate, curve)
    if sample.type == "tune" or result.status in ("error", "not_acquired"):
        return
    if target.estimate.purpose == "compare":
        quantify(method, target, sample, result, curve)
        if sample.type in ("calibration", "check") and result.expected and result.response:
            estimate = replace(estimate, observed=result.response / result.expected)
        result.estimate = estimate
        return
    result.estimate = estimate
    if estimate.value is None:
        is_reported = result.status == "not_confirmed" and target.reports_unconfirmed
        if result.status == "detected" or is_reported:
            result.status = "error"
        result.add(*filter(None, [estimate.refusal]))
        return
    if target.response:
        curve = curve and _scaled(curve, estimate.value)
    else:
        fit = Fit((0, estimate.value, 0), parameters=1, r2=None)
        curve = Curve(target.name, _PROPORTIONAL, target.unit, [], fit)
    quantify(method, target, sample, result, curve)
    if result.basis is None:
        return
    result.basis = "estimated"
    if result.concentration is not None:
        case = "scaled" if target.response else "estimated"
        result.add(RESPONSE_SOURCE(case=case, model=estimate.model), *estimate.doubts)
    if result.result is not None:
        _add_uncertainty(target, result, method.response_model[estimate.model].uncertainty)


def _scaled(curve: Curve, factor: float) -> Curve:
    """Scales a curve, as if each response had been `factor` times as large."""
    if (fit := curve.fit) is None:
        return curve
    constant, linear, square = (factor * c for c in fit.coefficients)
    scaled = replace(
        fit,
        coefficients=(constant, linear, square),
        residual_sd=fit.residual_sd and factor * fit.residual_sd,
        covariance=fit.covariance and [[factor**2 * c for c in row] for row in fit.covariance],
    )
    return replace(curve, fit=scaled)


def _add_uncertainty(target: Target, result: Result, of_model: float) -> None:
    assert result.result is not None
    if not (target.response and result.budget):  # no curve's scatter is known
        shares = {"integration": relative_noise(result)} | target.uncertainty
        result.budget = {name: share * result.result for name, share in shares.items() if share}
    declared = result.budget.get("response_model", 0)
    result.budget["response_model"] = math.hypot(declared, of_model * result.result)
    result.uncertainty = math.hypot(*result.budget.values())
