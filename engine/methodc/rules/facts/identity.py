"""Facts that identify a peak: its isotope ratio, its relative retention and its resolution."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from methodc.plan.targets import PeakTarget
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact

if TYPE_CHECKING:
    from methodc.results.measurement import Measurement
    from methodc.results.samples import Sample

_PEAKS = ("detected", "not_confirmed")


class IdentityFacts(Scope):
    """Of a result or a standard."""

    measured: Measurement

    def _is_stray_in(self, sample: Sample) -> bool:
        if sample.type not in ("calibration", "check") or (self.target and self.target.amount):
            return False
        level = self.index.method.level.get(sample.level or "")
        if level is None:
            return False
        names = (self.target_name, *(self.target.member_names if self.target else ()))
        return not any(name in level.amounts and level.amounts[name].value for name in names)

    def _time_in(self, sample: str, target: str) -> float | None:
        row = self.index.rows[sample].get(target)
        peak = row.measurement if row else None
        return peak.rt_s if peak and peak.status == "detected" else None

    def _reference_runs(self) -> Iterator[Sample]:
        """Lists the earlier checks and calibration runs to compare with, the nearest first.

        They go back to the start of the latest calibration. A check is not compared with another.
        """
        own = self.injection
        order, run = self.index.order, own
        while own.type != "calibration" and (earlier := order.opening(run.name)):
            if run.type == "calibration" and earlier.type == "check":
                return
            run = earlier
            if not self._is_stray_in(run) and not run.type == own.type == "check":
                yield run

    @cached_property
    def _relative_shift(self) -> float | None:
        time, here = self.measured.rt_s, self.sample_name
        if time is None or self.target is None:
            return None
        found = {name: t for name in self.target.standards if (t := self._time_in(here, name))}
        for run in self._reference_runs() if found else ():
            then = self._time_in(run.name, self.target_name)
            marks = {name: t for name in found if (t := self._time_in(run.name, name))}
            if then and marks:
                _, nearest = min((abs(mark - then), name) for name, mark in marks.items())
                return time - then * found[nearest] / marks[nearest]
        return None

    @fact(types.TRUTH)
    def has_peak(self) -> bool:
        """Whether a peak was found, confirmed or not."""
        return self.measured.status in _PEAKS

    @fact(types.TRUTH)
    def is_stray(self) -> bool:
        """Whether this is a calibration run or check whose level does not hold it."""
        return self._is_stray_in(self.injection)

    @fact(types.SECONDS, "no standard solution before it gives its relative retention time")
    def relative_shift(self) -> float | None:
        """Its retention time less that which its relative retention predicts: against the nearest
        of its standards, in the latest check or calibration run of this batch that shows both. A
        check is compared with the calibration."""
        return self._relative_shift

    @fact(types.SECONDS)
    def spread(self) -> float:
        """With `choose = all`, the width of the window that its peaks may lie in. Otherwise 0 s."""
        target, window = self.target, self.measured.window_s
        if not isinstance(target, PeakTarget) or target.integration.choose != "all":
            return 0
        return window[1] - window[0] if window else target.at.end_s - target.at.start_s

    @fact(types.PERCENT, "the two peaks were not both integrated from a raw run")
    def valley_to_next(self) -> float | None:
        """The valley to the next target with its quantitation ion, over the shorter of the two.
        0 % if they are apart."""
        own, time = self.measured, self.measured.rt_s
        if not own.shape or not own.ions or time is None:
            return None
        peaks = (row.measurement for row in self.index.rows[self.sample_name].values())
        later = [
            (peak.rt_s, peak.shape)
            for peak in peaks
            if peak and peak.shape and peak.ions and peak.ions[0].ion == own.ions[0].ion
            if peak.rt_s and peak.rt_s > time
        ]
        if not later:
            return None
        pair = own.shape, min(later, key=lambda found: found[0])[1]
        shorter = min(shape.height for shape in pair)
        # Each holds the higher of its two valleys, so the one that they share is at most the lower.
        valley = min(shape.valley or 0 for shape in pair)
        return 100 * valley * sum(s.height for s in pair) / 2 / shorter if shorter > 0 else None

    @fact(types.NUMBER, "the table gives no S/N")
    def least_signal_to_noise(self) -> float | None:
        """The lowest among its ions that have one."""
        given = (self.measured.signal_to_noise, *(i.signal_to_noise for i in self.measured.ions))
        return min((value for value in given if value is not None), default=None)

    @fact(types.TRUTH)
    def quantifies_natives(self) -> bool:
        """Whether a native analyte is measured against it."""
        targets = self.index.method.targets
        return any(self.target_name in t.standards and t.amount is None for t in targets)
