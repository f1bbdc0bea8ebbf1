"""Samples components as a mass spectrometer would."""

from collections.abc import Iterable, Sequence

import numpy as np

from methodc.readers.run import Floats, Spectra
from methodc.simulate.components import Component
from methodc.simulate.program import Program
from methodc.simulate.recipe import Instrument

_BLEED_RISE = 0.15  # the share of the run in which bleed grows e-fold
_FULL_SCALE = 1e15  # keeps an absurd recipe within what a Poisson draw can take


def acquire(
    components: Sequence[Component],
    program: Program,
    instrument: Instrument,
    random: np.random.Generator,
) -> Spectra:
    """SIM stores every reading, and a full scan only those above zero."""
    counts, mz, intensity = [], [], []
    for segment, masses in program.segments:
        times = program.times[segment.first : segment.stop]
        windows = np.array([mass.window(program.tolerance) for mass in masses])
        readings = _baseline(times, windows, program, instrument)
        for component in components:
            near = slice(*np.searchsorted(times, component.span_s))
            if near.start < near.stop:
                shares = _shares(component.spectrum, windows) if component.spectrum else 1.0
                readings[near] += component.signal(times[near])[:, None] * shares
        if instrument.counting_noise:
            readings = random.poisson(np.minimum(readings, _FULL_SCALE)).astype(np.float64)
        readings[readings < instrument.threshold] = 0
        stored = (readings > 0) | (program.kind == "sim")
        counts.append(stored.sum(axis=1))
        mz.append(np.broadcast_to([mass.value for mass in masses], stored.shape)[stored])
        intensity.append(readings[stored])
    return Spectra(
        program.kind,
        program.times,
        np.concatenate(([0], np.cumsum(np.concatenate(counts)))),
        np.concatenate(mz),
        np.concatenate(intensity),
        tuple(segment for segment, _ in program.segments),
    )


def _shares(spectrum: Iterable[tuple[float, float]], windows: Floats) -> Floats:
    """How much of a spectrum falls in each mass window."""
    shares = np.zeros(len(windows))
    for mz, share in spectrum:
        shares[(windows[:, 0] <= mz) & (mz < windows[:, 1])] += share
    return shares


def _baseline(times: Floats, windows: Floats, program: Program, instrument: Instrument) -> Floats:
    start, end = program.run_s
    rise = np.exp((times - end) / (_BLEED_RISE * (end - start) or 1))
    bleed = instrument.bleed * np.maximum(_shares(instrument.bleed_ions.items(), windows), 1)
    return instrument.background + np.outer(rise, bleed)
