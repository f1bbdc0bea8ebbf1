"""`estimate_response_factor`."""

from dataclasses import dataclass

from methodc.api.arrays import as_formula, as_number
from methodc.api.errors import ArgumentError
from methodc.api.snippets import method_of
from methodc.chemistry import isotopologues
from methodc.techniques.response.domain import distance_from_standard, outside_domain
from methodc.techniques.response.doubts import how_far, why_no_estimate
from methodc.techniques.response.models import evaluate_model, unverified_for
from methodc.wording import listing


@dataclass(frozen=True, kw_only=True)
class ResponseEstimate:
    rf: float  # by mass, relative to the standard
    uncertainty: float  # standard, of `rf`
    terms: dict[str, float]  # whose product it is
    notes: tuple[str, ...]


def estimate_response_factor(
    *,
    formula: str,
    mz: float,
    fraction: float,
    standard_formula: str,
    standard_mz: float,
    standard_fraction: float,
    voltage_ratio: float = 1,
) -> ResponseEstimate:
    """A response factor for electron ionisation on a quadrupole (Sauter and others 1986).

    A fraction is the ion's share of its compound's total ion current, up to 1. `voltage_ratio` is
    the ion offset voltage at `mz` over that at `standard_mz`.
    """
    volts = 5 * as_number("voltage_ratio", voltage_ratio, 0.1, 10)
    analyte = _keys("", formula, mz, fraction)
    standard = _keys("standard_", standard_formula, standard_mz, standard_fraction)
    method = method_of(
        "use std.sauter",
        "acquisition { mode = scan }",
        f"standard reference {{ {standard}; voltage = 5 V; amount = 1 ug/mL }}",
        f"analyte target {{ {analyte}; voltage = {volts!r} V",
        "against = reference; response = quadrupole_ei }",
    )
    target = method.target["target"]
    found = evaluate_model(method, target, {})
    if found.refusal:
        raise ArgumentError(why_no_estimate(found.refusal))
    assert found.value is not None
    notes = []
    if unverified := unverified_for(method, target):
        notes.append(f"These cross-section coefficients are unverified: {listing(unverified)}.")
    if distance := distance_from_standard(method, target, {}):
        notes.append(f"The {how_far(distance)}.")
    notes += [doubt.message for doubt in outside_domain(method, target, {})]
    return ResponseEstimate(
        rf=found.value,
        uncertainty=found.value * method.response_model[found.model].uncertainty,
        terms=dict(found.terms),
        notes=tuple(notes),
    )


def _keys(prefix: str, formula: str, mz: float, fraction: float) -> str:
    formula = as_formula(f"{prefix}formula", formula)
    mass = as_number(f"{prefix}mz", mz, 1, 1e5)
    if mass > max(line.mass for line in isotopologues(formula)) + 1:
        raise ArgumentError(f"{prefix}mz is {mass:g}, above the molecular ions of {formula}")
    share = as_number(f"{prefix}fraction", fraction, 1e-4, 1)
    return (
        f'formula = "{formula}"; ions = {mass:.10g};'
        f" fraction = {100 * share!r} %; at = 10 min ± 6 s"
    )
