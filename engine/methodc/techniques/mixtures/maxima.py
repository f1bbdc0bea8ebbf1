"""The peak maxima of a chromatogram, without those that noise makes."""

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.detect import WIDTH_PER_SIGMA
from methodc.signal.noise import Noise
from methodc.signal.sheet import Flags
from methodc.techniques.mixtures.grid import smoothed

_SMOOTHING = 0.4  # of a peak's sigma, which widens it by 8 %
_SIGMAS = 5
_WANDERS = 3  # times the scatter about the baseline, which holds the smallest peaks too


def find_maxima(
    net: Floats, quiet: Flags, width: float, noise: Noise
) -> tuple[NDArray[np.intp], Floats, float]:
    """Finds the maxima, and gives their scans and heights and the least height that counts."""
    smooth, averaged = smoothed(net, _SMOOTHING * width / WIDTH_PER_SIGMA)
    dip = _SIGMAS * noise.of_mean(averaged)
    wander = float(np.sqrt(np.mean(smooth[quiet] ** 2))) if quiet.any() else 0.0
    least = max(dip, _WANDERS * wander)
    tops = np.array([top for top in _tops(smooth, dip) if smooth[top] > least], dtype=np.intp)
    return tops, smooth[tops], least


def _tops(values: Floats, dip: float) -> list[int]:
    """Lists the maxima from which the signal falls by `dip` on each side before rising higher."""
    rising = np.diff(values) > 0
    turns = [0, *(np.flatnonzero(rising[1:] != rising[:-1]) + 1).tolist(), len(values) - 1]
    tops: list[int] = []
    top: int | None = None
    low = values[0]
    for turn in turns:
        if top is None:
            low = min(low, values[turn])
            top = turn if values[turn] > low + dip else None
        elif values[turn] > values[top]:
            top = turn
        elif values[turn] < values[top] - dip:
            tops.append(top)
            top, low = None, values[turn]
    return tops
