"""The figures that areas alone can give, by their names in measures.csv, each with its unit."""

import re

from methodc.plan.isomers import Isomer, IsomerGroup
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget, Target
from methodc.plan.totals import Total

# In place of a unit: that of the injected solution, and that of the original sample.
CONCENTRATION, RESULT = "concentration", "result"
_BUDGET = "calibration repeatability integration response_model composition few_calibration_runs"


def figure_name(measure: str) -> str:
    """`ion_ratio 362 -> 290` is written ion_ratio_362_290."""
    return re.sub(r"\W+", "_", measure)


def _in(unit: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), unit)


def of_injection(method: Method, target: Target) -> dict[str, str]:
    figures = {
        **_in(RESULT, "result uncertainty detection_limit reporting_limit"),
        **_in(CONCENTRATION, "concentration maximum_concentration unconstrained_concentration"),
        **_in("%", "recovery rpd ion_fraction refit_error replicate_rsd replicate_recovery"),
        **_in(RESULT, "replicate_mean"),
        **_in("", "point_rf replicates"),
        **_of_estimate(method, target),
    }
    declared = (name for other in method.target.values() for name in other.uncertainty)
    figures |= {f"uncertainty_{part}": RESULT for part in (*_BUDGET.split(), *declared)}
    if isinstance(target, Total):
        figures |= {f"term_{name}": RESULT for name in target.over}
    if isinstance(target, SignalTarget):
        figures |= {figure_name(f"ion_ratio {ion}"): "%" for ion in target.ions[1:]}
    if isinstance(target, Isomer | IsomerGroup):
        figures |= _in("", "separated distinct_ratios opposite_ratios")
        figures |= _in("", "amplification condition_number")
        figures |= _in("%", "level_ratio_rsd lack_of_fit fit_probability")
        figures |= _in(CONCENTRATION, "sum_low sum_high unconstrained_uncertainty")
    if isinstance(target, Isomer):
        partners = (i.name for i in method.isomers if i.group == target.group and i != target)
        figures |= {f"correlation_{name}": "" for name in partners}
    return figures


def of_batch(method: Method, target: Target) -> dict[str, str]:
    return {
        **_in("", "rf r2 points intercept slope quadratic_term"),
        **_in("%", "rsd rse"),
        **_in(CONCENTRATION, "critical_value curve_detection_limit curve_quantitation_limit"),
        **_in(CONCENTRATION, "idl idl_low idl_high"),
        **_in(RESULT, "mdl mdl_spikes mdl_blanks"),
        **_of_estimate(method, target),
    }


def _of_estimate(method: Method, target: Target) -> dict[str, str]:
    if target.estimate is None:
        return {}
    terms = method.response_model[target.estimate.model].terms
    return _in("", "rf_estimated estimated_over_observed") | {f"term_{t}": "" for t in terms}
