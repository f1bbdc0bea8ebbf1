"""Marks the results whose declared correction was not made, and keeps it in a curve's basis."""

from collections.abc import Iterator, Sequence

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.hooks import QuantifyHooks
from methodc.quantify.in_force import Calibration
from methodc.results.batch import UNCORRECTED, BatchResult
from methodc.techniques.fragments.doubts import NO_TRACES
from methodc.techniques.fragments.facts import is_corrected

_UNREAD_BY_CURVES = {"name", "label", "targets", "resolution_uncertainty"}


class FragmentQuantitation(QuantifyHooks):
    def summarise(self, batch: BatchResult, last: Calibration) -> None:
        """Qualifies each uncorrected result, whatever rules the method has."""
        for result in batch.results if self.method.interferences else ():
            if is_corrected(self.method, result) is False:
                result.qualifiers.append(UNCORRECTED)
                if result.figure("corrected") is None:
                    result.add(NO_TRACES())

    @staticmethod
    def basis(method: Method, owners: Sequence[Target]) -> Iterator[tuple[str, object]]:
        for each in method.interferences:
            if any(owner.name in each.targets for owner in owners):
                taken_off = each.model_dump(exclude=_UNREAD_BY_CURVES, exclude_defaults=True)
                yield f"interference {each.name}: correction", taken_off
