"""The paper's criteria. Ions run along the last axis, the molecular ion first; NaN is unused."""

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.sheet import Flags


def reduced_intensities(signals: Floats, ratios: Floats) -> Floats:
    """Gives I_i = A_i / (R_i A_1), which is 1 for every ion of a perfect match."""
    return np.asarray(signals / (ratios * signals[..., :1]))


def delta_i(reduced: Floats) -> Floats:
    """Gives ΔI, the mean of |I_i − I_j| over all pairs of ions."""
    count = np.isfinite(reduced).sum(axis=-1, keepdims=True)
    # In rising order, the kth of n is added k times and subtracted n − 1 − k times.
    times = 2 * np.arange(reduced.shape[-1]) - (count - 1)
    pairs = np.maximum(count * (count - 1) / 2, 1)
    return np.asarray(np.nansum(np.sort(reduced, axis=-1) * times / pairs, axis=-1))


def delta_e(reduced: Floats, molecular: Floats) -> Floats:
    """Gives the scan's error, ΔE = ΔI × log10 A_1. Under one count it is 0, not negative."""
    return np.asarray(delta_i(reduced) * np.log10(np.maximum(molecular, 1)))


def q_ratios(areas: Floats) -> Floats:
    """Gives each ion's area over the molecular ion's."""
    return np.asarray(areas / areas[..., :1])


def q_value(deviations: Floats, ratios: Floats) -> Floats:
    """Gives Q = 100 × (1 − Σ|observed − R_i| / ΣR_i) over the confirming ions, and at least 0."""
    off, expected = deviations[..., 1:], ratios[..., 1:]
    total = np.where(np.isfinite(off), expected, 0).sum(axis=-1)
    share = np.nansum(np.abs(off), axis=-1) / np.maximum(total, 1e-12)
    return np.asarray(100 * np.clip(1 - share, 0, 1))


def longest_run(good: Flags) -> NDArray[np.intp]:
    """Counts the most consecutive scans that are good. Scans run along the last axis."""
    count = np.cumsum(good, axis=-1)
    runs: NDArray[np.intp] = count - np.maximum.accumulate(np.where(good, 0, count), axis=-1)
    return np.asarray(runs.max(axis=-1, initial=0))
