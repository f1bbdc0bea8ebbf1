"""Facts of mixtures. They are missing for any other kind of target."""

from methodc.results.mixture_steps import figure_of, is_step
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.peak import PeakFacts
from methodc.rules.quantity import Quantity, quantity_or_none


class MixtureFacts(PeakFacts):
    def _of_mixture(self, name: str) -> float | None:
        return figure_of(self.record, name) if self.is_mixture() else None

    def _recovered(self, name: str) -> float | None:
        if self.is_cleaned_up() and self.record.status == "not_detected":
            parent = self.index.samples[self.sample_name].record.parent or ""
            return 0 if self.index.rows[parent][self.target_name].status == "detected" else None
        return self._of_mixture(name)

    @fact(types.TRUTH)
    def is_mixture(self) -> bool:
        """Whether it is a [mixture](mixtures.md). Only those have the facts that follow."""
        return self.record.kind == "mixture"

    @fact(types.TRUTH)
    def is_cleaned_up(self) -> bool:
        """Whether it is a mixture in a sample or replicate with a `parent`: a clean-up step."""
        return self.is_mixture() and is_step(self.index.samples[self.sample_name].record)

    @fact(types.NUMBER)
    def components(self) -> float | None:
        """The estimated number of components."""
        return self._of_mixture("components")

    @fact(types.NUMBER)
    def components_error(self) -> float | None:
        """Its statistical error, the square root of `components`."""
        return self._of_mixture("components_error")

    @fact(
        types.PERCENT,
        missing="the number of components is not known, here or in what it is compared with",
    )
    def components_change(self) -> float | None:
        """From those before the clean-up or, with no `parent`, in the calibration runs."""
        return self._of_mixture("components_change")

    @fact(types.NUMBER, missing="the mixture's peaks could not be described")
    def peak_count(self) -> float | None:
        """The number of maxima that stand out from the noise."""
        return self._of_mixture("peak_count")

    @fact(types.SECONDS)
    def peak_width(self) -> float | None:
        """Of one component at half height, from the autocovariance."""
        return self._of_mixture("peak_width")

    @fact(
        types.PERCENT, missing="the peaks' width is not known, here or in what it is compared with"
    )
    def peak_width_change(self) -> float | None:
        """From that in the calibration runs or, with none, before the clean-up."""
        return self._of_mixture("peak_width_change")

    @fact(types.NUMBER)
    def peak_capacity(self) -> float | None:
        """How many peaks would fit into the window at a resolution of 0.5."""
        return self._of_mixture("peak_capacity")

    @fact(types.NUMBER)
    def separation_extent(self) -> float | None:
        """`peak_count` over `components`."""
        return self._of_mixture("separation_extent")

    @fact(types.NUMBER, missing="the mixture's peaks could not be described")
    def crowding(self) -> float | None:
        """`components` over `peak_capacity`."""
        return self._of_mixture("crowding")

    @fact(types.NUMBER)
    def total_area(self) -> float | None:
        """Above the baseline; over its standard's area, or else in counts × s."""
        return self._of_mixture("total_area")

    @fact(types.NUMBER, missing="the mixture's peaks could not be described")
    def mean_area(self) -> float | None:
        """`total_area` over `components`."""
        return self._of_mixture("mean_area")

    @fact(types.IN_SAMPLE)
    def content_total_area(self) -> Quantity | None:
        """The result by the total area."""
        return quantity_or_none(self._of_mixture("content_total_area"), self.record.result_unit)

    @fact(types.IN_SAMPLE)
    def content_mean_area(self) -> Quantity | None:
        """The result by the mean area."""
        return quantity_or_none(self._of_mixture("content_mean_area"), self.record.result_unit)

    @fact(types.PERCENT)
    def step_recovery(self) -> float | None:
        """Its content over its parent's, by the `quantify` area. 0 % if all of it was lost."""
        return self._recovered("recovery")

    @fact(types.PERCENT, missing="the mixture has no result, here or before the clean-up")
    def overall_recovery(self) -> float | None:
        """Likewise, over that of the sample which its chain of parents starts from."""
        return self._recovered("overall_recovery")

    @fact(types.PERCENT)
    def recovery_total_area(self) -> float | None:
        """The step's recovery by the total area."""
        return self._of_mixture("recovery_total_area")

    @fact(types.PERCENT)
    def recovery_mean_area(self) -> float | None:
        """The step's recovery by the mean area."""
        return self._of_mixture("recovery_mean_area")

    @fact(types.PERCENT)
    def step_recovery_mean(self) -> float | None:
        """The mean of `step_recovery` over the step's replicates."""
        return self._of_mixture("recovery_mean")

    @fact(types.PERCENT)
    def step_recovery_rsd(self) -> float | None:
        """Its RSD over them."""
        return self._of_mixture("recovery_rsd")

    @fact(types.PERCENT)
    def overall_recovery_total_area(self) -> float | None:
        """The recovery over all steps by the total area."""
        return self._of_mixture("overall_recovery_total_area")

    @fact(types.PERCENT)
    def overall_recovery_mean_area(self) -> float | None:
        """The recovery over all steps by the mean area."""
        return self._of_mixture("overall_recovery_mean_area")

    @fact(types.PERCENT)
    def overall_recovery_mean(self) -> float | None:
        """The mean of `overall_recovery` over the step's replicates."""
        return self._of_mixture("overall_recovery_mean")

    @fact(types.PERCENT, missing="the step has too few replicates with a recovery")
    def overall_recovery_rsd(self) -> float | None:
        """Its RSD over them."""
        return self._of_mixture("overall_recovery_rsd")

    @fact(types.PERCENT)
    def congener_recovery(self) -> float | None:
        """The mean of the single congeners' recoveries in the step."""
        return self._of_mixture("congener_recovery")

    @fact(types.PERCENT)
    def congener_rsd(self) -> float | None:
        """The RSD among those congeners."""
        return self._of_mixture("congener_rsd")

    @fact(types.PERCENT)
    def overall_congener_recovery(self) -> float | None:
        """The mean of the single congeners' recoveries over all steps."""
        return self._of_mixture("overall_congener_recovery")

    @fact(types.PERCENT)
    def overall_congener_rsd(self) -> float | None:
        """The RSD among those congeners."""
        return self._of_mixture("overall_congener_rsd")
