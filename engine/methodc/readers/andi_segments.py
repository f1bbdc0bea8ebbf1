"""What an ANDI-MS run looked at, which the file seldom states and often misstates.

Where the evidence runs out a mass counts as not acquired, since a false zero would be reported
as a non-detect.
"""

from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.catalogue.runs import RUN_INFERRED
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.readers.netcdf import Dataset
from methodc.readers.packed_scans import PackedScans
from methodc.readers.run import Floats, Segment
from methodc.readers.sim_signs import mass_lists, repeats_set_masses

Integers = NDArray[np.int64]

MAX_IONS_AT_ONCE = 128
MAX_IONS_IN_RUN = 2000
MAX_SIM_CELLS = 200_000_000  # scans times ions
SHORTEST_SEGMENT = 5  # scans
LONGEST_DROPOUT = 30  # scans without a monitored ion that still count as zeros
FLANK = 5  # scans of zero beside a peak that fades out of the file
INTERLEAVED_CYCLES = 20


def recover_segments(
    data: Dataset, scans: PackedScans
) -> tuple[Literal["scan", "sim"], tuple[Segment, ...], tuple[Doubt, ...]]:
    """The kind of acquisition, its segments, and doubts about what was inferred."""
    if stated := _stated_groups(data, scans):
        return "sim", stated, ()
    lists = mass_lists(scans.offsets, scans.mz, empty=0.0)
    _refuse_interleaved(data, lists)
    lowest = scans.per_scan(np.minimum, scans.mz, np.nan)
    highest = scans.per_scan(np.maximum, scans.mz, np.nan)
    # Every mass of a range is listed, zeros included.
    dense = bool(np.mean((scans.counts >= 15) & (scans.counts >= 0.8 * (highest - lowest))) > 0.9)
    label = data.text("test_scan_function").lower()
    if "selected" in label or "sim" in label.split():
        return "sim", *_sim_segments(data, scans)
    if not dense and _looks_like_sim(scans, lists):
        segments, doubts = _sim_segments(data, scans)
        return "sim", segments, (RUN_INFERRED(case="sim_unlabelled"), *doubts)
    return "scan", *_scan_segments(data, scans, lowest, highest, dense)


def _bounds(changes: NDArray[np.bool_]) -> list[int]:
    """The edges of stretches of scans, given whether each scan differs from the one before."""
    return [0, *(np.flatnonzero(changes) + 1).tolist(), changes.size + 1]


def _stated_groups(data: Dataset, scans: PackedScans) -> tuple[Segment, ...]:
    if "group_masses" not in data.variables or not data.variables["group_masses"].data.size:
        return ()
    masses = np.atleast_2d(data.require("group_masses").scaled())
    firsts = data.optional("group_starting_scan", len(masses))
    counts = data.optional("group_mass_count", len(masses))
    edges = np.append(firsts - firsts[0], scans.times.size)
    if firsts[0] not in (0, 1) or not ((np.diff(edges) > 0).all() and (counts > 0).all()):
        return ()
    segments = []
    for (first, stop), row, count in zip(pairwise(edges.astype(int)), masses, counts, strict=True):
        ions = np.unique(row[: int(count)])
        stored = np.unique(scans.mz[scans.offsets[first] : scans.offsets[stop]])
        nearby = np.searchsorted(ions, stored + 0.5) > np.searchsorted(ions, stored - 0.5)
        if not (ions > 0).all() or not nearby.all():
            return ()  # the table does not describe these scans
        segments.append(Segment(int(first), int(stop), ions=_rounded(ions)))
    return tuple(segments)


def _rounded(ions: Floats) -> tuple[float, ...]:
    return tuple(np.unique(ions.round(4)).tolist())


def _refuse_interleaved(data: Dataset, lists: Floats) -> None:
    """Refuses a file whose scans alternate between scan events.

    Read as one stream, alternating scan events would put false zeros into every peak.
    """
    for period in range(2, 9):
        cycles = lists.size // period - 1
        if cycles < INTERLEAVED_CYCLES:
            return
        size = cycles * period
        returns = (lists[:size] == lists[period : size + period]) & (
            lists[:size] != lists[1 : size + 1]
        )
        totals = np.cumsum(returns.reshape(cycles, period), axis=0)
        if (totals[INTERLEAVED_CYCLES:] - totals[:-INTERLEAVED_CYCLES] == INTERLEAVED_CYCLES).any():
            raise InputError(
                data.path,
                "its scans alternate between scan events (such as SIM and scan), which ANDI "
                "cannot tell apart. Export each event to its own file, or the run as mzML",
            )


def _looks_like_sim(scans: PackedScans, lists: Floats) -> bool:
    if scans.counts.max() > MAX_IONS_AT_ONCE or scans.times.size < SHORTEST_SEGMENT:
        return False
    stretches = np.diff(_bounds(lists[1:] != lists[:-1]))
    steady = stretches >= SHORTEST_SEGMENT
    few_dropouts = (
        stretches[steady].sum() >= 0.8 * lists.size
        and np.mean(np.unique(scans.mz, return_counts=True)[1] >= LONGEST_DROPOUT) >= 0.9
    )
    if (np.mean(steady) >= 0.75 or few_dropouts) and np.mean(scans.counts == 0) < 0.01:
        return True
    return repeats_set_masses(scans.mz, LONGEST_DROPOUT) and bool(np.mean(scans.counts == 0) < 0.5)


