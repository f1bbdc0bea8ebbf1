"""Doubts the peaks that a table's program may have picked wrongly, by their times and areas."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import median

from methodc.doubts.catalogue.areas import WRONG_PEAK
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget
from methodc.results.measurement import Measurement

SampleMeasurements = dict[str, Measurement]  # one sample's, by target
_LEAST_FOR_A_MEDIAN = 3


def doubt_wrong_peaks(method: Method, rows: Mapping[str, SampleMeasurements]) -> None:
    """Adds a doubt, in place, to each peak that is off its usual time or is another target's too.

    A table's times need not be the method's, so each is held against the table's usual one.
    """
    targets = [target for target in method.targets if isinstance(target, PeakTarget)]
    usual = {}
    for target in targets:
        times = [rt_s for row in rows.values() if (rt_s := row[target.name].rt_s)]
        if len(times) >= _LEAST_FOR_A_MEDIAN:
            usual[target.name] = median(times)
    for row in rows.values():
        for name, doubt in (
            dict(_strays(targets, row, usual)) | dict(_shared(targets, row))
        ).items():
            row[name] = replace(row[name], doubts=[*row[name].doubts, doubt])


def _strays(
    targets: list[PeakTarget], row: SampleMeasurements, usual: Mapping[str, float]
) -> Iterator[tuple[str, Doubt]]:
    shifts = {name: rt_s - at_s for name, at_s in usual.items() if (rt_s := row[name].rt_s)}
    for target in (target for target in targets if target.name in shifts):
        shift_s, window = shifts[target.name], target.at
        rt_s, reach_s = usual[target.name] + shift_s, (window.end_s - window.start_s) / 2
        if window.start_s <= rt_s <= window.end_s or abs(shift_s) <= reach_s:
            continue
        others = [each for name, each in shifts.items() if name != target.name]
        if not others or abs(shift_s - median(others)) > reach_s:  # else the whole run has drifted
            yield target.name, WRONG_PEAK(case="time", rt_s=rt_s, usual_s=usual[target.name])


def _shared(targets: list[PeakTarget], row: SampleMeasurements) -> Iterator[tuple[str, Doubt]]:
    """Yields a doubt for each target that has the same peak as one that is expected nearer to it.

    Targets that the method puts at one time are for `check` to point out.
    """
    alike = defaultdict(list)
    for target in targets:
        peak = row[target.name]
        if peak.area and peak.rt_s:
            alike[target.ions[0].mz, peak.area, peak.rt_s].append(target)
    for (_, _, rt_s), some in alike.items():
        nearest = min(some, key=lambda target: abs(target.at.expected_s - rt_s))
        for target in some:
            if target.at.expected_s != nearest.at.expected_s:
                yield target.name, WRONG_PEAK(case="shared", other=nearest.name)
