"""Facts of one target's peak in one injection, and of its ions."""

from __future__ import annotations

from typing import TYPE_CHECKING, get_args

from methodc.results.measurement import IonSignal, Measurement, Status
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact

if TYPE_CHECKING:
    from methodc.results.batch import Result
    from methodc.rules.index import BatchIndex

_NOTHING = Measurement("not_acquired")


def _percent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction


class RowFacts(Scope):
    """What every row of the results has."""

    has_target = True

    def __init__(self, index: BatchIndex, result: Result) -> None:
        self.index, self.record = index, result
        self.sample_name, self.target_name = result.sample, result.analyte
        self.measured = result.measurement or _NOTHING
        self.shape = self.measured.shape

    @fact(types.thing("sample"))
    def sample(self) -> Scope:
        """Its injection."""
        return self.index.samples[self.sample_name]

    @fact(types.one_of(*get_args(Status)))
    def status(self) -> str:
        """Its status."""
        return self.record.status

    @fact(types.TRUTH)
    def detected(self) -> bool | None:
        """Whether it was detected and confirmed. Missing if it could not be measured."""
        status = self.record.status
        return None if status in ("error", "not_acquired") else status == "detected"


class PeakFacts(RowFacts):
    """What results and standards share."""

    @fact(types.thing("analyte"))
    def analyte(self) -> Scope:
        """Its target."""
        return self.index.analytes[self.target_name]

    @fact(types.NUMBER)
    def area(self) -> float | None:
        """Its area, in counts × s."""
        return self.measured.area

    @fact(types.MINUTES)
    def rt(self) -> float | None:
        """Its retention time."""
        return None if self.measured.rt_s is None else self.measured.rt_s / 60

    @fact(types.NUMBER)
    def signal_to_noise(self) -> float | None:
        """Of the quantitation ion."""
        return self.measured.signal_to_noise

    @fact(types.SECONDS)
    def width(self) -> float | None:
        """The peak's width at half height."""
        return self.shape.width_s if self.shape else None

    @fact(types.NUMBER)
    def scans(self) -> int | None:
        """How many scans lie across the peak."""
        return self.shape.scans if self.shape else None

    @fact(types.NUMBER)
    def tailing(self) -> float | None:
        """At 10 % of the height, the back half of the peak over the front half."""
        return self.shape.tailing if self.shape else None

    @fact(types.PERCENT)
    def valley(self) -> float | None:
        """The valley to a fused neighbour, over their mean height. 0 % for a peak on its own."""
        return 100 * (self.shape.valley or 0) if self.shape else None

    @fact(types.TRUTH)
    def saturated(self) -> bool | None:
        """Whether the peak has a flat, saturated top."""
        return self.shape.saturated if self.shape else None

    @fact(types.TRUTH)
    def truncated(self) -> bool | None:
        """Whether acquisition ended before the peak did."""
        return self.shape.truncated if self.shape else None

    @fact(types.collection("ion"))
    def ions(self) -> list[IonFacts]:
        """Its confirming ions, if a peak was integrated."""
        return [IonFacts(self, ion) for ion in self.measured.ions[1:] if self.measured.area]


class IonFacts(Scope):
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

    @fact(types.PERCENT)
    def ratio(self) -> float | None:
        """Its area over the quantitation ion's."""
        return _percent(self.ion.ratio)

    @fact(types.PERCENT)
    def expected_ratio(self) -> float | None:
        """The ratio that the method declares."""
        return _percent(self.ion.expected_ratio)

    @fact(types.PERCENT)
    def absolute_error(self) -> float | None:
        """The ratio less the declared one, in percentage points."""
        ratio, expected = self.ratio(), self.expected_ratio()
        return None if ratio is None or expected is None else ratio - expected

    @fact(types.PERCENT)
    def relative_error(self) -> float | None:
        """That difference, as a share of the declared ratio."""
        difference, expected = self.absolute_error(), self.expected_ratio()
        return None if difference is None or not expected else 100 * difference / expected

    @fact(types.NUMBER)
    def signal_to_noise(self) -> float | None:
        """Of this ion."""
        return self.ion.signal_to_noise

    @fact(types.SECONDS)
    def apex_offset(self) -> float | None:
        """Its apex less the quantitation ion's."""
        apex, rt = self.ion.apex_s, self.peak.measured.rt_s
        return None if apex is None or rt is None else apex - rt
