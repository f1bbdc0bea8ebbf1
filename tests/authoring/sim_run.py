"""The simulated SIM run that the explanations of the `run-` codes describe."""

import numpy as np

from methodc.readers.run import Chromatogram, Run

TIMES = np.arange(300, 900.1, 0.5)
# By m/z: the apex in s, σ in s, and the height.
PEAKS = {176: (600, 1.5, 2e4), 178: (600, 1.5, 1e5), 188: (720, 0.35, 1e5), 190: (720, 1.5, 1e5)}


def sim_run(peaks=PEAKS, until_s=None):
    """`until_s` ends some ions early, by m/z."""
    noise = np.random.default_rng(1)
    traces = []
    for mz, (apex, sigma, height) in peaks.items():
        times = TIMES[(until_s or {}).get(mz, np.inf) >= TIMES]
        values = height * np.exp(-0.5 * ((times - apex) / sigma) ** 2)
        values += noise.normal(200, 10, times.size)
        traces.append(Chromatogram("sim", f"SIM {mz}", times, values, mz))
    return Run("simulated", chromatograms=tuple(traces))
