"""Even sampling and smoothing."""

import math

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.interpolation import cubic_at


def evenly_spaced(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Resamples a trace at its median interval."""
    count = round((times[-1] - times[0]) / float(np.median(np.diff(times)))) + 1
    grid = np.linspace(times[0], times[-1], count)
    return grid, cubic_at(grid, times, values)


def smoothed(values: Floats, sigma: float) -> tuple[Floats, float]:
    """Smooths by a Gaussian of `sigma` scans, and gives how many scans that is worth averaging."""
    from scipy.ndimage import gaussian_filter1d

    reach = math.ceil(4 * sigma)
    impulse = np.pad([1.0], 2 * reach)
    smooth, kernel = (gaussian_filter1d(each, sigma, radius=reach) for each in (values, impulse))
    return smooth, 1 / float(kernel @ kernel)
