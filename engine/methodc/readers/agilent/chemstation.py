"""ChemStation `.ms` files: data.ms, dataSim.ms and MSD1.MS.

The file is big-endian 16-bit words: a header, one record a scan, then a directory that repeats
each scan's position and time. A record is

    length, time in ms (2), length - 8, status, data type, points, base m/z, base abundance,
    (m/z x 20, abundance) for each point, three words that we do not need, total abundance (2)

An abundance is a 14-bit mantissa times 8 to the power of the top two bits.
"""

import re
from array import array
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from sys import byteorder

import numpy as np
from numpy.typing import NDArray

from methodc.errors import InputError
from methodc.readers.packed_scans import PackedScans
from methodc.readers.vendor_files import read_bytes, wall_clock
from methodc.readers.vendor_scans import check_scans, check_times, check_totals

CEILING = 16383.0 * 8**3  # the largest abundance that can be stored
_FILE_TYPES = (b"gc / ms data file", b"msd spectral file")
_HEADER_BYTES = 0x122
_LEAD_WORDS = 9
_SIM_STATUS = 3
_DATE = re.compile(
    r"(\d{1,2})[ -]([A-Za-z]{3})[ -](\d{4}|\d\d),? +(\d{1,2}):(\d\d)(?::(\d\d))? *([ap]m)?", re.I
)


@dataclass(frozen=True)
class MsFile:
    scans: PackedScans
    marked_sim: NDArray[np.bool_]
    sample_name: str
    instrument: str
    acquired_at: datetime | None


def has_signature(head: bytes) -> bool:
    return head[5:22].lower() in _FILE_TYPES


def read_ms_file(path: Path) -> MsFile:
    data = read_bytes(path)
    if len(data) < _HEADER_BYTES:
        raise InputError(path, "the file is cut short: it ends inside its header")
    if not has_signature(data) and data[:4] != b"\x012\0\0":
        raise InputError(path, "the file does not start as a ChemStation MS data file does")
    words = np.frombuffer(data, ">u2", len(data) // 2).astype(np.uint16)
    starts = _record_starts(path, data, words)
    counts = words[starts + 6].astype(np.int64)
    check_scans(
        path, words[starts] >= _LEAD_WORDS + 2 * counts, "it claims more ions than it holds"
    )
    spare = words[starts] - 2 * counts
    check_scans(path, spare == np.median(spare), "its length does not fit its number of ions")
    milliseconds = _long(words, starts + 1)
    check_times(path, milliseconds / 1000)
    _check_directory(path, data, starts, milliseconds)

    offsets = np.concatenate(([0], np.cumsum(counts)))
    # Spectra are stored from high mass to low; walking each backwards saves a sort.
    last_point = starts + _LEAD_WORDS + 2 * (counts - 1)
    at = np.repeat(last_point + 2 * offsets[:-1], counts)
    at -= np.arange(0, 2 * len(at), 2)
    packed = words[1:][at]
    intensity = (packed & 0x3FFF).astype(np.uint32) << (packed >> 14) * np.uint16(3)
    scans = PackedScans(milliseconds / 1000, offsets, words[at] / 20, intensity.astype(np.float64))
    totals = _long(words, starts + words[starts] - 2)
    check_totals(path, scans, totals.astype(np.float64), CEILING)
    return MsFile(
        scans=scans.in_mass_order(),
        marked_sim=words[starts + 4] == _SIM_STATUS,
        sample_name=_text(data, 0x18, 61),
        instrument=_wide_text(data[: 2 * starts[0]], 0x1C0) or _text(data, 0xD0, 9),
        acquired_at=_date(_text(data, 0xB2, 29)),
    )


def _record_starts(path: Path, data: bytes, words: NDArray[np.uint16]) -> NDArray[np.int64]:
    """Finds each record's first word, in a loop since only the record before says where it is."""
    declared = _declared_scans(data)
    if declared == 0:
        raise InputError(path, "the file declares no scans; the acquisition may not have finished")
    position = int.from_bytes(data[0x108:0x10C]) - 1
    if 2 * position < _HEADER_BYTES:
        raise InputError(path, "the header is damaged: it does not say where the scans start")
    lengths = array("H", data[: 2 * len(words)])  # far quicker than numpy for one item at a time
    if byteorder == "little":
        lengths.byteswap()
    starts: list[int] = []
    end = len(lengths)
    for _ in range(declared):
        length = lengths[position] if position < end else end
        if position + length > end:
            cause = f"the file is cut short or damaged: it holds {len(starts)} of {declared} scans"
            raise InputError(path, cause)
        if length < _LEAD_WORDS:
            raise InputError(
                path, "the scan is damaged: it has no length", f"scan {len(starts) + 1}"
            )
        starts.append(position)
        position += length
    directory = int.from_bytes(data[0x104:0x108]) - 1
    if directory < 0 and end - position > 6 * declared + 256:
        raise InputError(path, f"the file is damaged: more follows its {declared} declared scans")
    if directory >= 0 and not 0 <= directory - position < _LEAD_WORDS:
        raise InputError(path, f"the file is damaged: its {declared} scans do not fill their space")
    return np.array(starts, dtype=np.int64)


def _declared_scans(data: bytes) -> int:
    declared = int.from_bytes(data[0x116:0x11A])
    if declared == 0 and data[5:7] == b"GC":  # GC/MS headers repeat the count, little-endian
        return int.from_bytes(data[0x142:0x144], "little")
    return declared


def _check_directory(
    path: Path, data: bytes, starts: NDArray[np.int64], milliseconds: NDArray[np.int64]
) -> None:
    word = int.from_bytes(data[0x104:0x108])
    if word == 0:
        return
    if 2 * (word - 1) + 12 * len(starts) > len(data):
        raise InputError(path, "the file is cut short: its list of scans is incomplete")
    entries = np.frombuffer(data, ">u4", 3 * len(starts), 2 * (word - 1)).reshape(-1, 3)
    agrees = (entries[:, 0] == starts + 1) & (entries[:, 1] == milliseconds)
    check_scans(path, agrees, "it disagrees with the file's own list of scans")


def _long(words: NDArray[np.uint16], at: NDArray[np.int64]) -> NDArray[np.int64]:
    return words[at].astype(np.int64) * 65536 + words[at + 1]


def _text(data: bytes, at: int, room: int) -> str:
    stored = data[at + 1 : at + 1 + min(data[at], room)]
    return stored.decode("cp1252", "replace").strip("\0 ")


def _wide_text(header: bytes, at: int) -> str:
    """Reads a UTF-16 name from the header, or "" if the header is of the old, short kind.

    Newer, longer headers repeat in full the names that the old fields cut off.
    """
    if len(header) < 0x1000:
        return ""
    text = header[at : at + 128].decode("utf-16-le", "replace").partition("\0")[0].strip()
    return text if text.isprintable() else ""


def _date(text: str) -> datetime | None:
    match = _DATE.match(text)
    if not match:
        return None
    day, month, year, hour, minute, second, half = match.groups()
    hours = int(hour) % 12 + (12 if half.lower() == "pm" else 0) if half else int(hour)
    return wall_clock(year, month, int(day), hours, int(minute), int(second or 0))
