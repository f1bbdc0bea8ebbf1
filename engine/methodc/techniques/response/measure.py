"""The quantitation ion's share of a peak's total ion current, for response models."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.measure.hooks import MeasureHooks
from methodc.plan.acquisition import NOMINAL_BELOW
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import SignalTarget
from methodc.readers.run import Run, Spectra
from methodc.results.measurement import Measure, Measurement
from methodc.techniques.response.doubts import (
    FRACTION_UNMEASURED,
)
from methodc.techniques.response.equations import ion_fraction, mean_mz
from methodc.techniques.response.evidence import SHARED_WITH, read_by_models
from methodc.techniques.response.spectra import PeakSpectrum, spectrum_of_peak

_LEAST_SIGNAL_TO_NOISE = 20  # a weaker peak loses its minor ions, and its fraction reads high
_LEAST_SCANS = 7  # four parameters are fitted
_EDGE = 15  # masses at the bottom of the range: enough to hold one cluster of fragments
_MOST_FOREIGN = 100  # % of the peak's own ion current
_LEAST_SHARED = 0.02  # of it, for another target's quantitation ion


class _Unmeasurable(Exception):
    """The reason that an ion fraction cannot be measured.

    Its argument is a case of `fraction-unmeasured`.
    """


class FractionMeasuring(MeasureHooks):
    def measure(
        self, targets: Sequence[AnyTarget], measured: Mapping[str, Measurement]
    ) -> dict[str, Measurement]:
        return measure_fractions(self.given.method, targets, self.given.run, measured)


def measure_fractions(
    method: Method, targets: Sequence[AnyTarget], run: Run, measured: Mapping[str, Measurement]
) -> dict[str, Measurement]:
    """Adds what their spectra show to the measurements that a model reads."""
    names = read_by_models(method)
    scans = next((s for s in run.spectra if s.kind == "scan" and s.precursor is None), None)
    return {
        target.name: _with_spectrum(
            target, measured[target.name], scans, _beside(method, target, measured)
        )
        for target in targets
        if target.name in names and measured[target.name].area
    }


def _beside(
    method: Method, target: SignalTarget, measured: Mapping[str, Measurement]
) -> list[SignalTarget]:
    """Lists the other compounds of the method that were found at the top of a target's peak."""
    own = measured[target.name]
    if not (own.shape and own.shape.width_s and own.rt_s):
        return []
    return [
        other
        for other in method.targets
        if (peak := measured.get(other.name)) and peak.status == "detected" and peak.shape
        if abs((peak.rt_s or 0) - own.rt_s) < own.shape.width_s / 2
        if other is not target and not other.identity.is_same_compound(target.identity)
    ]


def _with_spectrum(
    target: SignalTarget, found: Measurement, scans: Spectra | None, beside: Sequence[SignalTarget]
) -> Measurement:
    """Adds the measures of a peak's spectrum, or a doubt if a wanted fraction cannot be had."""
    is_wanted = target.fraction is not None and target.fraction.value is None
    peaks = [(c.start_s, c.end_s, c.counted_area) for c in found.candidates if c.counted_area]
    if found.shape and not peaks:
        peaks = [(found.shape.start_s, found.shape.end_s, 1.0)]
    measures, doubts = list(found.measures), list(found.doubts)
    try:
        if not (
            scans and peaks and scans.times[0] <= peaks[0][1] and peaks[0][0] < scans.times[-1]
        ):
            raise _Unmeasurable("no_scans")
        low, high = _mass_range(scans, peaks[0][0])
        measures += [Measure("scan_range_low", low), Measure("scan_range_high", high)]
        if found.shape and found.shape.saturated:
            raise _Unmeasurable("saturated")
        if (found.signal_to_noise or np.inf) < _LEAST_SIGNAL_TO_NOISE:
            raise _Unmeasurable("weak")
        spectrum = _pooled(target, scans, peaks)
        edge = range(int(low), int(low) + _EDGE)
        measures.append(Measure("low_mass_signal", 100 * ion_fraction(spectrum.own, edge), "%"))
        foreign = 100 * spectrum.foreign / sum(spectrum.own.values())
        if foreign > _MOST_FOREIGN:
            raise _Unmeasurable("foreign")
        measures += [
            Measure("mean_mz", mean_mz(spectrum.own)),
            Measure("coeluting_signal", foreign, "%"),
        ]
        for other in beside:
            if (shared := ion_fraction(spectrum.own, other.nominal_masses)) > _LEAST_SHARED:
                measures.append(Measure(f"{SHARED_WITH}{other.name}", 100 * shared, "%"))
        if is_wanted:
            share = ion_fraction(spectrum.own, target.nominal_masses)
            measures.append(Measure("ion_fraction", 100 * share, "%"))
    except _Unmeasurable as reason:
        if is_wanted:
            doubts.append(FRACTION_UNMEASURED(case=reason.args[0]))
    return replace(found, measures=measures, doubts=doubts)


def _mass_range(scans: Spectra, time_s: float) -> tuple[float, float]:
    at = int(np.searchsorted(scans.times, time_s))
    segment = next(s for s in scans.segments if s.first <= at < s.stop)
    return segment.mass_range or (float(scans.mz.min()), float(scans.mz.max()))


def _pooled(
    target: SignalTarget, scans: Spectra, peaks: Sequence[tuple[float, float, float]]
) -> PeakSpectrum:
    """Gives the spectrum of all a target's peaks, each weighted by its area."""
    own: dict[int, float] = {}
    foreign = fitted = 0.0
    for start_s, end_s, area in peaks:
        if spectrum := _spectrum(target, scans, start_s, end_s):
            for mass, ratio in spectrum.own.items():
                own[mass] = own.get(mass, 0) + area * ratio
            foreign += area * spectrum.foreign
            fitted += area
    if fitted < sum(area for *_, area in peaks) / 2:
        raise _Unmeasurable("few_scans")
    return PeakSpectrum(own, foreign)


def _spectrum(
    target: SignalTarget, scans: Spectra, start_s: float, end_s: float
) -> PeakSpectrum | None:
    """Fits the spectrum of one peak. Gives None if its scans are too few or lack its ions."""
    first, last = np.searchsorted(scans.times, (start_s, end_s)).tolist()
    first, stop = max(first - 1, 0), min(last + 2, len(scans.times))
    wanted = target.nominal_masses
    if stop - first < _LEAST_SCANS or not wanted:
        return None
    points = slice(scans.offsets[first], scans.offsets[stop])
    masses = np.floor(scans.mz[points] + NOMINAL_BELOW).astype(np.int64)
    rows = np.repeat(np.arange(stop - first), np.diff(scans.offsets[first : stop + 1]))
    counts = np.zeros((stop - first, int(masses.max(initial=max(wanted))) + 1))
    np.add.at(counts, (rows, masses), scans.intensity[points])
    profile = counts[:, list(wanted)].sum(axis=1)
    profile -= profile.min()
    if not profile.any():
        return None
    spectrum = spectrum_of_peak(scans.times[first:stop], counts, profile, target.identity.formula)
    return spectrum if all(mass in spectrum.own for mass in wanted) else None
