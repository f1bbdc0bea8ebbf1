"""Waters MassLynx .raw folders: scan, daughter-scan, SIR and MRM functions.

Decoded here because the one maintained library rounds masses, drops the product ion of a
transition and does not notice a cut file.

Limits:
- Time-of-flight, sector-scan, parent-scan, neutral-loss, reference and non-MS functions are left
  out with a note; a run with nothing else is refused. Analogue channels are not read.
- Continuum scans are not centroided: their points are passed on as they are stored.
- Only the plain polynomial (T0) mass calibration is applied; another kind is refused.
- MassLynx may leave a function's scan count at zero. A run whose index and data were both cut at
  the same scan then looks like one that was stopped early, and gets a note.
- Only single-ion SIR in the 2-byte encoding is tested on a real file.
"""

import re
from datetime import datetime
from pathlib import Path

import numpy as np

from methodc.doubts.catalogue.runs import MASSES_UNCALIBRATED, RUN_LEFT_OUT, RUN_STOPPED
from methodc.doubts.record import Doubt, sentences_of
from methodc.errors import InputError
from methodc.readers.packed_scans import PackedScans
from methodc.readers.run import Chromatogram, Floats, Run, Segment, Spectra
from methodc.readers.vendor_files import entries, read_text, required, wall_clock
from methodc.readers.vendor_scans import scan_stream, sim_stream
from methodc.readers.waters.functions import ScanFunction, read_functions
from methodc.readers.waters.points import EXPORT, read_points

_FUNCTION_FILE = re.compile(r"_func(\d{3})\.(dat|idx)")
_ACQUIRED = re.compile(r"(\d\d?)-([A-Za-z]{3})-(\d{4}|\d\d) (\d\d?):(\d\d):(\d\d)")


def recognises(path: Path) -> bool:
    names = entries(path)
    return any(n in ("_functns.inf", "_header.txt") or _FUNCTION_FILE.fullmatch(n) for n in names)


def read(path: Path) -> Run:
    """Reads a Waters .raw folder as a run, with a doubt for each function that is left out."""
    table = required(path, "_FUNCTNS.INF")
    functions = read_functions(table)
    found = entries(path)
    stored = max((int(m[1]) for m in map(_FUNCTION_FILE.fullmatch, found) if m), default=0)
    if stored > len(functions):
        cause = f"the file is cut short: it describes {len(functions)} of {stored} functions"
        raise InputError(table, cause)
    header = _header(found["_header.txt"]) if "_header.txt" in found else {}
    spectra: list[Spectra] = []
    chromatograms: list[Chromatogram] = []
    doubts: list[Doubt] = []
    for function in functions:
        number = function.number
        if function.kind is None:
            doubts.append(RUN_LEFT_OUT(case="function", function=number, what=function.description))
            continue
        scans, ceiling = read_points(path, function)
        if not len(scans.times):
            doubts.append(RUN_LEFT_OUT(case="empty", function=number))
            continue
        if scans.times[-1] < 0.95 * function.end_time - 5:
            ended_s, planned_s = scans.times[-1], function.end_time
            doubts.append(RUN_STOPPED(function=number, ended_s=ended_s, planned_s=planned_s))
        if function.kind == "mrm":
            chromatograms += _transitions(function, scans)
        elif function.kind == "sir":
            strongest, repeats = _channels(function, scans)
            spectra.append(sim_stream(strongest, ceiling))
            chromatograms += repeats
        else:
            if not header:
                doubts.append(MASSES_UNCALIBRATED(function=number))
            mz = _calibrated(path, function, scans.mz, header)
            scans = PackedScans(scans.times, scans.offsets, mz, scans.intensity).in_mass_order()
            whole = Segment(0, len(scans.times), (function.masses[0], function.second_masses[0]))
            spectra.append(scan_stream(scans, (whole,), ceiling, function.precursor))
    if not spectra and not chromatograms:
        raise InputError(
            path, f"the run holds no MS data that can be read; {EXPORT}. {sentences_of(doubts)}"
        )
    return Run(
        format="Waters .raw",
        spectra=tuple(spectra),
        chromatograms=tuple(chromatograms),
        sample_name=header.get("Sample Description") or header.get("Acquired Name", ""),
        instrument=header.get("Instrument", ""),
        acquired_at=_acquired_at(header),
        doubts=tuple(doubts),
    )


def _channels(function: ScanFunction, scans: PackedScans) -> tuple[PackedScans, list[Chromatogram]]:
    """Splits a SIR function into its ions, in mass order, and a repeated ion's weaker channels.

    In one stream, a repeated lock mass would count twice in the total.
    """
    count, masses = len(scans.times), np.array(function.masses)
    table = scans.intensity.reshape(count, -1)
    by_strength = np.argsort(-table.sum(axis=0), kind="stable")
    ions, firsts = np.unique(masses[by_strength], return_index=True)
    repeats = [
        Chromatogram("sim", f"{mz:g}", scans.times, table[:, channel].astype(np.float64), mz)
        for channel in np.delete(by_strength, firsts).tolist()
        for mz in [function.masses[channel]]
    ]
    offsets = np.arange(count + 1, dtype=np.int64) * len(ions)
    intensity = table[:, by_strength[firsts]].ravel()
    return PackedScans(scans.times, offsets, np.tile(ions, count), intensity), repeats


def _transitions(function: ScanFunction, scans: PackedScans) -> list[Chromatogram]:
    columns = scans.intensity.reshape(len(scans.times), -1).T
    return [
        Chromatogram(
            "mrm", f"{precursor:g} > {product:g}", scans.times, column.copy(), product, precursor
        )
        for precursor, product, column in zip(
            function.masses, function.second_masses, columns, strict=True
        )
    ]


def _calibrated(folder: Path, function: ScanFunction, mz: Floats, header: dict[str, str]) -> Floats:
    stated = header.get(f"Cal Function {function.number}")
    if not stated:
        return mz
    path, place = required(folder, "_HEADER.TXT"), f"Cal Function {function.number}"
    *terms, kind = (term.strip() for term in stated.split(","))
    try:
        coefficients = [float(term) for term in terms]
    except ValueError:
        raise InputError(path, "the mass calibration is damaged", place) from None
    if coefficients[:2] == [0, 1] and not any(coefficients[2:]):
        return mz
    if kind != "T0" or len(coefficients) < 2:
        raise InputError(
            path, f"the mass calibration is cut or of an unknown kind; {EXPORT}", place
        )
    with np.errstate(all="ignore"):
        corrected = np.asarray(np.polyval(coefficients[::-1], mz), dtype=np.float64)
    if not (np.abs(corrected - mz) < 5 + 0.01 * mz).all():
        raise InputError(path, "the mass calibration is damaged: it moves masses too far", place)
    return corrected


def _header(path: Path) -> dict[str, str]:
    text = read_text(path)
    if not text.endswith(("\n", "\r")):
        raise InputError(path, "the file is cut short: it ends inside a line")
    lines = (line[2:].partition(":") for line in text.splitlines() if line.startswith("$$"))
    return {name.strip(): value.strip() for name, _, value in lines}


def _acquired_at(header: dict[str, str]) -> datetime | None:
    match = _ACQUIRED.fullmatch(f"{header.get('Acquired Date')} {header.get('Acquired Time')}")
    if not match:
        return None
    day, month, year, hour, minute, second = match.groups()
    return wall_clock(year, month, int(day), int(hour), int(minute), int(second))
