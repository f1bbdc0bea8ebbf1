"""A target with the peak that it was given."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from methodc.doubts.record import Doubt
from methodc.measure.choose import Window
from methodc.measure.confirm import Evidence
from methodc.signal.detect import Survey
from methodc.signal.fit import PeakFit
from methodc.signal.peak import Peak


@dataclass(frozen=True, slots=True)
class FoundPeak:
    window: Window
    survey: Survey
    peak: Peak
    evidence: Evidence
    doubts: tuple[Doubt, ...] = ()
    fit: PeakFit | None = None  # of it and its neighbours
    is_hidden: bool = False  # it has no top of its own, or shares one with a target that has none

    @property
    def name(self) -> str:
        return self.window.name

    def noted(self, *doubts: Doubt) -> "FoundPeak":
        return replace(self, doubts=(*self.doubts, *doubts))

    def unconfirmed(self, cause: Doubt) -> "FoundPeak":
        return replace(self.noted(cause), evidence=replace(self.evidence, confirmed=False))


def by_ion(found_peaks: Iterable[FoundPeak]) -> dict[str, list[FoundPeak]]:
    """Groups found peaks by their quantitation ion."""
    grouped: dict[str, list[FoundPeak]] = {}
    for found in found_peaks:
        grouped.setdefault(found.window.ion, []).append(found)
    return grouped
