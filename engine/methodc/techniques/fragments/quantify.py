"""Marks the results whose declared correction was not made, and keeps it in a curve's basis."""

from collections.abc import Iterator, Sequence

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.hooks import QuantifyHooks
from methodc.quantify.in_force import Calibration
from methodc.results.batch import UNCORRECTED, BatchResult
from methodc.techniques.fragments.doubts import NO_TRACES, UNDER_FRAGMENTS
from methodc.techniques.fragments.equations import is_minor
from methodc.techniques.fragments.facts import is_corrected

_UNREAD_BY_CURVES = {"name", "label", "targets", "resolution_uncertainty"}


class FragmentQuantitation(QuantifyHooks):
    def summarise(self, batch: BatchResult, last: Calibration) -> None:
        """Qualifies each uncorrected result, and doubts a non-detect that fragments may hide."""
        if not self.method.interferences:
            return
        extracts = {sample.name for sample in batch.samples if sample.is_extract}
        for result in batch.results:
            if is_corrected(self.method, result) is False:
                result.qualifiers.append(UNCORRECTED)
                if result.figure("corrected") is None:
                    result.add(NO_TRACES())
            elif result.status == "not_detected" and result.figure("removed_share"):
                limit, least = result.detection_limit, result.reporting_limit
                is_sample = result.detection_limit_basis == "noise" and result.sample in extracts
                if is_sample and limit and least and limit > least:
                    result.add(UNDER_FRAGMENTS(limit=limit, unit=result.result_unit))

    @staticmethod
    def basis(method: Method, owners: Sequence[Target]) -> Iterator[tuple[str, object]]:
        for each in method.interferences:
            # A loss of HCl is next to nothing in a standard, where no source is in excess.
            if not is_minor(each) and any(owner.name in each.targets for owner in owners):
                taken_off = each.model_dump(exclude=_UNREAD_BY_CURVES, exclude_defaults=True)
                yield f"interference {each.name}: correction", taken_off
