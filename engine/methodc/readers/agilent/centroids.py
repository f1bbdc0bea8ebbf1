"""MassHunter's MSPeak.bin: for each scan, all its masses and then all its abundances."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from methodc.errors import InputError
from methodc.readers.packed_scans import PackedScans
from methodc.readers.run import Floats
from methodc.readers.vendor_files import entries, read_bytes, required
from methodc.readers.vendor_scans import check_scans, check_totals, matches_totals

_POINT_LAYOUTS = {8: (4, 4), 12: (8, 4), 16: (8, 8)}  # bytes a point: of its mass, its abundance
_EXPORT = "convert the run to centroided mzML with ProteoWizard's msconvert"


def read_centroids(folder: Path, index: NDArray[np.void], declared: int | None) -> PackedScans:
    """Reads the scans that `index` locates in MSPeak.bin, and checks them against it."""
    found = entries(folder)
    blocks = _centroid_blocks(index)
    if "msprofile.bin" in found and (blocks is None or "mspeak.bin" not in found):
        raise InputError(folder, f"the run holds only profile spectra; {_EXPORT}")
    index_path, path = required(folder, "MSScan.bin"), required(folder, "MSPeak.bin")
    if blocks is None:
        raise InputError(index_path, "the file is damaged: its scans' sizes do not fit their ions")
    data = read_bytes(path)
    starts, sizes, counts = (
        blocks[name].astype(np.int64) for name in ("SpectrumOffset", "ByteCount", "PointCount")
    )
    starts[counts == 0] = 0
    inside = (starts >= 0) & (starts <= len(data) - sizes)
    if not inside.all():
        raise InputError(path, "the file is cut short", f"scan {np.argmin(inside) + 1}")
    ends = np.maximum.accumulate(starts + sizes)
    check_scans(
        index_path, (counts == 0) | (starts >= np.append(0, ends[:-1])), "it overlaps another"
    )
    if len(index) < (declared or 0):
        cause = f"the file is cut short: it holds {len(index)} of {declared} scans"
        raise InputError(index_path, cause)
    if len(index) != declared and 0 < ends[-1] < len(data):
        raise InputError(index_path, "the file is cut short: MSPeak.bin holds more scans")

    offsets = np.concatenate(([0], np.cumsum(counts)))
    mz, intensity = np.empty(offsets[-1]), np.empty(offsets[-1])
    for width, (mass_bytes, abundance_bytes) in _POINT_LAYOUTS.items():
        chosen = (sizes == width * counts) & (counts > 0)
        if chosen.any():
            points, first, number = np.repeat(chosen, counts), starts[chosen], counts[chosen]
            mz[points] = _floats(data, first, number, mass_bytes)
            intensity[points] = _floats(data, first + mass_bytes * number, number, abundance_bytes)
    scans = PackedScans(index["ScanTime"].astype(np.float64) * 60, offsets, mz, intensity)
    _check_against_index(path, scans, index)
    return scans.in_mass_order()


def _centroid_blocks(index: NDArray[np.void]) -> NDArray[np.void] | None:
    """Picks the index's column of blocks that holds centroids, or None if there is none.

    Centroids take a fixed number of bytes a point; profiles are compressed or narrower.
    """
    for blocks in index["blocks"].T:
        counts, sizes = blocks["PointCount"].astype(np.int64), blocks["ByteCount"]
        fits = np.any([sizes == width * counts for width in _POINT_LAYOUTS], axis=0)
        if fits.all() and counts.min() >= 0 and counts.max() > 0:
            return np.asarray(blocks)
    return None


def _floats(data: bytes, starts: NDArray[np.int64], counts: NDArray[np.int64], size: int) -> Floats:
    pieces = zip(starts.tolist(), (starts + size * counts).tolist(), strict=True)
    return np.frombuffer(b"".join([data[a:b] for a, b in pieces]), f"<f{size}").astype(np.float64)


def _check_against_index(path: Path, scans: PackedScans, index: NDArray[np.void]) -> None:
    """Checks the decoded scans against the total and base peak that the index has for each."""
    possible = (scans.mz > 0) & (scans.mz < 1e7) & (np.abs(scans.intensity) < 1e20)
    faults = scans.per_scan(np.add, (~possible).astype(np.float64))
    check_scans(path, faults == 0, "it holds an impossible mass or abundance")
    highest = scans.per_scan(np.maximum, scans.intensity)
    totals = index["TIC"].astype(np.float64)
    names = index.dtype.names or ()
    agrees = matches_totals(scans, totals)
    if "BasePeakValue" in names:
        agrees |= np.abs(highest - index["BasePeakValue"]) <= 1 + 0.01 * highest
    if agrees.mean() < 0.5:
        raise InputError(path, f"the abundances are stored in a form that is not known; {_EXPORT}")
    if "BasePeakMZ" in names:
        stated = index["BasePeakMZ"].astype(np.float64)
        near = np.abs(scans.mz - np.repeat(stated, scans.counts)) < 0.5
        found = scans.per_scan(np.add, near.astype(np.float64))[(stated > 0) & (highest > 0)] > 0
        if found.size and found.mean() < 0.5:
            raise InputError(path, f"the run holds flight times and not masses; {_EXPORT}")
    check_totals(path, scans, totals, None)
