"""Facts of one confirming ion."""

from __future__ import annotations

from typing import TYPE_CHECKING

from methodc.rules import types
from methodc.rules.facts.base import Scope, difference, fact, percent
from methodc.rules.facts.peak import PeakFacts

if TYPE_CHECKING:
    from methodc.results.measurement import IonSignal


_NO_PAIR = "the areas of a pair of isotope ions are not both there"


class IsotopeFacts(Scope):
    """Of a confirming ion."""

    peak: PeakFacts
    ion: IonSignal

    def _lighter_over_heavier(self, ratio: float | None) -> float | None:
        try:
            is_lighter = float(self.ion.ion) < float(self.peak.measured.ions[0].ion)
        except ValueError:  # a transition, or a table's own name for a trace
            return None
        if ratio is None or ratio <= 0:
            return None
        return ratio if is_lighter else 1 / ratio

    @fact(types.TRUTH)
    def has_peak(self) -> bool:
        """Whether its peak was found, confirmed or not."""
        return self.peak.has_peak()

    @fact(types.TRUTH)
    def is_stray(self) -> bool:
        """Whether this is a calibration run or check whose level does not hold its target."""
        return self.peak.is_stray()

    @fact(types.NUMBER, _NO_PAIR)
    def isotope_ratio(self) -> float | None:
        """Of this ion and the quantitation ion, the area of the lighter over the heavier."""
        return self._lighter_over_heavier(self.ion.ratio)

    @fact(types.NUMBER, "the method declares no abundances for a pair of isotope ions")
    def expected_isotope_ratio(self) -> float | None:
        """The same, as the method declares it."""
        return self._lighter_over_heavier(self.ion.expected_ratio)


class IonFacts(IsotopeFacts):
    """One confirming ion of an integrated peak. A flag goes on that result."""

    has_target = True

    def __init__(self, peak: PeakFacts, ion: IonSignal) -> None:
        self.index, self.peak, self.ion = peak.index, peak, ion
        self.sample_name, self.target_name = peak.sample_name, peak.target_name
        self.detail = f"m/z {ion.ion}"

    @fact(types.thing("sample"))
    def sample(self) -> Scope:
        """Its injection."""
        return self.peak.sample()

    @fact(types.thing("analyte"))
    def analyte(self) -> Scope:
        """Its target."""
        return self.peak.analyte()

    @fact(types.TRUTH, missing="it could not be measured")
    def peak_detected(self) -> bool | None:
        """Whether its peak was detected and confirmed."""
        return self.peak.detected()

    @fact(types.TRUTH)
    def too_weak(self) -> bool:
        """Whether, at its declared ratio, it would be lost in the noise."""
        ion = self.ion
        was_judged = ion.agrees is not None or ion.ratio is None or ion.expected_ratio is None
        return self.peak.has_shape() and not was_judged

    @fact(types.PERCENT, missing="this ion has no area")
    def ratio(self) -> float | None:
        """Its area over the quantitation ion's."""
        return percent(self.ion.ratio)

    @fact(types.PERCENT, missing="the method declares no abundance for this ion")
    def expected_ratio(self) -> float | None:
        """The ratio that the method declares."""
        return percent(self.ion.expected_ratio)

    @fact(types.PERCENT, missing="no standard solution shows this ion")
    def reference_ratio(self) -> float | None:
        """Its ratio in the latest check, or else at the middle level of the calibration."""
        if check := self.peak.latest_check():
            return percent(next((i.ratio for i in check.ions if i.ion == self.ion.ion), None))
        reference = self.peak.reference
        return percent(reference.ratios.get(self.ion.ion) if reference else None)

    @fact(types.SECONDS, missing="its peak was not integrated from a raw run")
    def scan_interval(self) -> float | None:
        """The time from one scan to the next, across the peak."""
        return self.peak.scan_interval()

    @fact(types.PERCENT, missing="this ion has no area, or no declared abundance")
    def absolute_error(self) -> float | None:
        """The ratio less the declared one, in percentage points."""
        return difference(self.ratio(), self.expected_ratio())

    @fact(types.PERCENT, missing="this ion has no area, or no declared abundance")
    def relative_error(self) -> float | None:
        """That difference, as a share of the declared ratio."""
        error, expected = self.absolute_error(), self.expected_ratio()
        return None if error is None or not expected else 100 * error / expected

    def _isotope_error(self, wanted: float | None) -> float | None:
        ratio = self.ratio()
        if ratio is None or not wanted:
            return None
        try:
            is_lighter = float(self.ion.ion) < float(self.peak.measured.ions[0].ion)
        except ValueError:  # a transition, or a table's own name for a trace
            return None
        if ratio <= 0:
            return -100  # either way up, one of the pair is absent
        return 100 * ((ratio / wanted if is_lighter else wanted / ratio) - 1)

    @fact(types.PERCENT, missing="this ion has no area, or no declared abundance")
    def isotope_error(self) -> float | None:
        """As `relative_error`, but of the lighter ion over the heavier, whichever is quantified."""
        return self._isotope_error(self.expected_ratio())

    @fact(types.PERCENT, missing="this ion has no area, here or in the standard solutions")
    def isotope_drift(self) -> float | None:
        """The same, against `reference_ratio`."""
        return self._isotope_error(self.reference_ratio())

    @fact(types.NUMBER, missing="this ion's signal to noise is not known")
    def signal_to_noise(self) -> float | None:
        """Of this ion."""
        return self.ion.signal_to_noise

    @fact(types.SECONDS, missing="this ion has no top of its own")
    def apex_offset(self) -> float | None:
        """Its apex less the quantitation ion's. Missing if it only rises to a fused neighbour."""
        shape = self.peak.shape
        if shape and shape.valley and self.ion.apex_s in (shape.start_s, shape.end_s):
            return None
        return difference(self.ion.apex_s, self.peak.measured.rt_s)


class PeakWithIons(PeakFacts):
    @fact(types.collection("ion"))
    def ions(self) -> list[IonFacts]:
        """Its confirming ions, if a peak was integrated."""
        return [IonFacts(self, ion) for ion in self.measured.ions[1:] if self.measured.area]
