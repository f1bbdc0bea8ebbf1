"""Sorts a file's scans into streams, in each of which an ion's points make one chromatogram.

Scans of another mode, polarity, precursor or collision energy never share a stream. Scan
functions that take turns get a stream each; those that follow one another become its segments.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from methodc.doubts.catalogue.runs import RUN_SPECTRA
from methodc.doubts.record import Doubt
from methodc.readers.run import Segment, Spectra
from methodc.readers.xml_formats.coverage import Coverage, coverage_of
from methodc.readers.xml_formats.document import Unreadable
from methodc.readers.xml_formats.scans import LabelledScans, MassWindow, left_out, offsets_of

PAUSE = 5  # a function has stopped when it skips this many of its usual intervals
MAX_FUNCTIONS = 1000
MAX_WINDOWS = 200  # separate mass ranges in one scan


def streams_of(scans: LabelledScans) -> tuple[tuple[Spectra, ...], list[Doubt]]:
    """The streams, those without a precursor first, and doubts about what had to be inferred."""
    doubts = []
    settings = set(scans.settings)
    if any(setting.profile for setting in settings):
        doubts.append(RUN_SPECTRA(case="profile"))
    if {"+", "-"} <= {setting.polarity for setting in settings}:
        doubts.append(RUN_SPECTRA(case="polarities"))
    streams: list[Spectra] = []
    unknown = 0
    modes = ((s.selected, s.polarity, s.precursor, s.energy, s.profile) for s in scans.settings)
    for rows in _grouped(enumerate(modes)):
        mode = scans.take(rows)
        coverage = coverage_of(mode, doubts)
        unknown += sum(not (each.ranges or each.ions) for each in coverage)
        for lane in _lanes(mode, coverage):
            streams.extend(_spectra(mode.take(lane), [coverage[row] for row in lane]))
    doubts += left_out(["empty scans that do not say which masses they looked at"] * unknown)
    streams.sort(key=lambda stream: stream.precursor is not None)
    return tuple(streams), list(dict.fromkeys(doubts))


def _grouped(keyed: Iterable[tuple[int, Hashable]]) -> list[list[int]]:
    groups = defaultdict(list)
    for row, key in keyed:
        groups[key].append(row)
    return list(groups.values())


def _lanes(scans: LabelledScans, coverage: list[Coverage]) -> list[list[int]]:
    """The rows of each stream: stints that overlap in time go to different lanes."""
    # An ion that drops out of a scan now and then does not make that scan another function.
    by_ions = not any(each.listed for each in coverage) or _take_turns(coverage)
    functions = _grouped(
        (row, (setting.function, bool(covered.ions), by_ions and covered))
        for row, (setting, covered) in enumerate(zip(scans.settings, coverage, strict=True))
        if covered.ranges or covered.ions
    )
    times = scans.times
    stints = [stint for rows in functions for stint in _stints(scans, rows)]
    lanes: list[list[int]] = []
    for stint in sorted(stints, key=lambda rows: times[rows[0]]):
        covered = coverage[stint[0]]
        free = [
            lane
            for lane in lanes
            if times[lane[-1]] < times[stint[0]]
            and bool(coverage[lane[-1]].ions) == bool(covered.ions)
        ]
        if free:
            max(free, key=lambda lane: _shared(coverage[lane[-1]], covered)).extend(stint)
        else:
            lanes.append(stint)
            if len(lanes) > MAX_FUNCTIONS:
                raise Unreadable(f"has more than {MAX_FUNCTIONS} scan functions at one time")
    return lanes


def _take_turns(coverage: list[Coverage]) -> bool:
    ions = [each.ions for each in coverage if each.ions]
    return sum(set(one).isdisjoint(other) for one, other in pairwise(ions)) > len(ions) / 4


def _stints(scans: LabelledScans, rows: list[int]) -> list[list[int]]:
    """One function's rows, cut wherever it paused."""
    steps = np.diff(scans.times[rows])
    if not len(steps):
        return [rows]
    if steps.min() <= 0:
        raise Unreadable(
            "its time is not later than that of the scan before it",
            scans.places[rows[int(np.argmax(steps <= 0)) + 1]],
        )
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    cuts = (np.flatnonzero(steps > PAUSE * usual) + 1).tolist()
    return [rows[first:stop] for first, stop in pairwise([0, *cuts, len(rows)])]


def _shared(one: Coverage, other: Coverage) -> float:
    overlaps = (min(a[1], b[1]) - max(a[0], b[0]) for a in one.ranges for b in other.ranges)
    return len(set(one.ions) & set(other.ions)) + sum(max(0, width) for width in overlaps)


def _spectra(scans: LabelledScans, coverage: list[Coverage]) -> Iterator[Spectra]:
    """Yields the streams of a lane: one, or one for each mass range if its scans have several.

    A segment has only one mass range.
    """
    most = max(len(each.ranges) for each in coverage)
    if most > MAX_WINDOWS:
        raise Unreadable(f"has a scan with more than {MAX_WINDOWS} separate mass ranges")
    if most <= 1:
        yield _stream(scans, coverage)
        return
    for nth in range(most):
        rows = [row for row, each in enumerate(coverage) if nth < len(each.ranges)]
        ranges = [coverage[row].ranges[nth] for row in rows]
        yield _stream(_within(scans.take(rows), ranges), [Coverage((each,)) for each in ranges])


def _within(scans: LabelledScans, ranges: list[MassWindow]) -> LabelledScans:
    owner = np.repeat(np.arange(len(ranges)), np.diff(scans.offsets))
    low, high = np.array(ranges)[owner].T
    keep = (low <= scans.mz) & (scans.mz <= high)
    offsets = offsets_of(np.bincount(owner[keep], minlength=len(ranges)))
    return replace(scans, offsets=offsets, mz=scans.mz[keep], intensity=scans.intensity[keep])


def _stream(scans: LabelledScans, coverage: list[Coverage]) -> Spectra:
    segments = []
    first = 0
    for covered, alike in groupby(coverage):
        stop = first + len(list(alike))
        segments.append(Segment(first, stop, next(iter(covered.ranges), None), covered.ions))
        first = stop
    return Spectra(
        kind="sim" if coverage[0].ions else "scan",
        times=scans.times,
        offsets=scans.offsets,
        mz=scans.mz,
        intensity=scans.intensity,
        segments=tuple(segments),
        precursor=scans.settings[0].precursor,
        energy=scans.settings[0].energy,
    )
