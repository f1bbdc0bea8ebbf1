"""The width of the peaks in a span, and smoothing to suit it. Widths are in scans.

Written on numpy because scipy.signal takes longer to import than a batch takes to measure.
"""

import math
from functools import lru_cache

import numpy as np

from methodc.signal.noise import Noise
from methodc.signal.quick import highest
from methodc.signal.trace import Floats

_SCALES = tuple(2 ** (step / 2) for step in range(15))
_SIGNIFICANT = 4.5  # standard deviations


@lru_cache(maxsize=256)
def gaussian_kernel(sigma: float) -> Floats:
    reach = max(1, math.ceil(3 * sigma))
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return np.asarray(weights / weights.sum())


def smooth(values: Floats, kernel: Floats) -> Floats:
    """Mirrored at the ends, so that no one scan there counts many times."""
    reach = len(kernel) // 2
    if reach >= len(values):
        return np.convolve(_padded(values, reach), kernel, "valid")
    mirrored = np.concatenate((values[reach:0:-1], values, values[-2 : -reach - 2 : -1]))
    return np.convolve(mirrored, kernel, "valid")


def peak_scale(
    values: Floats, first: int, last: int, noise: Noise, scatter: Floats
) -> tuple[float, float]:
    """The Gaussian sigma of the sharpest real peak from `first` to `last`, and its rough height.

    Curvature times scale is greatest at sigma / √2, where it is 0.385 height / sigma, so a
    narrow peak outranks a taller hump. `scatter` is the noise at each scan.
    """
    widest = min(max(last - first, 12) / 2, len(values) / 6)
    scales = [scale for scale in _SCALES if scale <= widest] or [1.0]
    kernels, gains = _curvature_kernels(len(scales))
    margin = len(kernels[-1]) // 2
    near = values.take(np.arange(first - margin, last + 1 + margin), mode="clip")
    responses = np.empty((len(scales), last + 1 - first))
    for row, kernel in enumerate(kernels):
        unused = margin - len(kernel) // 2
        responses[row] = np.correlate(near[unused : len(near) - unused], kernel)
    if noise.memory != 1:
        gains = gains * np.sqrt([[min(noise.memory, 2 * scale)] for scale in scales])
    certainty = responses / (gains * scatter[first : last + 1])
    surest = highest(certainty.ravel())
    if not surest > _SIGNIFICANT:
        return 2.0, 0.0
    # Twice the bare threshold keeps chance ripples on a wide peak from setting the scale.
    real = certainty > (2 * _SIGNIFICANT if surest > 4 * _SIGNIFICANT else _SIGNIFICANT)
    strongest = np.where(real, responses, 0.0).max(axis=1)
    row = int(strongest.argmax())
    # A weak peak shows only at scales above its own.
    hidden = row > 0 and strongest[row - 1] == 0
    sigma = scales[row] * (0.9 if hidden else math.sqrt(2))
    return sigma, float(strongest[row]) * sigma / 0.385


@lru_cache(maxsize=len(_SCALES))
def _curvature_kernels(count: int) -> tuple[tuple[Floats, ...], Floats]:
    """Those of the first so many scales, and a column of their gains."""
    kernels, gains = zip(*map(_curvature_kernel, _SCALES[:count]), strict=True)
    return kernels, np.array(gains)[:, None]


def _curvature_kernel(scale: float) -> tuple[Floats, float]:
    """Minus the second derivative of a Gaussian times its scale, and its gain for white noise."""
    x = np.arange(-math.ceil(4 * scale), math.ceil(4 * scale) + 1) / scale
    bell = np.exp(-0.5 * x * x)
    bell /= bell.sum()
    kernel = (bell @ (x * x) - x * x) * bell / scale
    return kernel, math.sqrt(kernel @ kernel)


def _padded(values: Floats, count: int) -> Floats:
    return np.concatenate((np.full(count, values[0]), values, np.full(count, values[-1])))
