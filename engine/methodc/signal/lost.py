"""Scans that read next to nothing because they were lost, and not because nothing was there."""

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.noise import Noise, estimate_noise
from methodc.signal.quick import any_of, lowest, median

_STRONG = 20  # standard deviations
_SHEER = 0.25  # of the scan beyond: a flank that falls no faster does not reach zero next
_HOLE = 0.15  # of both scans beside it
_STEADY = 15  # scans on each side with no other zero
_LEAST_RUN = 3  # scans: so many in a row do not fall under a threshold by chance


def lost_scans(values: Floats, noise: Noise) -> NDArray[np.intp]:
    """Finds the lost scans: holes in a strong peak, and runs of zeros in a high background."""
    least = lowest(values)
    if least < 0 or len(values) < 5 or not any_of(values > 0):
        return np.empty(0, np.intp)
    beside = np.minimum(values[1:-3], values[3:-1])
    is_hole = (values[2:-2] < _HOLE * beside) & (beside > least + _STRONG * noise.sigma)
    if any_of(is_hole):  # between two narrow peaks, the scans further out are low too
        is_hole &= (
            np.minimum(values[:-4] / (values[1:-3] + 1e-300), values[4:] / (values[3:-1] + 1e-300))
            > 0.4
        )
        is_hole &= np.maximum(values[:-4], values[4:]) < 2 * beside
    holes = is_hole.nonzero()[0] + 2
    return np.union1d(holes, _zero_runs(values, noise)) if least == 0 else holes


def _zero_runs(values: Floats, noise: Noise) -> NDArray[np.intp]:
    is_zero = values == 0
    turns = (is_zero[1:] != is_zero[:-1]).nonzero()[0][int(is_zero[0]) :]
    before, after = turns[: len(turns) // 2 * 2 : 2], turns[1::2] + 1
    edges = values[np.stack((before, after))]
    outer = values.take(np.stack((before - 1, after + 1)), mode="clip")
    sigma = noise.sigma
    if np.count_nonzero(after - before == 2) > max(_STEADY, 0.8 * len(before)):
        sigma = min(sigma, estimate_noise(values[~is_zero]).sigma)  # so many zeros pass for noise
    is_lost = ((edges > _STRONG * sigma) & (edges > _SHEER * outer)).all(axis=0)
    is_lost &= (after - before == 2) | (outer > _SHEER * edges).all(axis=0)
    first, last = (~is_zero).nonzero()[0][[0, -1]]
    clear = np.append(before, last) - np.append(first, after) + 1  # scans between the gaps
    beside = np.minimum(clear[:-1], clear[1:])
    # A few counts between long gaps are a sparse trace, unless every other scan is lost.
    further = values.take(np.stack((before - 2, after + 2)), mode="clip")
    is_lost &= (beside >= after - before) | ((after - before == 2) & (further > 0).all(axis=0))
    is_lone = (after - before > _LEAST_RUN) & (beside >= _STEADY)
    for run in (is_lone & ~is_lost).nonzero()[0].tolist():
        sides = values[before[run] :: -1][:_STEADY], values[after[run] :][:_STEADY]
        is_lost[run] = all(map(_is_steady, sides))
    runs = (np.arange(a + 1, b) for a, b in zip(before[is_lost], after[is_lost], strict=True))
    return np.concatenate((np.empty(0, np.intp), *runs))


def _is_steady(side: Floats) -> bool:
    """Whether the scans beside a gap are far above zero for their scatter, right up to it."""
    return bool(side[0] > 6 * median(np.abs(np.diff(side))) and side[0] > 0.5 * median(side))
