"""Write small simulated Waters runs. A scan is (seconds, [(m/z, abundance), ...])."""

import math
import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

SCAN, SIR, DAUGHTERS, MRM, DIODE_ARRAY, TOF = 0, 1, 6, 9, 12, 18


@dataclass
class Function:
    code: int
    width: int
    masses: list
    second_masses: list
    scans: list
    set_mass: float = 0
    calibration: str = "0.0e0,1.0e0,T0"
    declare_scans: bool = True


def peak(i):
    return 200 + round(7000 * math.exp(-(((i - 20) / 4) ** 2)))


def pack_point(width, mz, value):
    if width in (2, 6):
        power = next(p for p in range(16) if value // 4**p < (2**13 if width == 2 else 2**15))
        if width == 2:
            return struct.pack("<H", value // 4**power << 3 | power)
        fraction, exponent = math.frexp(mz)
        rest = int(fraction * 2**23) << 9 | exponent << 4 | power
        return struct.pack("<hI", value // 4**power, rest)
    fraction, exponent = math.frexp(value)
    abundance = exponent << 22 | int(fraction * 2**21)
    if width == 4:
        return struct.pack("<I", abundance)
    fraction, exponent = math.frexp(mz)
    return struct.pack("<Q", exponent << 59 | int(fraction * 2**31) << 28 | abundance)


def write_raw(run, functions, date="04-Mar-2024"):
    run.mkdir(parents=True)
    header = ["Acquired Name: Simulated", f"Acquired Date: {date}", "Acquired Time: 18:34:05"]
    table = bytearray()
    for number, function in enumerate(functions, start=1):
        record, index, data = bytearray(416), bytearray(), bytearray()
        declared = len(function.scans) * function.declare_scans
        struct.pack_into("<H12xfI2xf", record, 0, function.code, 4 / 3, declared, function.set_mass)
        for at, masses in ((160, function.masses), (288, function.second_masses)):
            struct.pack_into(f"<{len(masses)}f", record, at, *masses)
        table += record
        for seconds, points in function.scans:
            total = sum(value for _, value in points)
            index += struct.pack("<IIff6x", len(data), len(points) | 1 << 27, total, seconds / 60)
            data += b"".join(pack_point(function.width, *point) for point in points)
        (run / f"_FUNC{number:03}.IDX").write_bytes(index)
        (run / f"_FUNC{number:03}.DAT").write_bytes(data)
        header.append(f"Cal Function {number}: {function.calibration}")
    (run / "_FUNCTNS.INF").write_bytes(table)
    (run / "_HEADER.TXT").write_bytes("".join(f"$$ {line}\r\n" for line in header).encode())
    return run


def sir(width=2, **options):
    scans = [(60 + i / 2, [(136.1, 900), (128.0, peak(i))]) for i in range(40)]
    return Function(SIR, width, [136.1, 128.0], [], scans, **options)


def mrm(width=4):
    scans = [(60 + i / 2, [(102.0, peak(i)), (108.1, 900)]) for i in range(40)]
    return Function(MRM, width, [128.0, 136.1], [102.0, 108.1], scans)


def scan(width=6, code=SCAN, **options):
    scans = [(60 + i / 2, [(55.25, 300), (128.0625, peak(i))]) for i in range(40)]
    return Function(code, width, [50], [300], scans, **options)


SAMPLES: dict[str, Callable[[Path], Path]] = {
    "waters-sir": lambda folder: write_raw(folder / "sir.raw", [sir()]),
    "waters-mrm": lambda folder: write_raw(folder / "mrm.raw", [mrm()]),
    "waters-scan-6": lambda folder: write_raw(folder / "scan6.raw", [scan(6)]),
    "waters-scan-8-and-sir": lambda folder: write_raw(folder / "scan8.RAW", [scan(8), sir()]),
}
