"""Facts of one target's peak in one injection, and of its ions."""

from __future__ import annotations

from typing import TYPE_CHECKING, get_args

from methodc.results.measurement import Measurement, Status
from methodc.rules import types
from methodc.rules.facts.base import Scope, difference, fact
from methodc.rules.facts.doubts import DoubtFacts
from methodc.rules.facts.identity import IdentityFacts

if TYPE_CHECKING:
    from methodc.results.batch import Result
    from methodc.results.curves import Reference
    from methodc.rules.facts.records import BatchRecords
    from methodc.rules.order import Rounds

_NOTHING = Measurement("not_acquired")


class RowFacts(Scope):
    """What every row of the results has."""

    has_target = True

    def __init__(self, index: BatchRecords[Scope], result: Result) -> None:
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

    @fact(types.TRUTH, missing="it could not be measured")
    def detected(self) -> bool | None:
        """Whether it was detected and confirmed. Missing if it could not be measured."""
        status = self.record.status
        return None if status in ("error", "not_acquired") else status == "detected"

    @fact(types.thing("analyte"))
    def analyte(self) -> Scope:
        """Its target."""
        return self.index.analytes[self.target_name]

    @fact(types.TRUTH)
    def doubted(self) -> bool:
        """Whether an open [doubt](doubts.md) reaches it."""
        return any(doubt.is_open for doubt in self.record.doubts)

    @fact(types.collection("doubt"))
    def doubts(self) -> list[DoubtFacts]:
        """The doubts that reach it, at any level, and the details that led to them."""
        every = (each for doubt in self.record.doubts for each in (doubt, *doubt.causes))
        return [DoubtFacts(self, doubt, place) for place, doubt in enumerate(every)]


class PeakFacts(IdentityFacts, RowFacts):
    """What results and standards share."""

    def latest_check(self) -> Measurement | None:
        """Its peak in the latest check that has one, unless a calibration has been run since."""
        rounds = self.index.order.checks_before[self.sample_name]
        known, key = self.index.latest_checks, (id(rounds), self.target_name)
        if key not in known:
            known[key] = self._first_peak(rounds)
        return known[key]

    def _first_peak(self, rounds: Rounds) -> Measurement | None:
        for checks in rounds:
            for check in checks:
                row = self.index.rows[check.name][self.target_name]
                is_held = row.expected or row.kind == "standard"
                if is_held and row.status == "detected":
                    return row.measurement
        return None

    @property
    def reference(self) -> Reference | None:
        sample = self.injection
        return self.index.batch.references_for(sample).get(self.target_name)

    @fact(types.NUMBER, missing="no calibration run shows its peak")
    def calibration_area(self) -> float | None:
        """Its area at the middle level of the calibration."""
        return self.reference.area if self.reference else None

    @fact(types.NUMBER, missing="no calibration run shows its peak")
    def mean_calibration_area(self) -> float | None:
        """Its mean area in the calibration runs."""
        return self.reference.mean_area if self.reference else None

    @fact(types.NUMBER, missing="no standard solution shows its peak")
    def reference_area(self) -> float | None:
        """Its area in the latest check before it, or else `calibration_area`.

        For a standard that is a spiked mass, it is scaled to this extract's volume and dilution.
        """
        from methodc.quantify.solutions import area_for_its_amount  # late: `check` needs no results

        check, sample = self.latest_check(), self.injection
        area = check.area if check else self.calibration_area()
        if area and self.target_name in sample.spiked:
            method = self.index.method
            return area / area_for_its_amount(method, method.target[self.target_name], sample, 1)
        return area

    @fact(types.SECONDS, missing="its retention time is not known, here or in the calibration")
    def shift_from_calibration(self) -> float | None:
        """Its retention time less that at the middle level of the calibration."""
        return difference(self.measured.rt_s, self.reference.rt_s if self.reference else None)

    @fact(
        types.SECONDS, missing="its retention time is not known, here or in the standard solutions"
    )
    def shift(self) -> float | None:
        """Its retention time less that in the latest check, or else in the calibration."""
        check = self.latest_check()
        return (
            difference(self.measured.rt_s, check.rt_s) if check else self.shift_from_calibration()
        )

    @fact(types.thing("standard"), missing="it has no internal standard")
    def standard(self) -> Scope | None:
        """Its internal standard in this injection; the first, if it has several."""
        names = self.target.standards if self.target else ()
        return self.index.standards.get((self.sample_name, names[0])) if names else None

    @fact(types.TRUTH)
    def has_shape(self) -> bool:
        """Whether a peak was integrated here, from raw data. A peak table gives no shape."""
        return self.shape is not None

    @fact(types.SECONDS, missing="its peak was not integrated from a raw run")
    def scan_interval(self) -> float | None:
        """The time from one scan to the next, across the peak."""
        shape = self.shape
        return (
            (shape.end_s - shape.start_s) / (shape.scans - 1) if shape and shape.scans > 1 else None
        )

    @fact(types.NUMBER, missing="no peak was found")
    def area(self) -> float | None:
        """Its area, in counts × s."""
        return self.measured.area

    @fact(types.MINUTES, missing="it has no retention time")
    def rt(self) -> float | None:
        """Its retention time."""
        return None if self.measured.rt_s is None else self.measured.rt_s / 60

    @fact(types.NUMBER, missing="its signal to noise is not known")
    def signal_to_noise(self) -> float | None:
        """Of the quantitation ion."""
        return self.measured.signal_to_noise

    @fact(types.SECONDS)
    def width(self) -> float | None:
        """The peak's width at half height."""
        return self.shape.width_s if self.shape else None

    @fact(types.NUMBER, missing="its peak was not integrated from a raw run")
    def scans(self) -> int | None:
        """How many scans lie across the peak."""
        return self.shape.scans if self.shape else None

    @fact(types.NUMBER, missing="its peak has no shape of its own to measure")
    def tailing(self) -> float | None:
        """At 10 % of the height, the back half of the peak over the front half."""
        return self.shape.tailing if self.shape else None

    @fact(types.PERCENT, missing="its peak was not integrated from a raw run")
    def valley(self) -> float | None:
        """The valley to a fused neighbour, over their mean height. 0 % for a peak on its own."""
        return 100 * (self.shape.valley or 0) if self.shape else None

    @fact(types.TRUTH, missing="its peak was not integrated from a raw run")
    def saturated(self) -> bool | None:
        """Whether the peak has a flat, saturated top."""
        return self.shape.saturated if self.shape else None

    @fact(types.TRUTH)
    def truncated(self) -> bool | None:
        """Whether acquisition ended before the peak did."""
        return self.shape.truncated if self.shape else None
