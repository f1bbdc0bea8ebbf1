"""The intensities of many masses in one stream of spectra, in one pass over its points."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.record import Doubt
from methodc.plan.acquisition import Mass, MassTolerance
from methodc.readers.run import Floats, Segment, Spectra
from methodc.signal.channels import SAME_MASS, ambiguity, window
from methodc.signal.trace import Repeat

# Points are binned in blocks, so that a large run needs little memory beyond its own.
_BLOCK_SCANS = 256
_MASS_STEPS = 2**15


class Intensities(NamedTuple):
    table: Floats  # a row for each mass, and a column for each scan
    refusals: dict[int, Doubt]  # for the rows that are ambiguous
    repeats: dict[int, list[Repeat]]  # by row: the lesser readings of a mass that is listed twice


def mass_intensities(
    spectra: Spectra, masses: Sequence[Mass], tolerance: MassTolerance
) -> Intensities:
    """Gives each mass's intensity in every scan, with NaN where it was not acquired."""
    windows = np.array([window(mass, tolerance) for mass in masses])
    centres = np.array([mass.value for mass in masses])
    if all(segment.mass_range is None for segment in spectra.segments):
        table = np.full((len(masses), spectra.times.size), np.nan)
    else:
        table = window_sums(spectra, windows)
    reach = np.array([0.5 if m.nominal else min(tolerance.at(m.value), 0.5) for m in masses])
    refusals: dict[int, Doubt] = {}
    repeats: dict[int, list[Repeat]] = {}
    for segment in spectra.segments:
        columns = table[:, segment.first : segment.stop]
        if segment.mass_range is not None and not segment.ions:
            low, high = segment.mass_range
            columns[(centres <= low - reach) | (centres >= high + reach)] = np.nan
            continue
        columns[:] = np.nan
        ions = np.unique(segment.ions)
        ions = ions[np.diff(ions, prepend=-1.0) > SAME_MASS]
        firsts, stops = np.searchsorted(ions, windows.T)
        wanted = np.flatnonzero(stops > firsts).tolist()
        if not wanted:
            continue
        channels, lesser = _channel_intensities(spectra, segment, ions)
        for row in wanted:
            candidates = ions[firsts[row] : stops[row]]
            if candidates.size > 1 and masses[row].nominal:
                refusals[row] = ambiguity([masses[row]], *([mz] for mz in candidates.tolist()))
            channel = firsts[row] + np.abs(candidates - centres[row]).argmin()
            columns[row] = channels[channel]
            if lesser is not None and (lesser[channel] > 0).any():  # zeros are placeholders
                twice = ~np.isnan(lesser[channel])
                times = spectra.times[segment.first : segment.stop][twice]
                repeats.setdefault(row, []).append(Repeat(times, lesser[channel][twice]))
    return Intensities(table, refusals, repeats)


def total_intensities(spectra: Spectra) -> Floats:
    totals = np.zeros(spectra.times.size)
    filled = np.diff(spectra.offsets) > 0
    if filled.any():
        starts = spectra.offsets[:-1][filled]
        totals[filled] = np.add.reduceat(spectra.intensity, starts, dtype=np.float64)
    return totals


class _RowFinder:
    """Looks masses up in even steps, and searches only for those in a step with an edge in it."""

    def __init__(self, edges: Floats, row_of_cut: NDArray[np.intp]) -> None:
        self.edges, self.row_of_cut = edges, row_of_cut
        # A power of two, so that scaling rounds no mass across an edge.
        self.scale = 2.0 ** math.floor(math.log2(_MASS_STEPS / max(edges[-1], 1.0)))
        steps = (np.maximum(edges, 0) * self.scale).astype(np.intp)
        self.row_of_step = np.repeat(row_of_cut, np.diff([0, *steps.tolist(), steps[-1] + 2]))
        self.row_of_step[steps] = self.row_of_step[0] = -1

    def of(self, mz: NDArray[np.floating]) -> NDArray[np.intp]:
        with np.errstate(invalid="ignore", over="ignore"):  # absurd masses land in an end step
            rows = self.row_of_step.take((mz * self.scale).astype(np.intp), mode="clip")
        unsure = (rows < 0).nonzero()[0]
        rows[unsure] = self.row_of_cut[self.edges.searchsorted(mz[unsure], "right")]
        return rows


def window_sums(spectra: Spectra, windows: Floats) -> Floats:
    """Sums each scan's intensities in each mass window: a row for a window, a column for a scan."""
    # Windows may overlap, so the mass axis is cut at every edge and each window adds its cuts.
    edges = np.unique(windows)
    spans = np.searchsorted(edges, windows) + 1
    used = np.zeros(edges.size + 1, dtype=bool)
    for a, b in spans:
        used[a:b] = True
    rows_before = np.append(0, np.cumsum(used))
    row_count = int(rows_before[-1]) + 1
    row_of_cut = np.where(used, rows_before[:-1], row_count - 1)  # the last row is for the rest
    rows = _RowFinder(edges, row_of_cut)
    row_spans = rows_before[spans]
    several_cuts = [(row, (a, b)) for row, (a, b) in enumerate(row_spans.tolist()) if b != a + 1]
    table = np.empty((len(windows), spectra.times.size))
    for first in range(0, spectra.times.size, _BLOCK_SCANS):
        offsets = spectra.offsets[first : first + _BLOCK_SCANS + 1]
        scans, points = offsets.size - 1, slice(offsets[0], offsets[-1])
        cells = rows.of(spectra.mz[points])
        cells *= scans
        cells += np.repeat(np.arange(scans), np.diff(offsets))
        sums = np.bincount(cells, spectra.intensity[points], row_count * scans).reshape(-1, scans)
        table[:, first : first + scans] = sums[row_spans[:, 0]]
        for row, (a, b) in several_cuts:
            table[row, first : first + scans] = sums[a:b].sum(axis=0)
    return table


def _channel_intensities(
    spectra: Spectra, segment: Segment, ions: Floats
) -> tuple[Floats, Floats | None]:
    """A row for each monitored ion, and its lesser readings where a scan lists it twice.

    A point belongs to the ion nearest to it.
    """
    offsets = spectra.offsets[segment.first : segment.stop + 1]
    scans, points = offsets.size - 1, slice(offsets[0], offsets[-1])
    mz, intensity = spectra.mz[points], spectra.intensity[points]
    nearest = np.searchsorted((ions[1:] + ions[:-1]) / 2, mz)
    cells = nearest * scans + np.repeat(np.arange(scans), np.diff(offsets))
    belongs = np.abs(mz - ions[nearest]) < 1
    cells, mz, intensity = cells[belongs], mz[belongs], intensity[belongs]
    lesser = None
    if cells.size and np.bincount(cells).max() > 1:
        # A mass listed twice counts once. The larger reading is kept, because the other is
        # a placeholder in some files.
        order = np.lexsort((mz, cells))
        cells, mz, intensity = cells[order], mz[order], intensity[order]
        starts = np.flatnonzero(np.append(True, (np.diff(cells) > 0) | (np.diff(mz) > SAME_MASS)))
        twice = np.diff(starts, append=cells.size) > 1
        lesser = np.full((ions.size, scans), np.nan)
        lesser.flat[cells[starts[twice]]] = np.minimum.reduceat(intensity, starts)[twice]
        cells, intensity = cells[starts], np.maximum.reduceat(intensity, starts)
    sums = np.bincount(cells, intensity, ions.size * scans)
    return sums.astype(np.float64, copy=False).reshape(ions.size, scans), lesser
