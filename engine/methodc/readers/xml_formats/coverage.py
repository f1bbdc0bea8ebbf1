"""Which masses each scan looked at, from its scan windows or, failing those, from its points.

Converters are loose here. Some write SIM as ordinary spectra, some give one window around all
SIM ions, and some give each scan's lowest and highest point as its window. Taken at their word,
the first two would turn ions that were never monitored into zeros.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.catalogue.runs import RUN_INFERRED
from methodc.doubts.record import Doubt
from methodc.readers.run import Floats
from methodc.readers.sim_signs import mass_lists, repeats_set_masses
from methodc.readers.xml_formats.scans import LabelledScans, MassWindow

WIDEST_ION_WINDOW = 2.0  # m/z; anything wider holds more than one nominal mass
MOST_SIM_IONS = 100  # in one scan
FEWEST_SCANS_TO_INFER = 10
LONGEST_CYCLE = 6  # scan functions that take turns without the file saying so


class Coverage(NamedTuple):
    ranges: tuple[MassWindow, ...] = ()
    ions: tuple[float, ...] = ()
    listed: bool = False  # the ions are just those that the scan holds


def coverage_of(scans: LabelledScans, doubts: list[Doubt]) -> list[Coverage]:
    """Says which masses each scan looked at, for scans of one mode.

    A scan of which nothing is known gets no ranges and no ions.
    """
    windows = [setting.windows for setting in scans.settings]
    distinct = set(windows)
    selected = scans.settings[0].selected
    if all(_single_ions(each) for each in distinct) and (selected or not _follow_points(scans)):
        return _declared(windows)
    if selected and (() in distinct or _on_fixed_masses(scans)):
        return [Coverage(ions=ions, listed=True) for ions in _masses(scans)]
    if not selected and (() in distinct or _follow_points(scans)):
        return _inferred(scans, doubts)
    return _declared(windows)


def _single_ions(windows: tuple[MassWindow, ...]) -> bool:
    return bool(windows) and all(high - low <= WIDEST_ION_WINDOW for low, high in windows)


def _declared(windows: list[tuple[MassWindow, ...]]) -> list[Coverage]:
    known = {
        each: Coverage(ions=tuple(sorted({round((low + high) / 2, 6) for low, high in each})))
        if _single_ions(each)
        else Coverage(ranges=_merged(each))
        for each in set(windows)
    }
    return [known[each] for each in windows]


def _merged(windows: tuple[MassWindow, ...]) -> tuple[MassWindow, ...]:
    merged: list[MassWindow] = []
    for low, high in sorted(windows):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return tuple(merged)


def _inferred(scans: LabelledScans, doubts: list[Doubt]) -> list[Coverage]:
    if not len(scans.mz):
        return [Coverage()] * len(scans.times)
    sim = _sim_in_turns(scans) | _looks_like_sim(scans)
    if sim.any():
        doubts.append(RUN_INFERRED(case="sim_spectra"))
    if not sim.all():
        doubts.append(RUN_INFERRED(case="scan_range"))
    coverage = [Coverage()] * len(sim)
    if swept := np.flatnonzero(~sim).tolist():
        coverage = [_span(scans.take(swept))] * len(sim)
    rows = np.flatnonzero(sim).tolist()
    for row, ions in zip(rows, _masses(scans.take(rows)), strict=True):
        coverage[row] = Coverage(ions=ions, listed=True)
    return coverage


def _span(scans: LabelledScans) -> Coverage:
    if not len(scans.mz):
        return Coverage()
    low, high = float(scans.mz.min()), float(scans.mz.max())
    return Coverage(ranges=((min(low, float(round(low))), max(high, float(round(high)))),))


def _follow_points(scans: LabelledScans) -> bool:
    """Whether the windows vary only because they are each scan's lowest and highest point."""
    windows = [setting.windows for setting in scans.settings]
    distinct = set(windows)
    if len(windows) < FEWEST_SCANS_TO_INFER or any(len(each) != 1 for each in distinct):
        return False
    if len(distinct) > max(20, len(windows) / 4):
        return True
    filled = np.flatnonzero(np.diff(scans.offsets))
    if len(distinct) == 1 or not len(filled):
        return False
    starts = scans.offsets[filled]
    ends = [np.minimum.reduceat(scans.mz, starts), np.maximum.reduceat(scans.mz, starts)]
    declared = np.array(windows)[filled, 0]
    return bool((np.abs(declared - np.column_stack(ends)) < 0.01).all(axis=1).mean() > 0.9)


def _looks_like_sim(scans: LabelledScans) -> bool:
    """Says whether the scans keep listing the same few masses, as SIM does.

    Noise changes the masses of a real sweep from one scan to the next.
    """
    if len(scans.times) < FEWEST_SCANS_TO_INFER or np.diff(scans.offsets).max() > MOST_SIM_IONS:
        return False
    lists = _fingerprints(scans)
    if np.mean(lists[1:] == lists[:-1]) >= 0.8:
        return True
    return repeats_set_masses(scans.mz, 2 * FEWEST_SCANS_TO_INFER)


def _sim_in_turns(scans: LabelledScans) -> NDArray[np.bool_]:
    """The scans whose few masses come back every few scans, with other scans in between."""
    lists = _fingerprints(scans)
    for period in range(2, LONGEST_CYCLE + 1):
        back = (lists[period:] == lists[:-period]) & (lists[period:] != lists[period - 1 : -1])
        if back.sum() >= max(FEWEST_SCANS_TO_INFER, 0.6 * len(lists) / period):
            return np.isin(lists, lists[period:][back])
    return np.zeros(len(lists), bool)


def _fingerprints(scans: LabelledScans) -> Floats:
    """Gives each scan a number that is equal for scans that list the same masses.

    It is NaN for those too empty or full to be SIM.
    """
    sums = mass_lists(scans.offsets, scans.mz, empty=np.nan)
    sums[np.diff(scans.offsets) > MOST_SIM_IONS] = np.nan
    return sums


def _on_fixed_masses(scans: LabelledScans) -> bool:
    """Says whether the scans' points lie on a few fixed masses.

    A quadrupole reports each SIM ion at its set mass; a narrow sweep reports what it finds.
    """
    if scans.settings[0].profile or np.diff(scans.offsets).max() > MOST_SIM_IONS:
        return False
    return len(np.unique(scans.mz)) <= len(scans.mz) / 2 or len(scans.times) == 1


def _masses(scans: LabelledScans) -> list[tuple[float, ...]]:
    mz = scans.mz.astype(np.float64).round(5).tolist()
    return [tuple(sorted(set(mz[first:stop]))) for first, stop in pairwise(scans.offsets.tolist())]
