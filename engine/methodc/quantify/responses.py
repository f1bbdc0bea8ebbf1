"""A measurement relative to its internal standard."""

import math
from collections.abc import Mapping
from statistics import fmean

from methodc.doubts.catalogue.results import BLANK_WITHOUT_STANDARD
from methodc.doubts.catalogue.standards import STANDARD_LOST
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.solutions import known_amount, standard_amount
from methodc.results.batch import Result
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample


def start_result(
    method: Method, target: Target, sample: Sample, measured: Mapping[str, Measurement]
) -> Result:
    """Makes a result from a measurement, with its expected amount and its response."""
    measurement = measured[target.name]
    result = Result(sample.name, target.name, target.kind, measurement.status, measurement)
    result.add(*measurement.doubts)
    if target.unit and target.is_measured and (known := known_amount(method, target, sample)):
        result.expected = known.to(target.unit)
    if result.status in ("error", "not_acquired"):
        return result

    areas, noise = [], []
    for name in target.standards:
        standard = measured[name]
        is_usable = standard.status == "detected" or (
            standard.status == "not_confirmed" and method.target[name].reports_unconfirmed
        )
        if not (is_usable and standard.area and standard.area > 0):
            _lose_standard(result, name, standard, sample)
            return result
        areas.append(standard.area)
        if standard.area_uncertainty:
            noise.append(standard.area_uncertainty)
    if areas:
        result.standard_uncertainty = math.hypot(*noise) / len(areas) if noise else None
        standards = (method.target[name] for name in target.standards)
        amounts = [standard_amount(method, standard, sample, target.unit) for standard in standards]
        result.standard_area, result.standard_amount = fmean(areas), fmean(amounts)
    result.response = response_of(result, measurement.area)
    return result


def response_of(result: Result, area: float | None) -> float | None:
    if area is None or result.standard_area is None or result.standard_amount is None:
        return area
    return area * result.standard_amount / result.standard_area


def _lose_standard(result: Result, name: str, standard: Measurement, sample: Sample) -> None:
    state = "has no area" if standard.status in ("detected", "error") else f"was {standard.status}"
    state = state.replace("_", " ")
    # A solvent blank has no standard. Elsewhere, no standard means that the injection failed,
    # and then the lack of a peak proves nothing.
    if result.status != "not_detected" or sample.type not in ("blank", "tune"):
        result.status = "error"
        result.receive(STANDARD_LOST(state=state).at(sample.name, name))
    elif sample.role == "method_blank":
        result.receive(BLANK_WITHOUT_STANDARD(state=state).at(sample.name, name))
