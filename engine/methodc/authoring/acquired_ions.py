"""Finds confirming ions among those that a SIM run acquired, where it lacks the method's."""

import numpy as np

from methodc.plan.acquisition import NOMINAL_BELOW, Acquisition, Ion, Mass
from methodc.plan.targets import SignalTarget
from methodc.readers.run import Run
from methodc.signal.extract import extract
from methodc.signal.integrate import integrate_trace
from methodc.signal.peak import Peak

_LEAST_SIGNAL_TO_NOISE = 10
_LEAST_RATIO = 3  # % of the first ion
_SAME_PROFILE = 0.99  # the correlation with the first ion, which a neighbour 0.2 σ away still has


def following_ions(
    target: SignalTarget, peak: Peak, run: Run, acquisition: Acquisition
) -> list[tuple[str, float]]:
    """Lists the run's other SIM ions that rise and fall with a peak, with their ratios in %.

    The strongest come first. None is over three masses above the target's heaviest, since that is
    more likely a labelled standard's.
    """
    first = target.ions[0]
    if not (first.mz and first.mz.nominal) or first.precursor:
        return []
    listed = {round(ion.mz.value) for ion in target.ions if ion.mz}
    masses = {int(mz + NOMINAL_BELOW) for mz in _acquired_at(run, peak.apex_s)} - listed
    ions = [Ion(mz=Mass(value=mz, nominal=True)) for mz in masses if mz <= max(listed) + 3]
    own, found = peak.integral, []
    for name, trace in extract(run, ions, acquisition).items():
        other = integrate_trace(trace, peak.bounds) if trace.times.size else None
        if not other or other.signal_to_noise < _LEAST_SIGNAL_TO_NOISE:
            continue
        likeness = np.corrcoef(own.net, np.interp(own.times, other.times, other.net))[0, 1]
        if likeness >= _SAME_PROFILE and (ratio := 100 * other.area / own.area) >= _LEAST_RATIO:
            found.append((name, ratio))
    return sorted(found, key=lambda each: (-each[1], each[0]))


def _acquired_at(run: Run, time_s: float) -> set[float]:
    streams = (s for s in run.spectra if s.kind == "sim" and s.precursor is None)
    return {
        mz
        for stream in streams
        for segment in stream.segments
        if stream.times[segment.first] <= time_s <= stream.times[segment.stop - 1]
        for mz in segment.ions
    }
