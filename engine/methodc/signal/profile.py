"""The smoothed sheet, on which tops and bounds are found. Areas use the raw scans.

Written on numpy because scipy.signal takes longer to import than a batch takes to measure.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.sheet import Flags, Ints, Sheet, ramp
from methodc.signal.stretch import Stretch
from methodc.signal.tuning import Tuning

Smoothing = int | Literal["auto"]

_LEAST_SIGMA = 0.4  # scans
_FOR_MRM = 1.7  # times the smoothing, since an ion spray and few counts make ragged peaks
_ROUGH_WIDTHS = 4, 12  # scans: only on so wide a peak can roughness be told from its shape
_SAMPLES = np.linspace(0, 1, 13)[:, None]  # of a span, for its steady slope


@dataclass(frozen=True)
class Profile:
    sheet: Sheet
    width: Floats  # by stretch, as are the next two
    quiet: Floats  # the standard deviation of the smoothed baseline
    lowest_ground: Floats  # what lies lower is a dip, in which no baseline is read
    values: Floats  # by place, as are the rest
    level: Floats  # the values less any steady slope
    scatter: Floats  # their standard deviation, from the noise that changes with each scan
    light: Floats  # as `level`, but smoothed lightly throughout
    wiggle: Floats  # how far that may rise by chance

    @cached_property
    def tilt(self) -> Floats:
        """The steady slope that `level` lacks."""
        return self.values - self.level


def make_profile(
    sheet: Sheet,
    spans: tuple[Ints, Ints],
    widths: Floats,
    smoothings: Sequence[Smoothing],
    is_mrm: Flags,
    tuning: Tuning,
) -> Profile:
    """Smooths the sheet: heavily near the noise, and lightly where a peak stands out."""
    raggedness = np.maximum(ramp(widths, *_ROUGH_WIDTHS), is_mrm)[sheet.row]
    louder = sheet.loudness(raggedness)
    scales = (widths * np.where(is_mrm, _FOR_MRM, 1)).tolist()
    rows = zip(sheet.stretches, np.split(louder, sheet.first[1:]), scales, smoothings, strict=True)
    light, heavy, lost, rough, quiet = np.concatenate(
        [_smoothed(*row, tuning) for row in rows], axis=1
    )
    share = lost * lost / (lost * lost + 4)
    values = heavy + share * (light - heavy)
    slope = _steady_slopes(sheet, values, *spans, widths)[sheet.row]
    tilt = slope * (np.arange(len(values)) - sheet.first[sheet.row])
    return Profile(
        sheet,
        widths,
        quiet[sheet.first] * sheet.noise / sheet.fine,
        np.array(list(map(_lowest_ground, np.split(values, sheet.first[1:])))) - 3 * sheet.noise,
        values,
        values - tilt,
        louder * (quiet + share * (rough - quiet)),
        light - tilt,
        louder * rough * (1 + raggedness),
    )


def _smoothed(
    stretch: Stretch, louder: Floats, width: float, smoothing: Smoothing, tuning: Tuning
) -> Floats:
    """Smooths one stretch both lightly and heavily.

    The rows are the light and the heavy result, how surely they differ, and the noise of each.
    """
    if smoothing == "auto":
        shares = tuning.light_smoothing, tuning.heavy_smoothing
        sigmas = [max(share * width, _LEAST_SIGMA) for share in shares]
    else:  # as wide as a moving mean of that many scans
        sigmas = [max(math.sqrt(max(smoothing**2 - 1, 0) / 12), 0.1)] * 2
    rows, noise = np.empty((5, len(louder))), stretch.noise
    for number, sigma in enumerate(sigmas):
        kernel = _gaussian(round(sigma, 2))
        rows[number] = _convolved(stretch.values, kernel)
        rows[3 + number] = noise.of_mean(1 / float(kernel @ kernel)) * noise.fine / noise.sigma
    rows[2] = _convolved(((rows[0] - rows[1]) / (rows[3] * louder)) ** 2, kernel)
    return rows


def smoothed(values: Floats, sigma: float) -> Floats:
    """Smooths the values by a Gaussian whose sigma is so many scans."""
    return _convolved(values, _gaussian(round(max(sigma, _LEAST_SIGMA), 2)))


@lru_cache(maxsize=256)
def _gaussian(sigma: float) -> Floats:
    reach = max(1, math.ceil(3 * sigma))
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return np.asarray(weights / weights.sum())


def _convolved(values: Floats, kernel: Floats) -> Floats:
    """Convolves the values, mirrored at the ends so that no one scan there counts many times."""
    reach = len(kernel) // 2
    if reach >= len(values):
        return np.convolve(np.pad(values, reach, "reflect"), kernel, "valid")
    mirrored = np.concatenate((values[reach:0:-1], values, values[-2 : -reach - 2 : -1]))
    return np.convolve(mirrored, kernel, "valid")


def _lowest_ground(values: Floats) -> float:
    """Gives the lowest level at which a trace's baseline can lie.

    Peaks only go up, so nine tenths of a trace are above its baseline. A slope ends lowest.
    """
    tenth = len(values) // 10
    return float(min(np.partition(values, tenth)[tenth], values[0], values[-1]))


def _steady_slopes(sheet: Sheet, values: Floats, first: Ints, last: Ints, width: Floats) -> Floats:
    """The slope that most of the trace around each span has, so that a peak on it is a maximum."""
    rows, middle = np.arange(len(first)), (first + last) / 2
    reach = np.maximum((last - first) / 2, 5 * width)
    start, end = (sheet.inside(middle + side * reach, rows) for side in (-1, 1))
    places = sheet.inside(start + (end - start) * _SAMPLES, rows)
    slopes = np.diff(values[places], axis=0) / np.maximum(np.diff(places, axis=0), 1)
    slopes.sort(axis=0)
    low, typical, high = slopes[2], (slopes[5] + slopes[6]) / 2, slopes[-3]
    shared = np.minimum(np.abs(low), np.abs(high)) * (low * high > 0)
    return np.asarray(typical * ramp(shared / np.maximum(np.abs(typical), 1e-300), 0.1, 0.4))
