"""The autocovariance function, and the figures that follow from it (the paper's eqs 1 to 9)."""

import math

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.detect import WIDTH_PER_SIGMA
from methodc.signal.sheet import Flags

WIDTH_PER_HALF_WIDTH = math.sqrt(2)
_SHAPE = math.sqrt(math.pi / math.log(2))  # the paper's 2.129
_RESOLUTION = 0.5  # at which two peaks just show two maxima
_WELL_SAMPLED = 0.5  # C(3) / C(1) above which the first lags lie on the top of the curve


def _lagged_sums(values: Floats) -> Floats:
    size = 1 << (2 * len(values)).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(values, size)) ** 2, size)[: len(values)]


def autocovariance(values: Floats) -> Floats:
    """Gives the autocovariance at every lag, by eq 1.

    It is divided by the number of points: the paper's M is a misprint.
    """
    return _lagged_sums(values - values.mean()) / len(values)


def without_noise(net: Floats, quiet: Flags) -> Floats:
    """Gives the autocovariance of the peaks alone. Noise adds a spike at the first lags."""
    curve = autocovariance(net)
    if quiet.mean() > 0.1:
        curve -= _lagged_sums(np.where(quiet, net, 0.0)) / np.count_nonzero(quiet)
    # Counting noise is larger on the peaks than between them, but adds to lag 0 only.
    if curve[3] > _WELL_SAMPLED * curve[1] > 0 and curve[1] > curve[2] > 0:
        curve[0] = min(curve[0], curve[1] * (curve[1] / curve[2]) ** (1 / 3))
    return curve


def half_width(curve: Floats) -> float | None:
    """Gives the lag, in scans, at which the autocovariance falls to half, if it does.

    The interpolation is exact for a Gaussian.
    """
    under = np.flatnonzero(curve <= curve[0] / 2)
    if curve[0] <= 0 or not len(under):
        return None
    lag = int(under[0])
    high, low = (float(value / curve[0]) for value in curve[lag - 1 : lag + 1])
    if low <= 0:
        return lag - 1 + (high - 0.5) / (high - low)
    return math.sqrt((lag - 1) ** 2 + (2 * lag - 1) * math.log(2 * high) / math.log(high / low))


def component_count(
    total_area: float, heights: Floats, at_zero: float, half_width_s: float, span_s: float
) -> float:
    """Estimates the number of components, by eq 4."""
    dispersion = float(heights.var() / heights.mean() ** 2)
    return total_area**2 * (dispersion + 1) / (_SHAPE * at_zero * half_width_s * span_s)


def peak_capacity(span_s: float, width_s: float) -> float:
    """Gives how many peaks would fit into the span and just show their maxima, by eq 7."""
    return span_s / (4 * width_s / WIDTH_PER_SIGMA * _RESOLUTION)
