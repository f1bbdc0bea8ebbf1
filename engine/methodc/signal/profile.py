"""A smoothed stretch: where its maxima are, and where each comes down to the baseline."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from methodc.signal.noise import Noise, roughness
from methodc.signal.quick import highest, lowest, median, ordered
from methodc.signal.smooth import gaussian_kernel, peak_scale, smooth
from methodc.signal.stretch import Stretch, bridge, dropouts
from methodc.signal.trace import Floats

_PROMINENCE = 5.5  # standard deviations of the smoothed trace
_MIN_DIP = 0.04  # of the lower maximum: a shallower valley does not make two peaks
_HUMP = 6  # times the width of the sharpest peak
_FLAT = 1e-3  # of the height: a tail that falls by less than this has ended


@dataclass(frozen=True, slots=True)
class Profile:
    values: Floats  # smoothed
    level: Floats  # the same, less any steady drift
    sigma: float  # the peaks' Gaussian sigma, in scans
    noise: float  # of the smoothed baseline
    scatter: Floats  # noise of the smoothed trace at each scan


@dataclass(frozen=True, slots=True)
class Summit:
    """A maximum, and the lowest scan between it and the next on each side."""

    left: int
    apex: int
    right: int


def make_profile(
    stretch: Stretch, first: int, last: int, smoothing: int | Literal["auto"]
) -> Profile:
    noise = stretch.noise
    values = bridge(stretch.values, dropouts(stretch.values, noise))
    scatter = _scatter(values, noise)
    sigma, height = peak_scale(values, first, last, noise, scatter)
    if smoothing == "auto":
        # Strong peaks are smoothed lightly, to keep their valleys.
        share = 0.3 if height > 40 * noise.sigma else 0.5 if height > 12 * noise.sigma else 0.7
        if height > 200 * highest(scatter[first : last + 1]):
            share = 0.12
        kernel = gaussian_kernel(round(max(share * sigma, 0.45), 2))
    else:  # as wide as a moving mean of that many scans
        kernel = gaussian_kernel(max(math.sqrt(max(smoothing**2 - 1, 0) / 12), 0.1))
    averaged = 1 / float(kernel @ kernel)
    quiet = noise.of_mean(averaged)
    level = smoothed = smooth(values, kernel)
    if drift := _drift(smoothed, sigma):
        # Mirroring would bend a slope into a maximum at its upper end.
        ramp = drift * np.arange(len(values))
        smoothed = smooth(values - ramp, kernel) + ramp
        level = smoothed - ramp
    return Profile(smoothed, level, sigma, quiet, scatter * (quiet / noise.sigma))


def find_summits(profile: Profile, ceiling: float | None) -> list[Summit]:
    """Every maximum that noise does not explain, those at the two ends included."""
    level = profile.level
    rising = level[1:] > level[:-1]
    turns = np.concatenate(([0], (rising[1:] != rising[:-1]).nonzero()[0] + 1, [len(level) - 1]))
    heights = level[turns].tolist()
    needed = (_PROMINENCE * profile.scatter[turns]).tolist()
    floor = min(heights)
    # Follow the trace up and down, and keep a turn once the trace has left it far enough.
    apexes: list[int] = []
    low, high, climbing = 0, 0, True
    for turn, height in enumerate(heights):
        if climbing:
            if height > heights[high]:
                high = turn
            elif heights[high] - height > (needed[high] + needed[turn]) / 2:
                apexes.append(high)
                low, climbing = turn, False
        elif height < heights[low]:
            low = turn
        elif height - heights[low] > (needed[low] + needed[turn]) / 2:
            high, climbing = turn, True
    if climbing and heights[high] - (heights[low] if apexes else floor) > needed[high]:
        apexes.append(high)
    tops = _without_ripples([turns.item(apex) for apex in apexes], level, profile, ceiling)
    fences = [0, *tops, len(level) - 1]
    lows = [a + int(level[a : b + 1].argmin()) for a, b in pairwise(fences)]
    return [Summit(lows[i], top, lows[i + 1]) for i, top in enumerate(tops)]


def find_feet(profile: Profile, summit: Summit) -> tuple[int, int]:
    """The scans where a peak stops falling faster than its background, or else its valleys."""
    values, apex = profile.values, summit.apex
    sides = (values[apex::-1], values[apex:])
    front, back = sides[0][: apex - summit.left + 1], sides[1][: summit.right - apex + 1]
    falls = _falls(front), _falls(back)
    slopes = _background_fall(sides, falls, profile)
    arch = (slopes[0] + slopes[1]) / 2
    return (
        apex - _foot(front, falls[0], slopes[0], arch, profile),
        apex + _foot(back, falls[1], slopes[1], arch, profile),
    )


def _falls(flank: Floats) -> Floats:
    return flank[:-1] - flank[1:] if len(flank) > 1 else np.zeros(1)


def _foot(flank: Floats, falls: Floats, slope: float, arch: float, profile: Profile) -> int:
    """How many scans from the apex a flank ends, on a background that falls by `slope`."""
    sigma, last = profile.sigma, len(flank) - 1
    fall = falls - slope if slope else falls
    # The first steep part: a steeper one further out may belong to something else.
    steepest = highest(fall)
    steep = int((fall >= 0.7 * steepest).argmax()) if steepest > 0 else 0
    if slope or arch:
        distance = np.arange(float(len(flank)))
        flank = flank + slope * distance
        if arch:  # a hump steepens from nothing at the peak to the slope that was read further out
            knee = np.minimum(distance, 8 * sigma)
            flank -= arch * (knee - knee**2 / (16 * sigma))
    flat = max(0.7 * profile.noise, _FLAT * (fall.item(steep) * sigma * 1.65))
    near, far = math.ceil(3 * sigma), math.ceil(8 * sigma)
    level = flank.tolist()
    level += level[-1:] * max(last, far)  # to look ahead past the valley
    halfway = (level[0] + lowest(flank)) / 2
    # A plain loop, as most flanks end within a few scans.
    for scan in range(steep, last):
        here = level[scan]
        # Looking further ahead the further out we are steps over shoulders and follows tails.
        if here - level[scan + (scan - steep if scan - steep > near else near)] > flat:
            continue
        # Nothing ends in the upper half of its own fall. Nor on a ledge, such as a neighbour
        # whose valley is lost in counting noise.
        beyond = level[scan + far]
        if slope > 0 or (
            here <= halfway and here - beyond <= 0.2 * (level[0] - beyond) + 4 * profile.noise
        ):
            return scan
    return last


def is_hump(profile: Profile, summit: Summit) -> bool:
    """Whether a maximum is so much wider than the peaks that it is their background."""
    part = profile.level[summit.left : summit.right + 1]
    lag = math.ceil(2 * profile.sigma)
    # A Gaussian is 2.35 sigma wide at half height, and its height is 1.65 sigma of its slope.
    wide = 2.35 * _HUMP * profile.sigma
    if len(part) < wide:
        return False
    top, bottom = highest(part), lowest(part)
    if np.count_nonzero(part > (top + bottom) / 2) < wide:
        return False
    # The largest of many differences holds about three standard deviations of their noise.
    chance = 3 * math.sqrt(2) * median(profile.scatter[summit.left : summit.right + 1])
    step = highest(np.abs(part[lag:] - part[:-lag]))
    steepest = max(step - chance, step / 2) / lag
    return top - bottom > 1.65 * _HUMP * profile.sigma * steepest


def _scatter(values: Floats, noise: Noise) -> Floats:
    # Crowded narrow peaks look rough too, so roughness counts only up to a share of the signal.
    signal = values - lowest(values)
    plausible = np.maximum(0.15 * signal, np.sqrt(signal * noise.sigma))
    return np.asarray(np.maximum(np.minimum(roughness(values), plausible), noise.sigma))


def _drift(values: Floats, sigma: float) -> float:
    """The slope that nearly all of the stretch shares, so that a peak on it is a maximum."""
    lag = min(math.ceil(8 * sigma), len(values) // 6)
    if lag < 3 * sigma:
        return 0.0
    rises = ordered(values[lag:] - values[:-lag])
    low, typical, high = (rises.item(len(rises) * quarter // 4) / lag for quarter in (1, 2, 3))
    return typical if high - low < 0.3 * abs(typical) else _shared(low, high)


def _shared(one: float, other: float) -> float:
    return min(one, other, key=abs) if one * other > 0 else 0.0


def _without_ripples(
    tops: list[int], level: Floats, profile: Profile, ceiling: float | None
) -> list[int]:
    """Join maxima that share one ragged top."""
    kept = tops[:1]
    reach, floor = math.ceil(6 * profile.sigma), lowest(level)
    for top in tops[1:]:
        previous = kept[-1]
        lower, valley = min(level.item(previous), level.item(top)), lowest(level[previous:top])
        is_shallow = lower - valley < _MIN_DIP * (lower - floor)  # as no base is under the floor
        if is_shallow:
            before = lowest(level[max(previous - reach, 0) : previous + 1])
            base = max(before, lowest(level[top : top + reach]))
            is_shallow = lower - valley < _MIN_DIP * (lower - base)
        clipped = ceiling is not None and lowest(profile.values[previous : top + 1]) > 0.8 * ceiling
        if clipped or is_shallow:
            kept[-1] = top if level[top] > level[previous] else previous
        else:
            kept.append(top)
    return kept


def _background_fall(
    sides: tuple[Floats, Floats], falls: tuple[Floats, Floats], profile: Profile
) -> tuple[float, float]:
    """How fast the background falls away from a peak on each side, per scan.

    A tail flattens with distance and is on one side. Drift is on both, and a hump steepens.
    """
    lag = math.ceil(3 * profile.sigma)
    near, outer = [], []
    for side in sides:
        part = side[math.ceil(4 * profile.sigma) : 10 * lag]
        if len(part) < 3 * lag:
            return 0.0, 0.0
        drops = part[:-lag] - part[lag:]
        inner = drops[: len(drops) // 2]
        inner.sort()
        count = len(inner)
        typical = inner.item(count // 2) / lag
        spread = inner.item(-count // 4) / lag - inner.item(count // 4) / lag
        crowded = spread > max(abs(typical), 4 * profile.noise / lag)
        near.append(0.0 if crowded else typical)
        outer.append(drops[count:])
    if (
        sum(near) > profile.noise / lag
        and all(slope < 0.5 * highest(fall) for slope, fall in zip(near, falls, strict=True))
        and sum(median(drops / lag) for drops in outer) > 0.7 * sum(near)
    ):
        return near[0], near[1]
    drift = _shared(-near[0], near[1])
    return -drift, drift
