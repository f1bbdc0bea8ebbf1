"""What every Run must satisfy, checked once for all formats."""

from pathlib import Path

import numpy as np

from methodc.errors import InputError
from methodc.readers.run import Floats, Run, Spectra

# Far beyond any instrument, and low enough that sums and squares stay finite.
LARGEST_INTENSITY = 1e30
LARGEST_MASS = 1e7
LONGEST_TIME_S = 1e7


def check_run(run: Run, path: Path) -> None:
    """Raises InputError if a run is empty, or has impossible times, masses or intensities."""
    points = sum(s.mz.size for s in run.spectra) + sum(c.times.size for c in run.chromatograms)
    if not points:
        raise InputError(path, "the run holds no data")
    for spectra in run.spectra:
        _check_times(spectra.times, path, "scan")
        _check_spectra(spectra, path)
    for trace in run.chromatograms:
        place = f"chromatogram {trace.name!r}"
        _check_times(trace.times, path, f"{place}, point")
        if trace.intensity.shape != trace.times.shape:
            raise _damaged(path, "its times and intensities differ in number", place)
        if not (np.abs(trace.intensity) < LARGEST_INTENSITY).all():
            raise _damaged(path, "an intensity is missing or impossible", place)
        needed = {"sim": [trace.mz], "mrm": [trace.mz, trace.precursor]}.get(trace.kind, [])
        if not all(mz is not None and 0 <= mz < LARGEST_MASS for mz in needed):
            raise _damaged(path, "its m/z is missing or impossible", place)


def _damaged(path: Path, cause: str, place: str = "") -> InputError:
    return InputError(path, f"the run is damaged: {cause}", place)


def _check_times(times: Floats, path: Path, item: str) -> None:
    wrong = ~(np.abs(times) < LONGEST_TIME_S)
    if wrong.any():
        raise _damaged(path, "a time is missing or impossible", f"{item} {wrong.argmax() + 1}")
    wrong = np.diff(times) <= 0
    if wrong.any():
        raise _damaged(path, "its times do not increase", f"{item} {wrong.argmax() + 2}")


def _check_spectra(spectra: Spectra, path: Path) -> None:
    offsets, scans = spectra.offsets, spectra.times.size
    if (
        not scans
        or offsets.size != scans + 1
        or offsets[0] != 0
        or (np.diff(offsets) < 0).any()
        or not offsets[-1] == spectra.mz.size == spectra.intensity.size
    ):
        raise _damaged(path, "its scans and their points do not match")
    usable = (spectra.mz >= 0) & (spectra.mz < LARGEST_MASS)
    usable &= np.abs(spectra.intensity) < LARGEST_INTENSITY
    if not usable.all():
        scan = np.searchsorted(offsets, usable.argmin(), "right")
        raise _damaged(path, "a mass or an intensity is missing or impossible", f"scan {scan}")
    firsts = [segment.first for segment in spectra.segments]
    stops = [segment.stop for segment in spectra.segments]
    if [*firsts, scans] != [0, *stops] or any(a >= b for a, b in zip(firsts, stops, strict=True)):
        raise _damaged(path, "its time segments do not match its scans")
    for segment in spectra.segments:
        masses = (*segment.ions, *(segment.mass_range or ()), spectra.precursor or 0)
        if not all(0 <= mass < LARGEST_MASS for mass in masses):
            raise _damaged(path, "its masses are impossible", f"scan {segment.first + 1}")
