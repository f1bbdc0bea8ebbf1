"""The spectrum at one time of a run, less its background, and the ions that a run holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methodc.errors import MethodcError
from methodc.plan.acquisition import NOMINAL_BELOW, Acquisition, Ion, Mass
from methodc.readers.run import Run, Spectra
from methodc.signal.detect import find_peaks
from methodc.signal.extract import extract
from methodc.signal.spectrum import nominal_spectrum
from methodc.signal.trace import Trace
from methodc.tables.peaks.ions import parse_ion

_AROUND_S = 30  # in which the peak under a click is looked for
_BACKGROUND_SCANS = 3
_SHOWN = 1e-3  # of the base peak


@dataclass(frozen=True)
class SpectrumShown:
    time_s: float
    background_s: list[float]  # none if nothing was taken off
    peaks: list[tuple[float, float, str]]  # m/z, counts, and the ion as it is typed
    scanned: tuple[float, float] | None = None  # None for a list of monitored ions


def ion_of(text: str) -> Ion:
    """Reads an ion as a method writes it."""
    written = parse_ion(" ".join(text.split()))
    if written is None or not all(mass.value for mass in (written.mz, written.precursor) if mass):
        raise MethodcError(f"`{text}` is not an ion; write 178, 373.82, 362 -> 327 or tic")
    masses = written.precursor, written.mz
    precursor, product = (m and Mass(value=m.value, nominal=m.rounding == 0.5) for m in masses)
    return Ion(mz=product, precursor=precursor)


def acquisition_of(run: Run) -> Acquisition:
    """How a run is read when there is no method: as its scans, if it has any."""
    kinds = {stream.kind for stream in run.spectra if stream.precursor is None}
    is_mrm = any(s.precursor for s in run.spectra) or any(c.precursor for c in run.chromatograms)
    is_sim = "sim" in kinds or any(each.kind == "sim" for each in run.chromatograms)
    return Acquisition(
        mode="scan" if "scan" in kinds else "mrm" if is_mrm else "sim" if is_sim else "scan"
    )


def monitored_ions(run: Run) -> list[Ion]:
    """Lists the run's SIM ions and transitions."""
    channels = {(c.precursor or 0.0, c.mz) for c in run.chromatograms if c.mz}
    channels |= {
        (stream.precursor or 0.0, mz)
        for stream in run.spectra
        for segment in stream.segments
        for mz in segment.ions
    }

    def mass(value: float) -> Mass:
        return Mass(value=round(value, 4), nominal=round(value, 4).is_integer())

    return [Ion(mz=mass(mz), precursor=mass(of) if of else None) for of, mz in sorted(channels)]


def spectrum_at(
    run: Run, acquisition: Acquisition, time_s: float, feet_s: Sequence[float]
) -> SpectrumShown:
    """Gives the spectrum at a time, less the mean of those at `feet_s`."""
    scans = next((s for s in run.spectra if s.kind == "scan" and s.precursor is None), None)
    if scans and scans.times[0] <= time_s <= scans.times[-1]:
        return _of_scans(scans, time_s, feet_s)
    ions, peaks = monitored_ions(run), []
    traces = extract(run, ions, acquisition)
    for ion in (ion for ion in ions if traces[str(ion)].times.size):
        own = traces[str(ion)]
        at = np.interp([time_s, *feet_s], own.times, own.values, np.nan, np.nan)
        if ion.mz and np.isfinite(at[0]):
            under = [value for value in at[1:] if np.isfinite(value)]
            peaks.append((ion.mz.value, max(float(at[0] - np.mean(under or [0])), 0.0), str(ion)))
    if not peaks:
        raise MethodcError("the run holds no spectrum at this time")
    return SpectrumShown(time_s, list(feet_s), peaks)


def background_times(trace: Trace, time_s: float) -> list[float]:
    """Finds the ends of the peak under a time, or with no peak there the lowest point near it.

    An end that meets a neighbour is no background.
    """
    if not trace.times.size:
        return []
    peaks = find_peaks(trace, time_s - _AROUND_S, time_s + _AROUND_S).peaks
    peak = next((p for p in peaks if p.bounds.start_s <= time_s <= p.bounds.end_s), None)
    if peak is None:
        near = (np.abs(trace.times - time_s) < _AROUND_S / 2) & np.isfinite(trace.values)
        times, values = trace.times[near], trace.values[near]
        # Of several as low, as on a trace of zeros, the furthest is surest to be clear of it.
        return times[np.lexsort((-np.abs(times - time_s), values))[:1]].tolist()  # type: ignore[no-any-return]
    feet = [peak.bounds.start_s, peak.bounds.end_s]
    heights = np.interp(feet, peak.stretch.times, peak.stretch.values)
    return [feet[int(heights.argmin())]] if peak.valley else feet


def _of_scans(scans: Spectra, time_s: float, feet_s: Sequence[float]) -> SpectrumShown:
    def nearest(at_s: float) -> int:
        return int(np.abs(scans.times - at_s).argmin())

    top, background = nearest(time_s), []
    for foot in map(nearest, feet_s):
        step = 1 if foot > top else -1  # away from the peak
        outward = range(foot, foot + step * _BACKGROUND_SCANS, step)
        background += [scan for scan in outward if 0 <= scan < len(scans.times)]
    net = nominal_spectrum(scans, [top], background)
    points = slice(scans.offsets[top], scans.offsets[top + 1])
    order = scans.intensity[points].argsort()
    exact = {int(mz + NOMINAL_BELOW): mz for mz in scans.mz[points][order].tolist()}
    least = _SHOWN * max(net.values(), default=0)
    segment = next(each for each in scans.segments if each.first <= top < each.stop)
    return SpectrumShown(
        float(scans.times[top]),
        list(feet_s),
        [(exact.get(mass, mass), net[mass], str(mass)) for mass in net if net[mass] >= least],
        segment.mass_range or (float(scans.mz.min()), float(scans.mz.max())),
    )
