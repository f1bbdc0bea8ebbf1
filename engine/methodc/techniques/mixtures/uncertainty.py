"""How far a mixture's area and number of components may be from the truth.

The weights make two standard uncertainties cover simulated mixtures of 12 to 800 components.
docs/validation.md checks them on real traces.
"""

import math

import numpy as np

from methodc.signal.detect import WIDTH_PER_SIGMA
from methodc.techniques.mixtures.analysis import Analysis
from methodc.techniques.mixtures.baseline import LONGEST_CLUSTER
from methodc.techniques.mixtures.grid import smoothed

_LEAST = 0.002  # of the area: how closely the stiff curve follows a drift
_VALLEYS = 10  # percentile of the signal, which is at the baseline wherever that can be seen
_UNDER_VALLEYS = 0.7
_IN_WANDER = 2.0
_UNDER_THRESHOLD = 0.3
_HIDDEN_BY_CROWDING = 0.6
_SHOWS_OVER = 0.25  # of a peak's height
_LEAST_FREE = 0.1  # of the window
_HIDDEN_BY_NOISE = 1.5


def area_uncertainty(found: Analysis, in_baseline: float) -> float:
    """Gives the standard uncertainty of the total area, from the noise and the baseline."""
    busy = int(np.count_nonzero(~found.quiet))
    scans = found.noise.memory * busy * (1 + busy / max(len(found.quiet) - busy, 1))
    of_noise = found.step_s * found.noise.sigma * math.sqrt(scans)
    return math.hypot(of_noise, in_baseline, _LEAST * found.total_area)


def area_in_baseline(found: Analysis) -> float:
    """Estimates the area that the baseline may have taken from the peaks."""
    from scipy.ndimage import percentile_filter

    width = found.width_s / found.step_s
    smooth, averaged = smoothed(found.net, width / WIDTH_PER_SIGMA / 2)
    # In a crowd the baseline rests on the lowest valleys. The true one is about as far under them
    # as the other valleys are over them.
    sparse = smooth[:: max(int(width / 2), 1)]
    span = int(LONGEST_CLUSTER * width * len(sparse) / len(smooth)) | 1
    valleys = float(np.maximum(percentile_filter(sparse, _VALLEYS, span), 0).mean())
    # What wanders between the peaks may be more peaks.
    between = float(np.mean(smooth[found.quiet] ** 2)) if found.quiet.any() else 0.0
    wander = math.sqrt(max(between - found.noise.of_mean(averaged) ** 2, 0))
    # Peaks too small to count lift the baseline, and the more so where little of it is free.
    unseen = found.least_height * math.sqrt(np.mean(~found.quiet) ** 3 * found.faint_share)
    level = math.hypot(_UNDER_VALLEYS * valleys, _IN_WANDER * wander, _UNDER_THRESHOLD * unseen)
    return level * found.span_s


def share_missed(found: Analysis) -> float:
    """Estimates the components that are lost in the noise, as a share of those counted."""
    return _HIDDEN_BY_NOISE * found.least_height / float(np.median(found.heights))


def share_overshadowed(found: Analysis) -> float:
    """Estimates the components that taller ones hide, as a share of those counted.

    A peak shows only where the signal is well under its height, so each maximum stands for more.
    """
    free = np.sort(found.net).searchsorted(_SHOWS_OVER * found.heights) / len(found.net)
    return max(float(np.sum(1 / np.maximum(free, _LEAST_FREE))) / found.components - 1, 0.0)


def count_uncertainty(found: Analysis, area_error: float) -> float:
    """Gives the standard uncertainty of the number of components, its biases included."""
    of_area = 2 * area_error / found.total_area  # the count goes with its square
    overlapped = max(_HIDDEN_BY_CROWDING * found.crowding, share_overshadowed(found))
    shares = (overlapped, share_missed(found), of_area)
    return math.hypot(math.sqrt(found.components), found.components * math.hypot(*shares))
