"""One Waters function's scans: _FUNCnnn.IDX locates them in _FUNCnnn.DAT.

A point takes 2, 4, 6 or 8 little-endian bytes. From the highest bit down:

    2   abundance 13, power of four 3
    4   flags 4, power of two 6, flag 1, abundance 21
    6   mass 23, its power of two 5, power of four 4, signed abundance 16
    8   power of two 5, mass 31, then as the low 28 bits of the 4-byte form

The 2- and 4-byte forms hold no mass: their points follow the function's channels in order.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from methodc.errors import InputError
from methodc.readers.packed_scans import PackedScans
from methodc.readers.run import Floats
from methodc.readers.vendor_files import read_bytes, required
from methodc.readers.vendor_scans import check_scans, check_times, check_totals, matches_totals
from methodc.readers.waters.functions import ScanFunction

EXPORT = "convert the run to mzML with ProteoWizard's msconvert"
_ENTRY = np.dtype(
    [("start", "<u4"), ("points", "<u4"), ("total", "<f4"), ("minutes", "<f4"), ("base", "V6")]
)
_CEILINGS = {2: 8191.0 * 4**7}


def read_points(folder: Path, function: ScanFunction) -> tuple[PackedScans, float | None]:
    """The scans, with masses uncalibrated, and the largest abundance that they could store."""
    index_path = required(folder, f"_FUNC{function.number:03}.IDX")
    path = required(folder, f"_FUNC{function.number:03}.DAT")
    index, data = _read_index(index_path, function), read_bytes(path)
    counts = (index["points"] & 0x3FFFFF).astype(np.int64)
    offsets = np.concatenate(([0], np.cumsum(counts)))
    with np.errstate(invalid="ignore"):  # a damaged number is refused below
        times, totals = index["minutes"].astype(np.float64) * 60, index["total"].astype(np.float64)
    width, spare = divmod(len(data), int(offsets[-1])) if offsets[-1] else (2, len(data))
    if spare or not width or (index["start"] != width * offsets[:-1])[counts > 0].any():
        raise InputError(path, f"the file does not match {index_path.name}: one is cut or damaged")
    if width not in ((6, 8) if function.kind == "scan" and data else (2, 4, 6, 8)):
        raise InputError(path, f"its {width}-byte points cannot be decoded; {EXPORT}")
    check_times(index_path, times)
    mz, intensity = _decode(data, width)
    if function.kind != "scan":
        complete = (counts == 0) | (counts == len(function.masses))
        check_scans(index_path, complete, "it does not hold one point for each channel")
        mz = _channel_masses(path, function, mz, int(np.count_nonzero(counts)))
    scans = PackedScans(times, offsets, np.zeros(0) if mz is None else mz, intensity)
    if width == 4:
        scans = _scaled_to_totals(path, scans, totals)
    check_totals(path, scans, totals, _CEILINGS.get(width))
    # An empty SIR or MRM scan measured nothing; an empty full scan saw nothing.
    return scans if function.kind == "scan" else scans.select(counts > 0), _CEILINGS.get(width)


def _read_index(path: Path, function: ScanFunction) -> NDArray[np.void]:
    data = read_bytes(path)
    if len(data) % _ENTRY.itemsize:
        raise InputError(path, f"the file is cut short, or in a newer form; if whole, {EXPORT}")
    index = np.frombuffer(data, _ENTRY)
    if len(index) < function.declared_scans:
        cause = f"the file is cut short: it holds {len(index)} of {function.declared_scans} scans"
        raise InputError(path, cause)
    return index


def _decode(data: bytes, width: int) -> tuple[Floats | None, Floats]:
    if width == 2:
        packed = np.frombuffer(data, "<u2").astype(np.int32)
        return None, np.ldexp((packed >> 3).astype(np.float64), 2 * (packed & 7))
    if width == 4:
        return None, _abundance(np.frombuffer(data, "<i4"))
    if width == 6:
        points = np.frombuffer(data, [("abundance", "<i2"), ("rest", "<u4")])
        powers = (points["rest"] & 0x1FF).astype(np.int32)
        mz = np.ldexp((points["rest"] >> 9).astype(np.float64), (powers >> 4) - 23)
        return mz, np.ldexp(points["abundance"].astype(np.float64), 2 * (powers & 0xF))
    wide = np.frombuffer(data, "<u8")
    mz = np.ldexp((wide >> 28 & 0x7FFFFFFF).astype(np.float64), (wide >> 59).astype(np.int32) - 31)
    return mz, _abundance((wide & 0xFFFFFFF).astype(np.int32))


def _abundance(packed: NDArray[np.int32]) -> Floats:
    return np.ldexp((packed & 0x1FFFFF).astype(np.float64), (packed >> 22 & 0x3F) - 21)


def _channel_masses(
    path: Path, function: ScanFunction, stored: Floats | None, scans: int
) -> Floats:
    masses = np.tile(function.masses, scans)
    listed = (masses, np.tile(function.second_masses or function.masses, scans))
    if stored is not None and not any((np.abs(stored - mz) < 1).all() for mz in listed):
        raise InputError(path, f"its masses are not those of the function's channels; {EXPORT}")
    return masses


def _scaled_to_totals(path: Path, scans: PackedScans, totals: Floats) -> PackedScans:
    """Scales the abundances by 1 or by 2, whichever matches the file's own totals.

    The 4-byte form's scale is in doubt by a factor of two.
    """
    telling = totals > 10 * (scans.counts + 1)  # weaker scans would fit either scale
    for factor in (1, 2):
        scaled = PackedScans(scans.times, scans.offsets, scans.mz, scans.intensity * factor)
        agrees = matches_totals(scaled, totals)
        if agrees[telling].mean() >= 0.95 if telling.any() else agrees.all():
            return scaled
    raise InputError(path, f"the abundances do not add up to the stored totals; {EXPORT}")
