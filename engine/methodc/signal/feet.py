"""The scans beside each peak at which its baseline is read, alone or with its fused neighbours.

Arrays have a column for each top, and a row each for its front and its back.
"""

from dataclasses import dataclass, replace

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.flanks import Flanks
from methodc.signal.profile import Profile
from methodc.signal.sheet import OUTWARD, Flags, Ints, Walks, ramp

_LONGEST = 1  # widths
_OF_THE_DEPTH = 0.6  # the rest of such a dip is as likely to be real
_WEAK = 10, 40  # S/N
_BY_CHANCE = 2, 4  # standard deviations
# Widths from the top at which the trace around a peak is sampled.
_AROUND = np.concatenate((np.linspace(-8, -1.5, 14), np.linspace(2, 8, 13)))[:, None]
_STILL = 2  # standard deviations within which the trace is still on its baseline


@dataclass(frozen=True)
class Feet:
    end: Ints  # of the peak
    outer: Ints
    level: Floats  # the mean of the raw scans from the one to the other
    uncertainty: Floats
    is_cut: Flags  # the data stop while the trace is still up on the peak

    @property
    def middle(self) -> Floats:
        return (self.end + self.outer) / 2

    @property
    def length(self) -> Floats:
        return np.asarray(np.maximum(self.middle[1] - self.middle[0], 1))

    def line(self, places: Floats) -> Floats:
        """The straight line from foot to foot."""
        rise = self.level[1] - self.level[0]
        return np.asarray(self.level[0] + rise * (places - self.middle[0]) / self.length)

    def where(self, flags: Flags, other: "Feet") -> "Feet":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Feet(*(np.where(flags, ours, theirs) for ours, theirs in pairs))


def own_feet(profile: Profile, flanks: Flanks, end: Ints) -> Feet:
    """Reads each peak's feet, from its ends outwards for as long as the trace stays level."""
    sheet, level, row = profile.sheet, profile.level, profile.sheet.row[flanks.top]
    outward = sheet.walks(end, OUTWARD * np.maximum(_LONGEST * flanks.width, 4))
    off = np.abs(level[outward.places] - outward.each(level[end]))
    still = outward.first(off > outward.each(_STILL * profile.scatter[end]))
    foot = Walks(end, end + OUTWARD * np.where(still > outward.length, outward.length, still // 2))
    mean = foot.total(sheet.values[foot.places]) / (foot.length + 1)
    mean = np.maximum(mean, profile.lowest_ground[row])
    error = sheet.noise[row] * np.sqrt(np.minimum(sheet.memory[row] / (foot.length + 1), 1))
    mean += _chance_dip(profile, flanks, foot, mean)
    is_edge = (end == sheet.first[row]) | (end == sheet.last[row])
    return Feet(end, foot.end, mean, error, is_edge & (mean - mean[::-1] > 3 * sheet.noise[row]))


def _chance_dip(profile: Profile, flanks: Flanks, foot: Walks, mean: Floats) -> Floats:
    """How far noise has lowered each foot of a weak peak, whose flanks end where that is low.

    Only the noise that changes from scan to scan counts: the valleys of a crowded trace are real.
    """
    sheet, row = profile.sheet, profile.sheet.row[flanks.top]
    smooth = foot.total(profile.values[foot.places]) / (foot.length + 1)
    lift = np.clip(smooth - mean, 0, 2 * sheet.fine[row])
    width = np.maximum(flanks.width, profile.width[row])
    around = np.median(profile.level[sheet.inside(flanks.top + _AROUND * width, row)], axis=0)
    depth = np.maximum(around + profile.tilt[foot.end] - mean - lift, 0)
    chance = profile.quiet[row] * sheet.fine[row] / sheet.noise[row]
    lift += _OF_THE_DEPTH * depth * (1 - ramp(depth / chance, *_BY_CHANCE))
    return np.asarray(lift * (1 - ramp(flanks.height / sheet.fine[row], *_WEAK)))


def shared_feet(profile: Profile, flanks: Flanks, feet: Feet) -> Feet:
    """The feet of each peak's fused group, whose baseline is drawn tight under its valleys."""
    count, tops = len(flanks.top), np.arange(len(flanks.top))
    row = profile.sheet.row[flanks.top]
    is_fused = (flanks.end[1, :-1] >= flanks.end[0, 1:]) & (row[:-1] == row[1:])
    while True:
        first = np.maximum.accumulate(np.where(np.append(False, is_fused), 0, tops))
        last = np.minimum.accumulate(np.where(np.append(is_fused, False), count, tops)[::-1])[::-1]
        group = np.stack((first, last))
        outer = Feet(*(np.take_along_axis(each, group, axis=1) for each in vars(feet).values()))
        level = np.where(outer.is_cut.any(axis=0), outer.level.min(axis=0), outer.level)
        outer = replace(outer, level=level)
        # The valley that lies furthest under a group's line parts it in two.
        depth = outer.line(feet.middle[1]) - feet.level[1] - 2 * feet.uncertainty[1]
        depth, deepest = np.where(np.append(is_fused, False), depth, 0), np.zeros(count)
        np.maximum.at(deepest, first, depth)
        parts = (depth > 0) & (depth == deepest[first])
        if not parts.any():
            return outer
        is_fused &= ~parts[:-1]
