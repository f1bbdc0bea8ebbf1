"""Agilent .D folders, from ChemStation (`.ms` files) or MassHunter (AcqData).

Decoded here because the one maintained library rounds masses, gives ions that were not monitored
as zero and mixes SIM with scans.

Limits:
- A folder that holds both forms is read from its `.ms` files, unless AcqData holds MS/MS.
- Neither form states its scan range. It comes from acqmeth.txt if that gives a single range, and
  otherwise from the lowest and highest mass recorded; a mass beyond that counts as not measured.
  A change of scan range during a ChemStation run is not seen.
- Profile-only and time-of-flight data are refused. Precursor-ion and neutral-loss scans are left
  out with a note. Other detectors (`.ch`, `.uv`) are not read.
- MassHunter MRM and product-ion scans, SIM with several groups and MSD1.MS are tested only on
  files that the tests write.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from methodc.doubts.catalogue.runs import RUN_INFERRED
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.readers.agilent import chemstation, masshunter
from methodc.readers.run import Run, Segment, Spectra
from methodc.readers.vendor_files import entries, read_text
from methodc.readers.vendor_scans import (
    MOST_SIM_IONS,
    looks_like_sim,
    recorded_range,
    scan_stream,
    sim_stream,
)

_MS_FILE = re.compile(r"(data|datasim|msd\d)\.ms")
_MASSHUNTER_FILES = {"msscan.bin", "mspeak.bin", "msprofile.bin", "msscan.xsd"}


def recognises(path: Path) -> bool:
    """Says whether a path is an Agilent run folder or a ChemStation `.ms` file."""
    if path.is_dir():
        found = entries(path)
        return path.suffix.lower() == ".d" or bool(_ms_files(found) or _acq_data(path, found))
    if _MS_FILE.fullmatch(path.name.lower()):
        return path.is_file()
    try:
        with path.open("rb") as file:
            return chemstation.has_signature(file.read(32))
    except OSError:
        return False


def read(path: Path) -> Run:
    """Read a .D folder. A path to its data.ms brings in the dataSim.ms beside it."""
    found = entries(path if path.is_dir() else path.parent)
    if not path.is_dir():
        beside = [found["datasim.ms"]] if "datasim.ms" in found else []
        run = _read_chemstation([path, *beside] if path.name.lower() == "data.ms" else [path])
    else:
        files, acq_data = _ms_files(found), _acq_data(path, found)
        if acq_data and (not files or masshunter.holds_msms(acq_data)):
            run = masshunter.read_acq_data(acq_data)
        elif files:
            run = _read_chemstation(files)
        else:
            raise InputError(
                path,
                "the folder holds no mass spectra (no data.ms and no AcqData/MSScan.bin); "
                "for another detector, export the signal as AIA/ANDI (.cdf)",
            )
    return _with_scan_range(run, found.get("acqmeth.txt"))


def _ms_files(found: dict[str, Path]) -> list[Path]:
    return [found[name] for name in sorted(found) if _MS_FILE.fullmatch(name)]


def _acq_data(folder: Path, found: dict[str, Path]) -> Path | None:
    candidate = found.get("acqdata", folder)
    return candidate if _MASSHUNTER_FILES & entries(candidate).keys() else None


def _read_chemstation(paths: list[Path]) -> Run:
    files = [chemstation.read_ms_file(path) for path in paths]
    streams: list[Spectra] = []
    doubts: list[Doubt] = []
    for path, file in zip(paths, files, strict=True):
        marked = file.marked_sim | (path.name.lower() == "datasim.ms")
        if file.scans.counts[marked].max(initial=0) > MOST_SIM_IONS:
            marked = np.zeros_like(marked)
        if not marked.all():
            scans = file.scans.select(~marked)
            if looks_like_sim(scans):
                doubts.append(RUN_INFERRED(case="sim_file", file=path.name))
                streams.append(sim_stream(scans, chemstation.CEILING))
            else:
                whole = Segment(0, len(scans.times), recorded_range(scans.mz))
                streams.append(scan_stream(scans, (whole,), chemstation.CEILING))
        if marked.any():
            streams.append(sim_stream(file.scans.select(marked), chemstation.CEILING))
    return Run(
        format="Agilent .D",
        spectra=tuple(streams),
        sample_name=files[0].sample_name,
        instrument=files[0].instrument,
        acquired_at=files[0].acquired_at,
        doubts=tuple(doubts),
    )


def _with_scan_range(run: Run, method_report: Path | None) -> Run:
    """Widen the recorded range to the method's, so that a clean blank's high masses are zero."""
    full_scans = [stream for stream in run.spectra if stream.kind == "scan"]
    if not full_scans:
        return run
    stated = _stated_range(method_report) if method_report else None
    if stated and len(full_scans) == 1 and len(full_scans[0].segments) == 1:
        scan = full_scans[0]
        if np.all((scan.mz >= stated[0] - 1) & (scan.mz <= stated[1] + 1)):
            widened = replace(scan, segments=(Segment(0, len(scan.times), stated),))
            return replace(run, spectra=tuple(widened if s is scan else s for s in run.spectra))
    return replace(run, doubts=(*run.doubts, RUN_INFERRED(case="scan_range")))


def _stated_range(method_report: Path) -> tuple[float, float] | None:
    text = read_text(method_report)
    lows, highs = (
        {float(mass.replace(",", ".")) for mass in re.findall(pattern, text, re.MULTILINE)}
        for pattern in (rf"^{end} Mass[ \t]*:[ \t]*(\d+[.,]?\d*)" for end in ("Low", "High"))
    )
    return (lows.pop(), highs.pop()) if len(lows) == len(highs) == 1 else None
