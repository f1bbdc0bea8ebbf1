"""One target's measurements, from its peaks in every sample."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from methodc.doubts.catalogue.areas import AREA_MISSING, FROM_TABLE, NO_AREA
from methodc.doubts.catalogue.inputs import MATCHED
from methodc.doubts.catalogue.ratios import ION_NOT_JUDGED
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.plan.acquisition import MassTolerance
from methodc.plan.targets import PeakTarget, SignalTarget
from methodc.results.measurement import IonSignal, Measurement
from methodc.tables.peaks.export import Export, ExportedPeak
from methodc.tables.peaks.ions import position_of
from methodc.tables.peaks.ratios import judge_ratios

_NOT_NOISE = 0.1  # of that ion's median area in the table


def _with_ratios(ions: list[IonSignal]) -> list[IonSignal]:
    first, *rest = ions
    return [
        first,
        *(replace(i, ratio=i.area / first.area) if first.area and i.area else i for i in rest),
    ]


def _said_of(peak: ExportedPeak) -> list[Doubt]:
    return [peak.area.doubt] if peak.area.doubt else []


class TargetAreas:
    """Makes one target's measurement in each sample of a peak table.

    Which ion quantifies is settled once for the table, so that all samples are alike.
    """

    def __init__(
        self,
        export: Export,
        target: SignalTarget,
        tolerance: MassTolerance,
        peaks: Sequence[ExportedPeak],
        no_peak: str = "",
    ) -> None:
        """Matches the ions of the target's peaks, from all samples, to the method's.

        `no_peak` is the word that the table has for a non-detect, if it has one.
        """
        self._export, self._target, self._no_peak = export, target, no_peak
        self.doubts: list[Doubt] = []
        written = dict.fromkeys(peak.ion for peak in peaks)
        self._position = {ion: position_of(ion, target.ions, tolerance) for ion in written}
        # An unnamed ion is the quantitation ion, unless the vendor has that one as a qualifier.
        taken = any(p.role == "qualifier" and self._position[p.ion] == 0 for p in peaks)
        if "" in written and not taken:
            self._position[""] = 0
        self._stand_in = self._choose_stand_in(peaks)
        self._listed = set(self._position.values())
        self._summed = len(target.summed_ions)
        self._usual = self._usual_areas(peaks)
        # One named product ion is no sum of isomers, whose shares of it differ.
        is_vendors_sum = export.is_vendors and not target.member_names
        if self._summed > 1 and len(written) == 1 and (is_vendors_sum or "" in written):
            self._summed = 1
            self.doubts.append(MATCHED(case="sum", target=target.name))
        self.unused_ions = [ion for ion, at in self._position.items() if ion and at is None]

    @property
    def lacks_confirming_ions(self) -> bool:
        return 0 in self._listed and not self._listed.issuperset(range(len(self._target.ions)))

    def _usual_areas(self, peaks: Sequence[ExportedPeak]) -> dict[int | None, float]:
        """The median area of each ion, by its position in the method."""
        areas = defaultdict(list)
        for peak in peaks:
            if peak.area.value:
                areas[self._position[peak.ion]].append(peak.area.value)
        return {position: median(some) for position, some in areas.items()}

    def _choose_stand_in(self, peaks: Sequence[ExportedPeak]) -> str:
        """The vendor's one quantitation ion, where the table never has the method's."""
        theirs = {peak.ion for peak in peaks if peak.role != "qualifier"}
        is_vendors = self._export.is_vendors and not self._target.member_names
        if 0 in self._position.values() or len(theirs) != 1 or not is_vendors:
            return ""
        ion, target = theirs.pop(), self._target
        self._position[ion] = 0
        ours = str(target.ions[0])
        self.doubts.append(MATCHED(case="ion", target=target.name, theirs=ion, ours=ours))
        return ion

    def measure(self, sample: str, peaks: Sequence[ExportedPeak]) -> Measurement:
        target = self._target
        if not peaks:
            return Measurement("not_acquired", doubts=[NO_AREA(case="target")])
        placed = self._placed(sample, peaks)
        if missing := [str(target.ions[i]) for i in range(self._summed) if i not in placed]:
            return Measurement("not_acquired", doubts=[NO_AREA(case="ion", ions=missing)])
        main, added = placed[0], [placed[i] for i in range(self._summed)]
        for peak in added:
            if peak.area.status in ("error", "not_acquired"):
                return Measurement(peak.area.status, doubts=_said_of(peak))
        ions = self._signals(placed)
        window_s = (target.at.start_s, target.at.end_s)
        # One isomer of a group may give none of the first ion.
        if target.member_names and not main.area.value:
            main = max(added, key=lambda peak: peak.area.value or 0.0)
        if not main.area.value:
            doubts = self._lost_area(main, ions) or _said_of(main)
            return Measurement(
                "not_detected", doubts=doubts, area=main.area.value, window_s=window_s
            )
        confirmed, reasons = True, [FROM_TABLE(case="no_patterns")]
        if isinstance(target, PeakTarget):
            ions, confirmed, reasons = judge_ratios(target, ions, comparable=not self._stand_in)
        elif target.form != "judged_peaks":
            reasons = []
        return Measurement(
            "detected" if confirmed else "not_confirmed",
            doubts=[*_said_of(main), *self._doubts_on(placed), *reasons],
            rt_s=main.rt_s,
            area=sum(peak.area.value or 0.0 for peak in added),
            signal_to_noise=main.signal_to_noise,
            window_s=window_s,
            ions=_with_ratios(ions) if target.member_names else ions,
        )

    def _placed(self, sample: str, peaks: Sequence[ExportedPeak]) -> dict[int, ExportedPeak]:
        """Keys one sample's peaks by the position of their ions in the method."""
        placed: dict[int, ExportedPeak] = {}
        for peak in sorted(peaks, key=lambda peak: peak.role == "qualifier"):
            position = self._position[peak.ion]
            if position is None:
                continue
            earlier = placed.setdefault(position, peak)
            if earlier is not peak and earlier.role == peak.role:
                cause = (
                    f"the sample `{sample}` has a second area for {self._target.name}, ion "
                    f"{self._target.ions[position]}; the first is at {earlier.place}. Keep one"
                )
                raise InputError(self._export.path, cause, peak.place)
        return placed

    def _signals(self, placed: Mapping[int, ExportedPeak]) -> list[IonSignal]:
        signals = []
        for position, ion in enumerate(self._target.ions):
            signal = IonSignal(self._stand_in * (position == 0) or str(ion), None)
            peak = placed.get(position)
            if peak and peak.area.status in ("detected", "not_detected"):
                area, sn = peak.area.value or 0.0, peak.signal_to_noise
                signal = replace(signal, area=area, apex_s=peak.rt_s, signal_to_noise=sn)
            signals.append(signal)
        return signals

    def _lost_area(self, main: ExportedPeak, ions: Sequence[IonSignal]) -> list[Doubt]:
        """Doubts a missing area if the rest of a plain table speaks against a non-detect."""
        if self._export.is_vendors:
            return []
        is_empty, seen = main.area.word == "", [ion for ion in ions[1:] if ion.area]
        # A word or a zero is believed unless every other ion is there, and well above noise.
        is_plain = len(seen) == len(ions) - 1 and all(
            (ion.area or 0) >= _NOT_NOISE * self._usual.get(place, math.inf)
            for place, ion in enumerate(seen, 1)
        )
        if seen and (is_empty or is_plain):
            return [AREA_MISSING(case="ion", ion=seen[0].ion, area=seen[0].area or 0.0)]
        return [AREA_MISSING(case="word", text=self._no_peak)] * bool(is_empty and self._no_peak)

    def _doubts_on(self, placed: Mapping[int, ExportedPeak]) -> list[Doubt]:
        target, doubts = self._target, []
        rt_s = placed[0].rt_s
        if rt_s is not None and not target.at.start_s - 1e-6 <= rt_s <= target.at.end_s + 1e-6:
            doubts.append(FROM_TABLE(case="outside", rt_s=rt_s))
        for position, ion in enumerate(target.ions):
            peak = placed.get(position)
            if peak is None or peak.area.status in ("error", "not_acquired"):
                if position in self._listed:
                    doubts.append(ION_NOT_JUDGED(case="not_listed", ion=str(ion)))
            elif position < self._summed and not peak.area.value:
                doubts.append(FROM_TABLE(case="nothing_added", ion=str(ion)))
        return doubts
