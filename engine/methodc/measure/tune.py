"""A tuning compound's spectrum.

The apex scan and its two neighbours are averaged, and a scan from just before the peak is
subtracted.
"""

import numpy as np

from methodc.doubts.catalogue.runs import NO_TUNE_SPECTRUM
from methodc.plan.acquisition import Acquisition
from methodc.plan.tune import Tune
from methodc.readers.run import Run
from methodc.results.samples import TuneSpectrum
from methodc.signal.detect import find_peaks
from methodc.signal.extract import extract
from methodc.signal.spectrum import nominal_spectrum
from methodc.signal.trace import Trace

_LEAST_SIGNAL_TO_NOISE = 10  # a weaker peak has no usable minor ions


def measure_tune(tune: Tune, run: Run) -> TuneSpectrum:
    """Finds a tuning compound's peak, and gives its spectrum in percent of the base peak."""
    scans = next((s for s in run.spectra if s.kind == "scan" and s.precursor is None), None)
    traces = extract(
        Run(run.format, (scans,) if scans else ()), tune.ions, Acquisition(mode="scan")
    )
    if scans is None or any(not len(trace.times) for trace in traces.values()):
        return TuneSpectrum(tune.name, refusal=NO_TUNE_SPECTRUM(case="no_scans"))
    # The weakest of its ions, so that a compound with only one of them is not taken for it.
    signals = [np.interp(scans.times, trace.times, trace.values) for trace in traces.values()]
    trace = Trace(scans.times, np.min(signals, axis=0))
    start, end = (tune.at.start_s, tune.at.end_s) if tune.at else (trace.times[0], trace.times[-1])
    inside = np.where((trace.times >= start) & (trace.times <= end), np.nan_to_num(trace.values), 0)
    top = float(trace.times[np.argmax(inside)])
    peaks = [
        peak
        for peak in find_peaks(trace, top - 5, top + 5).peaks
        if peak.bounds.start_s <= top <= peak.bounds.end_s
        and peak.integral.signal_to_noise >= _LEAST_SIGNAL_TO_NOISE
    ]
    if not inside.any() or not peaks:
        return TuneSpectrum(tune.name, refusal=NO_TUNE_SPECTRUM(case="no_peak"))
    times = scans.times
    apex, foot = np.searchsorted(times, (top, peaks[0].bounds.start_s)).tolist()
    around = range(max(apex - 1, 0), min(apex + 2, len(times)))
    spectrum = nominal_spectrum(scans, around, background=[max(foot - 1, 0)])
    base = max(spectrum.values(), default=0)
    segment = next(s for s in scans.segments if s.first <= apex < s.stop)
    abundances = {mass: 100 * value / base for mass, value in spectrum.items()}
    return TuneSpectrum(tune.name, top, segment.mass_range, abundances)
