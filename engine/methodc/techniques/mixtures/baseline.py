"""The baseline under a whole chromatogram: a stiff curve through the stretches with no peak.

It passes through the middle of their noise. A lower envelope, or asymmetric least squares, lies
under the noise, and over a long window that adds as much area as many peaks have.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from methodc.signal.noise import Noise
from methodc.signal.trace import Floats
from methodc.techniques.mixtures.grid import WIDTH_PER_SIGMA, smoothed

Mask = NDArray[np.bool_]

_LONGEST_CLUSTER = 30  # peak widths; a hump that is broader is background
_KNOT_SPACING = 2  # peak widths
_STIFFNESS = 10
_FOOT_WEIGHT = 0.02  # of scans beside a peak: they count only where there is nothing better
_PEAK_SIGMAS = 3
_ROUNDS = 12


@dataclass(frozen=True)
class Baseline:
    values: Floats
    quiet: Mask  # scans that are clear of any peak


def fit_baseline(values: Floats, width: float, noise: Noise) -> Baseline:
    """`values` are evenly spaced, and `width` is a peak's at half height, in scans."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    smooth, averaged = smoothed(values, width / WIDTH_PER_SIGMA / 2)
    scatter = least = noise.of_mean(averaged)
    span = int(_LONGEST_CLUSTER * width) | 1
    floor = minimum_filter1d(smooth, span, mode="nearest")
    # Start from below, so that a cluster of peaks is never taken for a rise of the baseline.
    baseline = maximum_filter1d(floor, span, mode="nearest") + 2 * least
    for _ in range(_ROUNDS):
        raised = smooth - baseline > _PEAK_SIGMAS * scatter
        quiet = ~maximum_filter1d(raised, int(2 * width) | 1)
        weights = np.where(quiet, 1.0, np.where(raised, 0.0, _FOOT_WEIGHT))
        if np.count_nonzero(weights) < 2:
            break
        baseline = np.maximum(_stiff_curve(values, weights, _KNOT_SPACING * width), floor)
        # Peaks only go up, so what lies below shows how much the baseline itself wanders.
        below = (baseline - smooth)[smooth < baseline]
        scatter = max(least, float(np.median(below)) / 0.6745) if len(below) else least
    return Baseline(baseline, quiet)


def _stiff_curve(values: Floats, weights: Floats, spacing: float) -> Floats:
    """Weighted least squares on straight pieces, with a penalty on bending (a P-spline)."""
    from scipy.linalg import solveh_banded

    knots = max(round(len(values) / spacing), 2) + 1
    place = np.linspace(0, knots - 1, len(values))
    left = np.minimum(place.astype(int), knots - 2)
    up = place - left
    down = 1 - up

    def gathered(on_left: Floats, on_right: Floats) -> Floats:
        total = np.bincount(left, weights * on_left, knots)
        return np.asarray(total + np.bincount(left + 1, weights * on_right, knots), float)

    bends = np.full(knots - 2, _STIFFNESS * float(weights.sum()) / knots)
    bands = np.zeros((3, knots))
    bands[0] = gathered(down * down, up * up) + np.convolve(bends, (1, 4, 1))
    bands[1] = gathered(down * up, 0 * up) + np.convolve(bends, (-2, -2, 0))
    bands[2, :-2] = bends
    heights = solveh_banded(bands, gathered(down * values, up * values), lower=True)
    return np.asarray(heights[left] * down + heights[left + 1] * up)
