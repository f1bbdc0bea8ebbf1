"""Even sampling and smoothing. Written here because scipy.signal takes a second to import."""

import math

import numpy as np

from methodc.readers.run import Floats


def evenly_spaced(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """At the median interval, by a cubic through four scans: a straight line would widen peaks."""
    count = round((times[-1] - times[0]) / float(np.median(np.diff(times)))) + 1
    grid = np.linspace(times[0], times[-1], count)
    first = np.clip(times.searchsorted(grid) - 2, 0, len(times) - 4)
    weights = np.ones((4, count))
    for i in range(4):
        for j in set(range(4)) - {i}:
            weights[i] *= (grid - times[first + j]) / (times[first + i] - times[first + j])
    cubic = (weights * values[first + np.arange(4)[:, None]]).sum(axis=0)
    # Between scans that nearly coincide, a cubic would multiply the noise.
    is_steady = np.abs(weights).sum(axis=0) < 2
    return grid, np.where(is_steady, cubic, np.interp(grid, times, values))


def smoothed(values: Floats, sigma: float) -> tuple[Floats, float]:
    """By a Gaussian of `sigma` scans. Also gives how many scans that is worth averaging."""
    reach = math.ceil(4 * sigma)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    kernel /= kernel.sum()
    padded = np.pad(values, reach, mode="symmetric")
    return np.convolve(padded, kernel, "valid").astype(float), 1 / float(kernel @ kernel)
