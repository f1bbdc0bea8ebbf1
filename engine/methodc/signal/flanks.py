"""Where each peak ends: at its first real valley, or where its shape says that it is down.

Arrays have a column for each top. Those with two rows are of its front and its back.
"""

import math
from dataclasses import dataclass

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.profile import Profile
from methodc.signal.sheet import OUTWARD, Flags, Ints, Walks, ramp, scans
from methodc.signal.tops import HIGH_UP, fences
from methodc.signal.tuning import Tuning
from methodc.signal.widths import CLEAN

_AROUND = 2  # widths on each side of a top, within which its height is read
_FURTHEST = 8  # widths
_IN_THE_NOISE = 0.25  # standard deviations: a flank that is lower adds more noise than area
_LEVEL = 0.03  # of the height: a flank that falls by less in a width has levelled off


@dataclass(frozen=True)
class Flanks:
    top: Ints
    height: Floats
    width: Floats
    reach: Floats  # how far each flank would go with nothing beside it
    end: Ints
    dip: Ints  # or before it, where the flank goes on over a lump to a shared baseline
    fence: Ints  # the neighbour's top, or the end of the stretch
    is_valley: Flags  # it ends at the valley before that neighbour


def follow_flanks(
    profile: Profile, tops: Ints, usual_reach: Floats, is_shared: Flags, tuning: Tuning
) -> Flanks:
    """Follows the flanks of each top outwards, to find the peak's size and where it ends.

    `usual_reach` is the standards', or NaN. `is_shared` marks the peaks that share a baseline with
    their neighbours.
    """
    sheet, level, row = profile.sheet, profile.level, profile.sheet.row[tops]
    fence = fences(profile, tops, tuning)
    outward = Walks(tops, fence)
    valley = outward.to_lowest(level[outward.places])
    down = Walks(tops, tops + OUTWARD * valley)
    height, width, half = _size(profile, tops, down)
    reach, limit = _reach(profile, tops, down, (height, width, half), usual_reach, tuning)
    whole = _whole_flank(profile, tops, valley, height, width, tuning)
    walk = sheet.walks(tops, OUTWARD * np.maximum(limit, whole * is_shared))
    low_enough = walk.each(level[tops] - (1 - HIGH_UP) * height)
    is_down = walk.lowest_so_far(profile.light[walk.places]) < low_enough
    dip = _first_dip(profile, walk, is_down, height, tuning)
    ledge = _first_ledge(profile, walk, is_down, down, height, width, is_shared, tuning)
    stop = np.where(is_shared, ledge, np.minimum(dip, ledge))
    end = np.minimum(stop, walk.length)
    has_neighbour = (fence != sheet.first[row]) & (fence != sheet.last[row])
    is_valley = has_neighbour & (valley <= end + (stop < walk.length) * width / 4)
    end = np.where(is_valley, valley, end)
    ends = tops + OUTWARD * end, tops + OUTWARD * np.where(dip < end - width / 2, dip, end)
    return Flanks(
        tops, height, width, np.where(ledge < limit, ledge, reach), *ends, fence, is_valley
    )


def _reach(
    profile: Profile,
    tops: Ints,
    down: Walks,
    size: tuple[Floats, Floats, Floats],
    usual: Floats,
    tuning: Tuning,
) -> tuple[Floats, Ints]:
    """How far each flank goes by its shape, and how far it is worth following in this noise."""
    (height, width, half), level = size, profile.level
    tenth = down.to_crossing(level[down.places], level[tops] - 0.9 * height)
    least = np.array([[0.5], [1]]) * tuning.least_reach * width
    # From half height to a tenth is a fall by 5. An exponential tail goes on in the same way.
    falls = math.log(0.1 / tuning.foot)
    own = np.minimum(tenth + (tenth - half) * falls / math.log(5), _FURTHEST * width)
    reach = np.fmax(least, np.where(np.isnan(usual), own, usual))
    nearest = np.minimum(np.fmax(1.1 * width, 1.2 * np.minimum(tenth, least)), reach)
    noise = profile.sheet.noise[profile.sheet.row[tops]]
    visible = ramp(np.log(0.1 * height / noise / _IN_THE_NOISE), 0, falls)
    return reach, scans(nearest + (reach - nearest) * visible)


