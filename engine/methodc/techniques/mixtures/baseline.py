"""The baseline under a whole chromatogram: a stiff curve through the stretches with no peak.

It passes through the middle of their noise. A lower envelope, or asymmetric least squares, lies
under the noise, and over a long window that adds as much area as many peaks have.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.detect import WIDTH_PER_SIGMA
from methodc.signal.noise import Noise, estimate_noise
from methodc.signal.sheet import Flags
from methodc.techniques.mixtures.grid import smoothed

LONGEST_CLUSTER = 30  # peak widths; a hump that is broader is background
_KNOT_SPACING = 2  # peak widths
_LEAST_KNOTS = 80  # so that it still follows the drift where peaks are broad
_STIFFNESS = 10
_FOOT_WEIGHT = 0.02  # of scans beside a peak: they count only where there is nothing better
_PEAK_SIGMAS = 3
_ROUNDS = 12
_FINEST = 0.003  # of the larger peaks' height
_QUARTILE_STEP = 0.45  # the lower quartile of the distance between two unit normal values
_LEAST_VALLEYS = 10
_FLOOR_SCANS = 201
_VALLEY_SHARE = 0.1  # of the scans
_LOPSIDED = 1.5  # noise goes both ways from its median, and peaks only up
_MARGIN = 1.5


@dataclass(frozen=True)
class WholeBaseline:
    values: Floats
    quiet: Flags  # scans that are clear of any peak


def noise_between_peaks(values: Floats) -> Noise:
    """Estimates the noise, and lowers it if the valleys show that it holds crowded peaks."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    noise = estimate_noise(values)
    over_floor = maximum_filter1d(values, 5) - minimum_filter1d(values, _FLOOR_SCANS)
    low, middle, high = np.quantile(over_floor, (_VALLEY_SHARE, 0.5, 1 - _VALLEY_SHARE))
    if high - middle < _LOPSIDED * (middle - low):
        return noise
    in_valleys = (over_floor <= low)[1:-1]
    sigma = math.sqrt(float(np.mean(np.diff(values, 2)[in_valleys] ** 2)) / 6)
    # The margin is for filtered noise, which changes less from scan to scan.
    most = max(_MARGIN * sigma, noise.threshold / 2)
    return replace(noise, sigma=most) if 0 < most < noise.sigma else noise


def fit_baseline(values: Floats, width: float, noise: Noise) -> WholeBaseline:
    """Fits the baseline under a whole trace, and marks the scans that are clear of any peak.

    `values` are evenly spaced, and `width` is a peak's at half height, in scans.
    """
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    smooth, averaged = smoothed(values, width / WIDTH_PER_SIGMA / 2)
    span = int(LONGEST_CLUSTER * width) | 1
    floor = minimum_filter1d(smooth, span, mode="nearest")
    # Start from below, so that a cluster of peaks is never taken for a rise of the baseline.
    envelope = maximum_filter1d(floor, span, mode="nearest")
    # With next to no noise, any curve in the drift would count as a peak.
    least = max(noise.of_mean(averaged), _FINEST * float(np.quantile(smooth - envelope, 0.95)))
    scatter = most = max(least, _valley_scatter(smooth, envelope))
    baseline = envelope + 2 * scatter
    spacing = min(_KNOT_SPACING * width, max(len(values) / _LEAST_KNOTS, width / 2))
    for _ in range(_ROUNDS):
        # The envelope follows a knee of column bleed, which the curve would cut off as a peak.
        raised = smooth - np.maximum(baseline, envelope + scatter) > _PEAK_SIGMAS * scatter
        quiet = ~maximum_filter1d(raised, int(2 * width) | 1)
        weights = np.where(quiet, 1.0, np.where(raised, 0.0, _FOOT_WEIGHT))
        if np.count_nonzero(weights) < 2:
            break
        baseline = np.maximum(_stiff_curve(values, weights, spacing), floor)
        # Peaks only go up, so what lies below shows how much the baseline itself wanders.
        below = (baseline - smooth)[smooth < baseline]
        scatter = min(max(least, float(np.median(below)) / 0.6745), most) if len(below) else most
    return WholeBaseline(baseline, quiet)


def _valley_scatter(smooth: Floats, envelope: Floats) -> float:
    """Estimates how much the ground varies from one valley to the next.

    On an ECD that is far more than the noise. The lower quartile passes over fused peaks' valleys.
    """
    is_valley = (smooth[1:-1] < smooth[:-2]) & (smooth[1:-1] <= smooth[2:])
    steps = np.abs(np.diff((smooth - envelope)[1:-1][is_valley]))
    return float(np.quantile(steps, 0.25)) / _QUARTILE_STEP if len(steps) >= _LEAST_VALLEYS else 0.0


def _stiff_curve(values: Floats, weights: Floats, spacing: float) -> Floats:
    """Fits straight pieces by weighted least squares, with a penalty on bending (a P-spline)."""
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
