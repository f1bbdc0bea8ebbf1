"""A tune run: a short full scan of the tuning compounds, whatever the method acquires."""

import tomllib
from pathlib import Path

import numpy as np

from methodc.plan.acquisition import Ion, Mass
from methodc.plan.tune import Tune
from methodc.readers.run import Run, Segment
from methodc.simulate.channels import Analyser, Channels
from methodc.simulate.components import Component
from methodc.simulate.conditions import Conditions, shares
from methodc.simulate.instrument import acquire
from methodc.simulate.program import Program
from methodc.simulate.recipe import RecipeError

_AREA = 5e6
_APART_S = 30
_SCAN_S = 0.3
_MASS_RANGE = (35, 550)


def usual_spectrum(tune: Tune) -> dict[str, float] | None:
    """A stored spectrum that holds its ions, or else the method's own abundances."""
    stored: dict[str, dict[str, float]] = tomllib.loads(
        Path(__file__).with_name("tune_spectra.toml").read_text("utf-8")
    )
    for spectrum in stored.values():
        if all(str(ion) in spectrum for ion in tune.ions):
            return spectrum
    given = {str(ion): ion.abundance for ion in tune.ions if ion.abundance}
    return given if len(given) == len(tune.ions) else None


def tune_run(conditions: Conditions) -> Run:
    """Simulates a full scan with a peak for each tuning compound whose spectrum the recipe has."""
    spectra, peaks = conditions.recipe.tunes, []
    for number, tune in enumerate(conditions.method.tunes, 2):
        if tune.name in spectra:
            apex_s = tune.at.expected_s if tune.at else number * _APART_S
            peaks.append(Component(tune.name, apex_s, _AREA, shares(spectra[tune.name]), 1.0))
    signals = [signal for spectrum in spectra.values() for signal in spectrum]
    masses = [mz for mz in signals if not isinstance(mz, tuple) and mz < 2000]
    if masses != signals:
        raise RecipeError("a tune's spectrum has single masses under 2000", "tunes")
    low, high = _MASS_RANGE[0], max(_MASS_RANGE[1], int(max(masses)) + 10)
    apexes = [peak.apex_s for peak in peaks]
    start, end = max(min(apexes) - _APART_S, 0), max(apexes) + _APART_S
    times = np.arange(start, end, _SCAN_S, dtype=np.float64)
    analyser = Analyser(conditions.method.acquisition.tolerance, None, 0)
    ions = [Ion(mz=Mass(value=mz, nominal=True)) for mz in range(low, high + 1)]
    whole = Segment(0, times.size, (low, high)), Channels(ions, analyser)
    program = Program("scan", times, (whole,), analyser)
    return acquire(peaks, program, conditions.recipe.instrument, conditions.random)