def _size(profile: Profile, tops: Ints, down: Walks) -> tuple[Floats, Floats, Floats]:
    """Each top's height, its width, and how far off each flank is at half height."""
    level, row = profile.level, profile.sheet.row[tops]
    flank, noise, width = level[down.places], profile.sheet.noise[row], profile.width[row]
    for _ in range(2):  # the second time with the peak's own width
        is_near = down.distance <= down.each(np.maximum(_AROUND * width, 2))
        lows = down.lowest(np.where(is_near, flank, np.inf))
        height = np.maximum(level[tops] - lows.min(axis=0), 1e-6 * noise)
        half = down.to_crossing(flank, level[tops] - height / 2)
        # A flank that stays up is taken to be like the other, as far as there is room for that.
        half = np.where(np.isnan(half), np.fmin(half[::-1], down.length), half)
        width = np.maximum(half.sum(axis=0), 1.2)
    # Noise makes a weak peak look too narrow.
    lacking = np.maximum(profile.width[row] - width, 0) * (1 - ramp(height / noise, 0, CLEAN))
    return height, width + lacking, half


def _whole_flank(
    profile: Profile, tops: Ints, valley: Ints, height: Floats, width: Floats, tuning: Tuning
) -> Ints:
    """How far it is to the background, so that a shared baseline does not start on a shoulder."""
    down = Walks(tops, tops + OUTWARD * np.minimum(valley, scans(1.5 * _FURTHEST * width)))
    level, third = profile.level, down.length // 3
    # The last third of a long flank shows how the background slopes.
    slope = np.maximum(level[down.end - OUTWARD * third] - level[down.end], 0) / (third + 1)
    slope *= ramp(down.length / width, _FURTHEST / 2, _FURTHEST)
    bottom = level[down.end] + tuning.foot / 5 * height + 3 * profile.scatter[down.end]
    ground = down.each(bottom) + down.each(slope) * (down.each(down.length) - down.distance)
    return down.first(level[down.places] <= ground)


def _first_dip(
    profile: Profile, walk: Walks, counts: Flags, height: Floats, tuning: Tuning
) -> Ints:
    """How far it is to the lowest point before the flank rises again, if it does."""
    flank = profile.light[walk.places]
    needed = np.maximum(walk.each(tuning.least_rise * height), profile.wiggle[walk.places])
    rise = walk.first(counts & (flank - walk.lowest_so_far(flank) > needed))
    lowest = walk.to_lowest(np.where(walk.distance <= walk.each(rise), flank, np.inf))
    return np.where(rise <= walk.length, lowest, rise)


def _first_ledge(
    profile: Profile,
    walk: Walks,
    counts: Flags,
    down: Walks,
    height: Floats,
    width: Floats,
    is_shared: Flags,
    tuning: Tuning,
) -> Ints:
    """How far it is to where the flank has levelled off and is about to fall faster, if it does.

    A tail never does that, but a step or a hump under the peak does.
    """
    ahead = walk.distance + np.array([[0], [1], [2], [4]]) * walk.each(scans(width))
    further = np.minimum(ahead, walk.each(down.length)) - walk.distance
    here, near, far, last = profile.level[walk.places + walk.each(OUTWARD) * further]
    heights = walk.each(height)
    bend = np.maximum(2 * near - here - far, 2 * far - here - last)
    steepens = (
        bend > tuning.least_rise * heights + 2 * tuning.certainty * profile.scatter[walk.places]
    )
    # A shoulder falls over many scans, and a step in one.
    raw = profile.sheet.values
    falls = raw[down.places] - raw[down.places - down.each(OUTWARD) * (down.distance > 0)]
    sheer = walk.each(-down.lowest(falls * (down.distance > down.each(2 * width)))) > 0.7 * (
        here - last
    )
    is_shoulder = walk.each(is_shared) & (far - last < near - far) & ~sheer
    first = walk.first(counts & steepens & (here - near < _LEVEL * heights) & ~is_shoulder)
    # A baseline from foot to foot needs both well down, and it is level for a width from there.
    return first + scans(width / 2) * is_shared
