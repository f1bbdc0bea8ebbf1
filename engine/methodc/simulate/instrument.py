"""Samples components as a mass spectrometer would."""

from collections.abc import Iterator, Sequence

import numpy as np

from methodc.plan.acquisition import Ion
from methodc.readers.run import Chromatogram, Floats, Run, Spectra
from methodc.simulate.channels import Channels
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
) -> Run:
    """Samples the components into a run, with background, bleed, counting noise and threshold."""
    spans = np.array([component.span_s for component in components]).reshape(-1, 2)
    by_segment = []
    for segment, channels in program.segments:
        times = program.times[segment.first : segment.stop]
        readings = _baseline(times, channels, program, instrument)
        for component, (first, stop) in zip(components, np.searchsorted(times, spans), strict=True):
            if first < stop and (shares := channels.shares(component.spectrum)).any():
                readings[first:stop] += component.signal(times[first:stop])[:, None] * shares
        if instrument.counting_noise:
            readings = random.poisson(np.minimum(readings, _FULL_SCALE)).astype(np.float64)
        readings[readings < instrument.threshold] = 0
        by_segment.append(readings)
    if program.kind == "chromatograms":
        return Run("Simulated", chromatograms=tuple(_chromatograms(by_segment, program)))
    return Run("Simulated", spectra=(_spectra(by_segment, program),))


def _spectra(by_segment: Sequence[Floats], program: Program) -> Spectra:
    """Packs the readings into spectra: every one for SIM, and those above zero for a full scan."""
    counts, mz, intensity = [], [], []
    for (_, channels), readings in zip(program.segments, by_segment, strict=True):
        stored = (readings > 0) | (program.kind == "sim")
        counts.append(stored.sum(axis=1))
        mz.append(np.broadcast_to(channels.masses, stored.shape)[stored])
        intensity.append(readings[stored])
    return Spectra(
        "sim" if program.kind == "sim" else "scan",
        program.times,
        np.concatenate(([0], np.cumsum(np.concatenate(counts)))),
        np.concatenate(mz),
        np.concatenate(intensity),
        tuple(segment for segment, _ in program.segments),
    )


def _chromatograms(by_segment: Sequence[Floats], program: Program) -> Iterator[Chromatogram]:
    totals = np.concatenate([readings.sum(axis=1) for readings in by_segment])
    yield Chromatogram("tic", "TIC", program.times, totals)
    pieces: dict[Ion, list[tuple[Floats, Floats]]] = {}
    for (segment, channels), readings in zip(program.segments, by_segment, strict=True):
        times = program.times[segment.first : segment.stop]
        for ion, column in zip(channels.ions, readings.T, strict=True):
            pieces.setdefault(ion, []).append((times, column))
    for ion, parts in pieces.items():
        times, counts = np.concatenate(parts, axis=1)
        if ion.mz and ion.precursor:
            name = f"SRM SIC {ion.precursor},{ion.mz}"
            yield Chromatogram("mrm", name, times, counts, ion.mz.value, ion.precursor.value)
        elif ion.mz:
            yield Chromatogram("sim", f"SIM SIC {ion.mz}", times, counts, ion.mz.value)


def _baseline(
    times: Floats, channels: Channels, program: Program, instrument: Instrument
) -> Floats:
    start, end = program.run_s
    rise = np.exp((times - end) / (_BLEED_RISE * (end - start) or 1))
    bleed = instrument.bleed * np.maximum(channels.shares(tuple(instrument.bleed_ions.items())), 1)
    return instrument.background + np.outer(rise, bleed)
