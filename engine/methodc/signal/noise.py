"""How much a trace wanders where there is no peak."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.quick import highest, lowest, ordered

_SMOOTH = 3  # scans of memory
_BLOCK = 16  # scans: long enough to see filtered noise, short enough to fit between peaks
_ZERO_SHARE = 0.05  # more exact zeros than this mean that the instrument drops small counts
_PRECISION = 1e-6  # of the largest value: files hold about seven digits
_FOURTH_DIFFERENCE = 0.6745 * math.sqrt(70)  # median size of one, for unit normal noise
_FOURTH = np.array([1.0, -4.0, 6.0, -4.0, 1.0])
_ROUGHNESS_SCANS = 7
_NOTHING = 1e-100  # a variance of zero, or of the far tails of noise-free peaks
_CROWDED = 10  # a ratio of variances that noise alone hardly reaches


@dataclass(frozen=True, slots=True)
class Noise:
    sigma: float  # standard deviation of one scan about the baseline; always above zero
    threshold: float = 0.0  # counts under this were stored as zero
    memory: float = 1.0  # scans per independent value; above 1 after a detector's filter
    smooth: bool = False  # so smooth that it may be crowded peaks, not noise

    @property
    def fine(self) -> float:
        """The part that changes from scan to scan. The rest may be small peaks of a background."""
        return max(self.sigma / self.memory**0.75, self.sigma / 3, self.threshold / 2)

    def of_mean(self, scans: float) -> float:
        """The standard deviation of the mean of so many consecutive scans."""
        return self.sigma * math.sqrt(min(1.0, self.memory / scans))


def estimate_noise(values: Floats) -> Noise:
    """The noise of consecutive scans, which may hold peaks and drift but no NaN."""
    if not len(values):
        return Noise(1.0)
    least = lowest(values)
    largest = max(highest(values), -least)
    if largest < _NOTHING:
        return Noise(1.0)  # one count: nothing here says how large the threshold is
    size = _BLOCK if len(values) >= 8 * _BLOCK else 8 if len(values) >= 40 else 4
    sigma, memory = _quiet_scatter(values, size)
    smooth = memory > _SMOOTH
    if smooth and size == _BLOCK and _mostly_peaks(values):
        # Shorter blocks fit between crowded peaks, but would understate filtered noise.
        between = _quiet_scatter(values, size // 2)
        if between[0] < sigma / 2 and between[1] < _SMOOTH:
            sigma, memory = between
    threshold = 0.0
    if least == 0 and len(values) - np.count_nonzero(values) > _ZERO_SHARE * len(values):
        threshold = lowest(values[values > 0])
    # A signal that flickers about the threshold has half of it as its standard deviation.
    floor = max(threshold / 2, _PRECISION * largest, _digit(values) / 2 if sigma == 0 else 0)
    return Noise(sigma, threshold, memory, smooth) if sigma > floor else Noise(floor, threshold)


def roughness(values: Floats) -> Floats:
    """Scan-to-scan noise around each point. Counting noise makes it larger on a peak."""
    blocks = (len(values) - 4) // _ROUGHNESS_SCANS
    if blocks < 3:
        return np.zeros(len(values))
    jumps = np.abs(np.correlate(values, _FOURTH))
    rows = jumps[: blocks * _ROUGHNESS_SCANS].reshape(blocks, -1)
    threes = np.concatenate((rows[:-2], rows[1:-1], rows[2:]), axis=1)
    threes.sort()
    centres = np.arange(
        1.5 * _ROUGHNESS_SCANS + 1.5, (blocks - 0.5) * _ROUGHNESS_SCANS, _ROUGHNESS_SCANS
    )
    typical = threes[:, threes.shape[1] // 2] / _FOURTH_DIFFERENCE
    return np.asarray(np.interp(np.arange(float(len(values))), centres, typical))


def _digit(values: Floats) -> float:
    """The recorder's last digit, where a baseline is constant but for single steps."""
    steps = np.abs(np.diff(values))
    steps = steps[steps > 0]
    return lowest(steps) if len(steps) else 0.0


def _mostly_peaks(values: Floats) -> bool:
    """Says whether the values are mostly peaks, by how lopsided they are about their median.

    Noise and drift go both ways from the median. Peaks only go up.
    """
    rising = ordered(values)
    low, middle, high = (rising.item(len(values) * quarter // 4) for quarter in (1, 2, 3))
    return high - middle > 2 * (middle - low)


@cache
def _centred(size: int) -> tuple[Floats, float]:
    """The scans of a block counted from its middle, and their sum of squares."""
    x = np.arange(size, dtype=np.float64) - (size - 1) / 2
    return x, float(x @ x)


def _quiet_scatter(values: Floats, size: int) -> tuple[float, float]:
    """Scatter about a straight line in the quietest blocks of scans, and its memory."""
    count = len(values) // size
    if not count:
        return 0.0, 1.0
    rows = values[: count * size].reshape(count, size)
    x, squares = _centred(size)
    residuals = rows - rows.sum(axis=1, keepdims=True) / size - (rows @ x / squares)[:, None] * x
    variances = np.vecdot(residuals, residuals) / (size - 2)
    # Start from the lowest quarter, then take in every block that noise alone could explain.
    rising = sorted(variances.tolist())
    variance = rising[count // 4]
    # Where peaks crowd, even that quarter holds peaks, and stands far above the quietest blocks.
    if _NOTHING < (quietest := rising[count // 16]) < variance / (_CROWDED * _BLOCK / size):
        variance = 2 * quietest
    for _ in range(3):
        limit = variance * (1 + 4 * math.sqrt(2 / (size - 2)))
        quiet = rising[: bisect_right(rising, limit)]
        variance = math.fsum(quiet) / len(quiet)
    if variance < _NOTHING:
        return 0.0, 1.0
    kept = residuals.compress(variances <= limit, axis=0)
    # Fitting a line takes about 2/size from the correlation of neighbours.
    correlation = float(np.vdot(kept[:, 1:], kept[:, :-1]) / np.vdot(kept, kept)) + 2 / size
    if correlation < 2 / math.sqrt(kept.size) or size < 8:
        return math.sqrt(variance), 1.0
    correlation = min(correlation, 0.8)
    memory = (1 + correlation) / (1 - correlation)
    # The line also takes up a part of slow noise.
    return math.sqrt(variance * (size - 2) / max(size - 2 * memory, size / 3)), memory
