"""Agilent .D folders."""

from pathlib import Path

from methodc.errors import InputError
from methodc.readers.agilent import chemstation, scans
from methodc.readers.run import Run, Segment
from methodc.readers.vendor_files import entries


def recognises(path: Path) -> bool:
    return path.name.lower() == "data.ms" or "data.ms" in entries(path)


def read(path: Path) -> Run:
    found = entries(path if path.is_dir() else path.parent)
    files = [chemstation.read_ms_file(found[n]) for n in ("data.ms", "datasim.ms") if n in found]
    if not files:
        raise InputError(path, "the folder holds no data.ms")
    streams = tuple(
        scans.sim_stream(f.scans, chemstation.CEILING)
        if f.marked_sim.all() or scans.looks_like_sim(f.scans)
        else scans.scan_stream(
            f.scans,
            (Segment(0, len(f.scans.times), scans.recorded_range(f.scans.mz)),),
            chemstation.CEILING,
        )
        for f in files
    )
    first = files[0]
    return Run("Agilent .D", streams, (), first.sample_name, first.instrument, first.acquired_at)
