"""The figures that areas alone can give, by their names in measures.csv, each with its unit."""

import re

from methodc.language.hooks import language_hooks
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget, Target
from methodc.plan.totals import Total

# In place of a unit: that of the injected solution, and that of the original sample.
CONCENTRATION, RESULT = "concentration", "result"
_BUDGET = (
    "calibration repeatability integration response_model response_factors composition"
    " few_calibration_runs"
)


def figure_name(measure: str) -> str:
    """Spells a measure as examples do: `ion_ratio 362 -> 290` becomes ion_ratio_362_290."""
    return re.sub(r"\W+", "_", measure)


def figures_in(unit: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), unit)


def of_injection(method: Method, target: Target) -> dict[str, str]:
    """Names the figures that an example can expect of a target in one injection, with units."""
    figures = {
        **figures_in(RESULT, "result uncertainty detection_limit reporting_limit"),
        **figures_in(
            CONCENTRATION, "concentration maximum_concentration unconstrained_concentration"
        ),
        **figures_in("%", "recovery rpd ion_fraction refit_error replicate_rsd replicate_recovery"),
        **figures_in(RESULT, "replicate_mean"),
        **figures_in("", "point_rf replicates"),
    }
    declared = (name for other in method.target.values() for name in other.uncertainty)
    figures |= {f"uncertainty_{part}": RESULT for part in (*_BUDGET.split(), *declared)}
    if isinstance(target, Total):
        figures |= {f"term_{name}": RESULT for name in target.over}
    if isinstance(target, SignalTarget):
        figures |= {figure_name(f"ion_ratio {ion}"): "%" for ion in target.ions[1:]}
    return figures | _of_techniques(method, target, of_batch=False)


def of_batch(method: Method, target: Target) -> dict[str, str]:
    """Names the figures that an example can expect of a target over the batch, with units."""
    return {
        **figures_in("", "rf r2 points intercept slope quadratic_term"),
        **figures_in("%", "rsd rse"),
        **figures_in(
            CONCENTRATION, "critical_value curve_detection_limit curve_quantitation_limit"
        ),
        **figures_in(CONCENTRATION, "idl idl_low idl_high"),
        **figures_in(RESULT, "mdl mdl_spikes mdl_blanks"),
        **_of_techniques(method, target, of_batch=True),
    }


def _of_techniques(method: Method, target: Target, of_batch: bool) -> dict[str, str]:
    found = (hooks.figures(method, target, of_batch) for hooks in language_hooks())
    return {name: unit for figures in found for name, unit in figures.items()}