def _channels(data: Dataset, scans: PackedScans) -> tuple[Floats, Integers]:
    """The monitored masses, and which of them each point belongs to."""
    masses, mass_of_point = np.unique(scans.mz, return_inverse=True)
    for first, stop in pairwise(_bounds(np.diff(masses) > 0.25)):
        # Many close values are one ion whose measured centroid wanders; a few are set masses.
        if stop - first > 4 and masses[stop - 1] - masses[first] < 1:
            masses[first:stop] = np.median(masses[first:stop])
    ions, ion_of_mass = np.unique(masses, return_inverse=True)
    if ions.size > MAX_IONS_IN_RUN or (ions.size > 20 and np.median(np.diff(ions)) < 0.25):
        cause = "it is labelled as SIM, but its masses are not separate ions. Export it as mzML"
        raise InputError(data.path, cause)
    return ions, ion_of_mass[mass_of_point]


def _sim_segments(
    data: Dataset, scans: PackedScans
) -> tuple[tuple[Segment, ...], tuple[Doubt, ...]]:
    ions, ion_of_point = _channels(data, scans)
    if scans.times.size * ions.size > MAX_SIM_CELLS:
        cause = f"its {scans.times.size:,} scans of {ions.size:,} ions are far more than SIM gives"
        raise InputError(data.path, cause)
    acquired = np.zeros((scans.times.size, ions.size), dtype=bool)
    acquired[scans.scan_of_point, ion_of_point] = True
    doubts: tuple[Doubt, ...] = ()
    if not (scans.intensity == 0).any():  # a file that stores zeros leaves none out
        stored = acquired.sum()
        flickers = (
            np.diff(_changes(acquired))[1:-1].min(initial=SHORTEST_SEGMENT) < SHORTEST_SEGMENT
        )
        dropout = LONGEST_DROPOUT if flickers else 0
        order = np.argsort(ion_of_point, kind="stable")
        for ion, points in enumerate(np.split(order, np.cumsum(np.bincount(ion_of_point))[:-1])):
            seen = scans.scan_of_point[points]
            _restore_zeros(acquired[:, ion], seen, scans.intensity[points], dropout)
        if acquired.sum() > stored:
            doubts = (RUN_INFERRED(case="sim_segments", scans=LONGEST_DROPOUT),)
    edges = _changes(acquired)
    return tuple(
        Segment(a, b, ions=_rounded(ions[acquired[a]])) for a, b in pairwise(edges)
    ), doubts


def _changes(acquired: NDArray[np.bool_]) -> list[int]:
    return _bounds(np.asarray((acquired[1:] != acquired[:-1]).any(axis=1)))


def _restore_zeros(
    acquired: NDArray[np.bool_], seen: Integers, values: Floats, dropout: int
) -> None:
    """Mark the scans in which one ion was evidently monitored but read zero."""
    for a, b in pairwise(_bounds(np.diff(seen) > dropout + 1)):
        first, stop, stretch = seen[a], seen[b - 1] + 1, values[a:b]
        if _fades(stretch[:LONGEST_DROPOUT], stretch):
            first = max(first - FLANK, 0)
        if _fades(stretch[::-1][:LONGEST_DROPOUT], stretch):
            stop += FLANK
        acquired[first:stop] = True


def _fades(from_edge: Floats, stretch: Floats) -> bool:
    """Whether the signal falls to nothing at this edge, with no baseline to stand on."""
    return bool(
        from_edge[0] < 0.05 * min(from_edge.max(), np.median(stretch) * 4)
        and (np.diff(from_edge[:3]) > from_edge[0] / 2).all()
    )


def _scan_segments(
    data: Dataset, scans: PackedScans, lowest: Floats, highest: Floats, dense: bool
) -> tuple[tuple[Segment, ...], tuple[Doubt, ...]]:
    low = _stated_limit(data.optional("mass_range_min", lowest.size), lowest, dense)
    high = _stated_limit(data.optional("mass_range_max", lowest.size), highest, dense)
    doubts: tuple[Doubt, ...] = ()
    if low is None or high is None:
        doubts = (RUN_INFERRED(case="scan_range"),)
    low = np.full(lowest.size, np.nanmin(lowest)) if low is None else low
    high = np.full(lowest.size, np.nanmax(highest)) if high is None else high
    edges = _bounds((np.abs(np.diff(low)) > 0.5) | (np.abs(np.diff(high)) > 0.5))
    low, high = np.fmin(low, lowest), np.fmax(high, highest)
    segments = tuple(
        Segment(a, b, (round(float(low[a:b].min()), 4), round(float(high[a:b].max()), 4)))
        for a, b in pairwise(edges)
    )
    return segments, doubts


def _stated_limit(stated: Floats, observed: Floats, dense: bool) -> Floats | None:
    """One end of each scan's range, or None if the file only repeats what each scan saw."""
    for limit in (stated, observed) if dense else (stated,):
        if (limit > 0).all():
            steady = np.count_nonzero(np.abs(np.diff(limit)) > 0.5) <= limit.size / 10
            echoes = np.mean(np.abs(limit - observed) < 0.06) > 0.9
            if steady and (dense or not echoes):
                return limit
    return None
