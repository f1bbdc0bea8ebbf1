"""_FUNCTNS.INF: what each function of a Waters run was set to acquire."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from methodc.errors import InputError
from methodc.readers.vendor_files import read_bytes

FunctionKind = Literal["scan", "sir", "mrm"]

# Type and flags; end time; scans; set mass; then 32 first masses and 32 second masses.
_RECORD = struct.Struct("<H12xfI2xf132x32f32f")
_DAUGHTER_SCAN = 6
_REFERENCE_FLAG = 0x8000
_KINDS: dict[int, FunctionKind] = {
    0: "scan",
    1: "sir",
    _DAUGHTER_SCAN: "scan",
    9: "mrm",
    10: "scan",  # first quadrupole, on the last detector
    11: "scan",  # second quadrupole
    22: "sir",  # sector instrument, by voltage
    23: "sir",  # sector instrument, by magnet
}
_DESCRIPTIONS = {
    5: "parent scan",
    7: "neutral loss",
    8: "neutral gain",
    12: "diode array",
    **dict.fromkeys(range(13, 20), "time of flight"),
    **dict.fromkeys((20, 21), "sector scan"),
}


@dataclass(frozen=True)
class ScanFunction:
    number: int
    kind: FunctionKind | None  # None for one that is not read
    description: str = ""  # of one that is not read
    masses: tuple[float, ...] = ()  # SIR ions, MRM precursors, or the start of the scan range
    second_masses: tuple[float, ...] = ()  # MRM products, or the end of the scan range
    precursor: float | None = None
    declared_scans: int = 0  # 0 where the instrument did not fill it in
    end_time: float = 0.0


def read_functions(path: Path) -> list[ScanFunction]:
    data = read_bytes(path)
    if not data or len(data) % _RECORD.size or len(data) > 999 * _RECORD.size:
        raise InputError(path, "the file is cut short or damaged: its functions are not whole")
    return [_function(path, n, row) for n, row in enumerate(_RECORD.iter_unpack(data), start=1)]


def _function(path: Path, number: int, row: tuple[float, ...]) -> ScanFunction:
    flags, end_minutes, declared, set_mass, *slots = row
    code = int(flags) & 0x1F
    kind = _KINDS.get(code)
    if kind is None:
        return ScanFunction(number, None, _DESCRIPTIONS.get(code, f"type {code}"))
    if kind == "scan" and int(flags) & _REFERENCE_FLAG:
        return ScanFunction(number, None, "lock-mass reference")
    used = [slot for slot in range(32) if slots[slot] != 0]
    # Rounding gives back the mass that was typed, which single precision had blurred.
    masses = tuple(float(f"{slots[slot]:.7g}") for slot in used)
    second = tuple(float(f"{slots[32 + slot]:.7g}") for slot in used) if kind != "sir" else ()
    precursor = float(f"{set_mass:.7g}") if code == _DAUGHTER_SCAN else None
    stated = masses + second + (() if precursor is None else (precursor,))
    sound = bool(used) and all(0 < mass < 1e6 for mass in stated)
    if not sound or (kind == "scan" and masses[0] >= second[0]):
        raise InputError(
            path, "the file is damaged: its masses are impossible", f"function {number}"
        )
    if kind == "scan" and len(used) > 1:
        return ScanFunction(number, None, "scan of several ranges")
    return ScanFunction(
        number, kind, "", masses, second, precursor, int(declared), end_minutes * 60
    )
