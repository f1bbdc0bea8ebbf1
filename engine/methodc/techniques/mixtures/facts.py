"""Facts of mixtures. They are missing for any other kind of target."""

from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.result import ResultFacts
from methodc.rules.quantity import Quantity, quantity_or_none
from methodc.techniques.mixtures.steps import is_step


def _of_mixture(result: ResultFacts, name: str) -> float | None:
    return result.record.figure(name) if is_mixture(result) else None


def _recovered(result: ResultFacts, name: str) -> float | None:
    if is_cleaned_up(result) and result.record.status == "not_detected":
        parent = result.injection.parent or ""
        return 0 if result.index.rows[parent][result.target_name].status == "detected" else None
    return _of_mixture(result, name)


@fact(types.TRUTH)
def is_mixture(result: ResultFacts) -> bool:
    """Whether it is a [mixture](mixtures.md). Only those have the facts that follow."""
    return result.record.kind == "mixture"


@fact(types.TRUTH)
def is_cleaned_up(result: ResultFacts) -> bool:
    """Whether it is a mixture in a sample or replicate with a `parent`: a clean-up step."""
    return is_mixture(result) and is_step(result.injection)


@fact(types.NUMBER)
def components(result: ResultFacts) -> float | None:
    """The estimated number of components."""
    return _of_mixture(result, "components")


@fact(types.NUMBER)
def components_error(result: ResultFacts) -> float | None:
    """Its standard uncertainty, from the count itself, crowding and noise."""
    return _of_mixture(result, "components_error")


@fact(
    types.PERCENT,
    missing="no calibration run or parent sample has a number of components to compare with",
)
def components_change(result: ResultFacts) -> float | None:
    """From those before the clean-up or, with no `parent`, in the calibration runs."""
    return _of_mixture(result, "components_change")


@fact(types.NUMBER, missing="the mixture's peaks could not be described")
def peak_count(result: ResultFacts) -> float | None:
    """The number of maxima that stand out from the noise."""
    return _of_mixture(result, "peak_count")


@fact(types.SECONDS)
def peak_width(result: ResultFacts) -> float | None:
    """Of one component at half height, from the autocovariance."""
    return _of_mixture(result, "peak_width")


@fact(types.PERCENT, missing="no calibration run or parent sample has a peak width to compare with")
def peak_width_change(result: ResultFacts) -> float | None:
    """From that in the calibration runs or, with none, before the clean-up."""
    return _of_mixture(result, "peak_width_change")


@fact(types.NUMBER)
def peak_capacity(result: ResultFacts) -> float | None:
    """How many peaks would fit into the window at a resolution of 0.5."""
    return _of_mixture(result, "peak_capacity")


@fact(types.NUMBER)
def separation_extent(result: ResultFacts) -> float | None:
    """`peak_count` over `components`."""
    return _of_mixture(result, "separation_extent")


@fact(types.NUMBER, missing="the mixture's peaks could not be described")
def crowding(result: ResultFacts) -> float | None:
    """`components` over `peak_capacity`."""
    return _of_mixture(result, "crowding")


@fact(types.NUMBER)
def total_area(result: ResultFacts) -> float | None:
    """Above the baseline; over its standard's area, or else in counts × s."""
    return _of_mixture(result, "total_area")


@fact(types.NUMBER, missing="the mixture's peaks could not be described")
def mean_area(result: ResultFacts) -> float | None:
    """`total_area` over `components`."""
    return _of_mixture(result, "mean_area")


@fact(types.IN_SAMPLE)
def content_total_area(result: ResultFacts) -> Quantity | None:
    """The result by the total area."""
    return quantity_or_none(_of_mixture(result, "content_total_area"), result.record.result_unit)


@fact(types.IN_SAMPLE)
def content_mean_area(result: ResultFacts) -> Quantity | None:
    """The result by the mean area."""
    return quantity_or_none(_of_mixture(result, "content_mean_area"), result.record.result_unit)


@fact(types.PERCENT)
def step_recovery(result: ResultFacts) -> float | None:
    """Its content over its parent's, by the `quantify` area. 0 % if all of it was lost."""
    return _recovered(result, "recovery")


@fact(types.PERCENT, missing="the mixture has no result, here or before the clean-up")
def overall_recovery(result: ResultFacts) -> float | None:
    """Likewise, over that of the sample which its chain of parents starts from."""
    return _recovered(result, "overall_recovery")


@fact(types.PERCENT)
def recovery_total_area(result: ResultFacts) -> float | None:
    """The step's recovery by the total area."""
    return _of_mixture(result, "recovery_total_area")


@fact(types.PERCENT)
def recovery_mean_area(result: ResultFacts) -> float | None:
    """The step's recovery by the mean area."""
    return _of_mixture(result, "recovery_mean_area")


@fact(types.PERCENT)
def step_recovery_mean(result: ResultFacts) -> float | None:
    """The mean of `step_recovery` over the step's replicates."""
    return _of_mixture(result, "recovery_mean")


@fact(types.PERCENT)
def step_recovery_rsd(result: ResultFacts) -> float | None:
    """Its RSD over them."""
    return _of_mixture(result, "recovery_rsd")


@fact(types.PERCENT)
def overall_recovery_total_area(result: ResultFacts) -> float | None:
    """The recovery over all steps by the total area."""
    return _of_mixture(result, "overall_recovery_total_area")


@fact(types.PERCENT)
def overall_recovery_mean_area(result: ResultFacts) -> float | None:
    """The recovery over all steps by the mean area."""
    return _of_mixture(result, "overall_recovery_mean_area")


@fact(types.PERCENT)
def overall_recovery_mean(result: ResultFacts) -> float | None:
    """The mean of `overall_recovery` over the step's replicates."""
    return _of_mixture(result, "overall_recovery_mean")


@fact(types.PERCENT, missing="the step has too few replicates with a recovery")
def overall_recovery_rsd(result: ResultFacts) -> float | None:
    """Its RSD over them."""
    return _of_mixture(result, "overall_recovery_rsd")


@fact(types.PERCENT)
def congener_recovery(result: ResultFacts) -> float | None:
    """The mean of the single congeners' recoveries in the step."""
    return _of_mixture(result, "congener_recovery")


@fact(types.PERCENT)
def congener_rsd(result: ResultFacts) -> float | None:
    """The RSD among those congeners."""
    return _of_mixture(result, "congener_rsd")


@fact(types.PERCENT)
def overall_congener_recovery(result: ResultFacts) -> float | None:
    """The mean of the single congeners' recoveries over all steps."""
    return _of_mixture(result, "overall_congener_recovery")


@fact(types.PERCENT)
def overall_congener_rsd(result: ResultFacts) -> float | None:
    """The RSD among those congeners."""
    return _of_mixture(result, "overall_congener_rsd")
