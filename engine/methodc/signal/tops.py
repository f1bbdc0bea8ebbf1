"""The maxima that are peaks of their own, and which of them end each other."""

from collections.abc import Callable

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.profile import Profile
from methodc.signal.sheet import OUTWARD, Flags, Ints, Walks
from methodc.signal.tuning import Tuning

HIGH_UP = 0.6  # of the height: a dip above this is on a peak's top, and one below on its flank
_AROUND = 3  # widths on each side of a top, within which its floor is sought
_SHALLOW = 0.04  # of the height: such a dip never parts two peaks


def find_tops(profile: Profile, apart: Floats, tuning: Tuning) -> Ints:
    """Finds the places of the tops that are peaks of their own, in order.

    Two that are further than `apart` are not taken as one ragged top.
    """
    sheet, level, scatter = profile.sheet, profile.level, profile.scatter
    rises, falls = np.append(True, level[1:] > level[:-1]), np.append(level[:-1] >= level[1:], True)
    rises[sheet.first] = falls[sheet.last] = True

    def is_noise(lower: Ints, taller: Ints, valley: Ints) -> Flags:
        chance = tuning.certainty * (scatter[lower] + scatter[valley]) / 2
        return level[lower] - level[valley] < chance

    tops = _merged(profile, (rises & falls).nonzero()[0], is_noise)
    floor = np.empty(len(level))
    floor[tops] = _floors(profile, tops)

    def is_ragged(lower: Ints, taller: Ints, valley: Ints) -> Flags:
        base = np.minimum(floor[lower], floor[taller])
        is_high = level[valley] - base > HIGH_UP * (level[taller] - base)
        most = np.where(np.abs(taller - lower) < apart[valley], tuning.ragged_dip, _SHALLOW)
        return np.asarray(is_high & (level[lower] - level[valley] < most * (level[lower] - base)))

    return _merged(profile, tops, is_ragged)


def fences(profile: Profile, tops: Ints, tuning: Tuning) -> Ints:
    """Finds on each side of a top the next that rises enough to end it, or the stretch's end."""
    sheet, level = profile.sheet, profile.level
    lows = np.append(level[_valleys(profile, tops)], 0.0)
    least = tuning.least_rise * (level[tops] - _floors(profile, tops))
    row, neighbour = sheet.row[tops], np.arange(len(tops)) + OUTWARD
    valley = np.full(neighbour.shape, np.inf)
    while True:
        place = tops.take(neighbour, mode="clip")
        exists = (neighbour >= 0) & (neighbour < len(tops)) & (sheet.row[place] == row)
        valley = np.minimum(valley, lows.take(neighbour - (OUTWARD > 0), mode="clip"))
        is_slight = exists & (level[place] - valley < least)
        if not is_slight.any():
            return np.where(exists, place, np.stack((sheet.first[row], sheet.last[row])))
        neighbour = neighbour + OUTWARD * is_slight


def _merged(profile: Profile, tops: Ints, joins: Callable[[Ints, Ints, Ints], Flags]) -> Ints:
    """Gives up each top that `joins` a taller neighbour across the higher of its two valleys."""
    level = profile.level
    valleys = np.concatenate(([0], _valleys(profile, tops), [0]))
    is_inner = np.concatenate(([False], np.diff(profile.sheet.row[tops]) == 0, [False]))
    while True:
        depth, own = np.where(is_inner, level[valleys], -np.inf), np.arange(len(tops))
        is_back = depth[1:] > depth[:-1]
        across, other = own + is_back, tops.take(own + 2 * is_back - 1, mode="clip")
        is_lower = np.where(is_back, level[tops] < level[other], level[tops] <= level[other])
        gone = is_inner[across] & is_lower & joins(tops, other, valleys[across])
        if not gone.any():
            return tops
        kept = np.ones(len(valleys), bool)
        kept[across[gone]] = False
        tops, valleys, is_inner = tops[~gone], valleys[kept], is_inner[kept]


def _valleys(profile: Profile, tops: Ints) -> Ints:
    """The lowest place between each top and the next."""
    if len(tops) < 2:
        return tops[:0]
    between = Walks(tops[:-1], tops[1:])
    return tops[:-1] + between.to_lowest(profile.level[between.places])


def _floors(profile: Profile, tops: Ints) -> Floats:
    around = profile.sheet.walks(tops, OUTWARD * _AROUND * profile.width[profile.sheet.row[tops]])
    return np.asarray(around.lowest(profile.level[around.places]).min(axis=0))
