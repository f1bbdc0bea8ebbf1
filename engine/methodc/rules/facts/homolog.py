"""Facts of a homolog's result. They are missing for any other kind of target."""

from __future__ import annotations

from methodc.results.homologs import Verdict
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.peak import RowFacts


class HomologFacts(RowFacts):
    def _measure(self, name: str) -> float | None:
        return next((each.value for each in self.measured.measures if each.name == name), None)

    def _share(self, area: float | None) -> float | None:
        whole = self.single_ion_area()
        return 100 * area / whole if whole and area is not None else None

    def _count(self, verdict: Verdict) -> int | None:
        if self.single_ion_area() is None:
            return None
        return sum(each.verdict == verdict for each in self.measured.candidates)

    @fact(types.NUMBER)
    def single_ion_area(self) -> float | None:
        """Of a homolog: the area of every peak of its molecular ion in the window."""
        return self._measure("single_ion_area")

    @fact(types.PERCENT)
    def misestimation(self) -> float | None:
        """How far `single_ion_area` is above the confirmed area. Missing if none is confirmed."""
        return self._measure("misestimation")

    @fact(types.PERCENT)
    def confirmed_share(self) -> float | None:
        """The part of `single_ion_area` that is confirmed."""
        return self._share(sum(each.counted_area for each in self.measured.candidates))

    @fact(types.PERCENT)
    def rejected_share(self) -> float | None:
        """The part of `single_ion_area` that is rejected."""
        return self._share(self._measure("rejected_area"))

    @fact(types.PERCENT, missing="no peak in its window was measured from a raw run")
    def too_weak_share(self) -> float | None:
        """The part of `single_ion_area` that could not be judged."""
        return self._share(self._measure("too_weak_area"))

    @fact(types.NUMBER)
    def confirmed_peaks(self) -> int | None:
        """How many peaks in a homolog's window are confirmed."""
        return self._count("confirmed")

    @fact(types.NUMBER)
    def rejected_peaks(self) -> int | None:
        """How many are rejected."""
        return self._count("rejected")

    @fact(types.NUMBER)
    def too_weak_peaks(self) -> int | None:
        """How many could not be judged."""
        return self._count("too_weak")
