"""Scans decoded from a vendor's file: checking them, and making SIM or full-scan streams."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from methodc.errors import InputError
from methodc.readers.packed_scans import PackedScans
from methodc.readers.run import Floats, Segment, Spectra

MOST_SIM_IONS = 100  # an MSD takes at most 60 ions in a group
_LONGEST_RUN = 1e7  # seconds
_SHORTEST_GROUP = 5  # scans; anything shorter cannot hold a peak


def check_scans(path: Path, sound: NDArray[np.bool_], fault: str) -> None:
    if not sound.all():
        raise InputError(path, f"the scan is damaged: {fault}", f"scan {np.argmin(sound) + 1}")


def check_times(path: Path, times: Floats) -> None:
    check_scans(path, (times >= 0) & (times < _LONGEST_RUN), "its time is impossible")
    check_scans(path, np.diff(times, prepend=-1) > 0, "its time is not after the scan before")


def matches_totals(scans: PackedScans, totals: Floats) -> NDArray[np.bool_]:
    """Whether each scan adds up to its stored total, allowing for the rounding of each point."""
    sums = scans.per_scan(np.add, scans.intensity)
    return np.abs(sums - totals) <= 0.02 * sums + scans.counts + 1


def check_totals(path: Path, scans: PackedScans, totals: Floats, ceiling: float | None) -> None:
    """Use the stored totals as checksums, in a file where they are evidently plain sums."""
    sound = matches_totals(scans, totals)
    telling = totals > 100 * (scans.counts + 1)  # the allowance hides nothing in these
    if not telling.any() or sound[telling].mean() < 0.95:
        return
    if ceiling is not None:  # the total may have been taken before a point was clipped
        sound |= scans.per_scan(np.maximum, scans.intensity) >= ceiling
    check_scans(path, sound, "its ions do not add up to its stored total")


def looks_like_sim(scans: PackedScans) -> bool:
    """Says whether scans that are not labelled as SIM look like it.

    SIM repeats one short list of set masses exactly; a scan's centroids come, go and wander.
    """
    if not 0 < scans.counts.max() <= MOST_SIM_IONS:
        return False
    edges = _group_edges(scans)
    lengths = np.diff(edges)[scans.counts[edges[:-1]] > 0]
    steady = lengths[lengths >= min(_SHORTEST_GROUP, len(scans.times))].sum()
    return bool(steady >= 0.98 * lengths.sum())


def sim_stream(
    scans: PackedScans, ceiling: float | None, precursor: float | None = None
) -> Spectra:
    """Makes a SIM stream, with a new segment wherever the list of ions changes.

    No ion is then invented as zero.
    """
    segments = tuple(
        Segment(a, b, ions=tuple(np.unique(scans.mz[slice(*scans.offsets[a : a + 2])]).tolist()))
        for a, b in pairwise(_group_edges(scans).tolist())
    )
    return Spectra(
        "sim", scans.times, scans.offsets, scans.mz, scans.intensity, segments, precursor, ceiling
    )


def scan_stream(
    scans: PackedScans,
    segments: tuple[Segment, ...],
    ceiling: float | None,
    precursor: float | None = None,
) -> Spectra:
    return Spectra(
        "scan", scans.times, scans.offsets, scans.mz, scans.intensity, segments, precursor, ceiling
    )


def recorded_range(mz: Floats) -> tuple[float, float]:
    """The whole masses that enclose what was recorded; beyond them nothing is known."""
    return (float(np.floor(mz.min())), float(np.ceil(mz.max()))) if len(mz) else (0.0, 0.0)


def _group_edges(scans: PackedScans) -> NDArray[np.int64]:
    """The scans at which the list of masses changes, with 0 and the number of scans."""
    counts = scans.counts
    changed = np.diff(counts, prepend=-1) != 0
    scan_of = np.repeat(np.arange(len(counts)), counts)
    before = np.maximum(np.arange(len(scans.mz)) - counts[scan_of], 0)
    changed[scan_of[scans.mz != scans.mz[before]]] = True
    return np.append(np.flatnonzero(changed), len(counts))
