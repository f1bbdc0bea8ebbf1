"""The tops of a sheet that are peaks, as a table from which the wanted ones are integrated."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.baseline import Baseline, BaselinePoint, Bounds, on_empty_ground
from methodc.signal.flanks import Flanks
from methodc.signal.ground import Ground, bent
from methodc.signal.integrate import integrate
from methodc.signal.peak import Peak
from methodc.signal.profile import Profile
from methodc.signal.sheet import Flags, Ints, ramp
from methodc.signal.stretch import Stretch
from methodc.signal.tuning import Tuning

_CUT_LEVEL = 0.08  # of the height: a Gaussian that is cut off lower loses about 1 % of its area
_AMONG_LUMPS = 13  # times the noise of single scans: so tall a top is a peak in any background


class _Outline(NamedTuple):
    top_s: float
    width_s: float
    height: float
    start_s: float
    end_s: float
    front_s: float  # how far the flank would reach
    back_s: float
    front_foot_s: float  # where that foot meets the peak
    back_foot_s: float
    front_outer_s: float
    back_outer_s: float
    front_level: float
    back_level: float
    front_error: float
    back_error: float
    decay: float
    skim: float
    floor: float
    valley: float


class Outlines:
    def __init__(self, profile: Profile, flanks: Flanks, ground: Ground, tuning: Tuning) -> None:
        sheet, top, feet = profile.sheet, flanks.top, ground.feet
        row, times = sheet.row[top], sheet.times
        step = np.array([stretch.step_s for stretch in sheet.stretches])[row]
        share = bent(top - feet.middle[0], feet.length, ground.decay)
        height = profile.values[top] - ground.level[0] - np.diff(ground.level, axis=0)[0] * share
        past = _past_the_scan(profile.level, ground.end) * flanks.is_valley
        columns = (
            times[top],
            flanks.width * step,
            height,
            *(times[ground.end] + past * step),
            *(flanks.reach * step),
            *times[feet.end],
            *times[feet.outer],
            *ground.level,
            *feet.uncertainty,
            ground.decay / step,
            ground.skim,
            ground.floor,
            _valleys(profile, flanks, ground, tuning),
        )
        is_peak = (height > 0) & _stands_out(profile, flanks, ground, share, tuning)
        self._stretches, self._table = sheet.stretches, np.stack(columns, axis=1)[is_peak]
        self._firsts = row[is_peak].searchsorted(np.arange(len(sheet.stretches) + 1)).tolist()
        self._made: dict[int, Peak | None] = {}

    def peaks(self, rows: range, start_s: float, end_s: float) -> list[Peak]:
        """Lists the peaks of these stretches that have their apex between two times."""
        found = []
        for row in rows:
            first = self._firsts[row]
            tops_s, widths_s = self._table[first : self._firsts[row + 1], :2].T
            # The smoothed top of a lopsided or flat peak is not quite its apex.
            is_near = (tops_s + widths_s >= start_s) & (tops_s - widths_s <= end_s)
            for number in (first + is_near.nonzero()[0]).tolist():
                if number not in self._made:
                    outline = _Outline(*self._table[number].tolist())
                    self._made[number] = _peak(self._stretches[row], outline)
                if (peak := self._made[number]) and start_s <= peak.apex_s <= end_s:
                    found.append(peak)
        return found

    def tops_s(self, row: int, least: float) -> list[float]:
        """Lists the times of the tops in one stretch that are at least this high."""
        tops_s, _, heights = self._table[self._firsts[row] : self._firsts[row + 1], :3].T
        return list(tops_s[heights >= least].tolist())


def _stands_out(
    profile: Profile, flanks: Flanks, ground: Ground, share: Floats, tuning: Tuning
) -> Flags:
    sheet, top, feet = profile.sheet, flanks.top, ground.feet
    row = sheet.row[top]
    # A level baseline is the lower of two readings, so noise alone would stand above it.
    height = profile.values[top] - feet.level[0] - np.diff(feet.level, axis=0)[0] * share
    height = np.where(feet.is_cut.any(axis=0), profile.values[top] - feet.level.min(axis=0), height)
    doubt = np.hypot(profile.quiet[row], np.hypot(*feet.uncertainty) / 2)
    is_sure = height > np.minimum(tuning.certainty * doubt, _AMONG_LUMPS * sheet.fine[row])
    # The corner of a step stands above a baseline too, but the trace does not come down again.
    is_edge = (ground.end == sheet.first[row]) | (ground.end == sheet.last[row])
    comes_down = profile.level[top] - profile.level[ground.end] > np.maximum(
        2 * profile.scatter[top], 0.1 * flanks.height
    )
    comes_down |= flanks.is_valley | (is_edge & (np.abs(ground.end - top) <= flanks.width))
    return np.asarray(is_sure & comes_down.all(axis=0))


def _valleys(profile: Profile, flanks: Flanks, ground: Ground, tuning: Tuning) -> Floats:
    """The higher valley of each peak, over the mean height of the two that it parts, or zero."""
    level, tilt = profile.light, profile.tilt  # a steady slope is no overlap
    tops = (level[flanks.top] + level[flanks.fence]) / 2
    under = tilt[profile.sheet.inside(ground.feet.middle, profile.sheet.row[flanks.top])]
    base = np.minimum((ground.level - under).min(axis=0), ground.floor - under.min(axis=0))
    lowest = np.minimum(level, profile.sheet.values - tilt + profile.wiggle)[flanks.end]
    shares = np.minimum((lowest - base) / np.maximum(tops - base, 1e-9 * flanks.height), 0.99)
    return np.asarray(np.where(flanks.is_valley & (shares > tuning.foot), shares, 0).max(axis=0))


def _past_the_scan(level: Floats, valley: Ints) -> Floats:
    """Gives how far each valley lies past its scan: up to half a scan towards one about as low.

    On a peak of few scans, each holds much area.
    """
    before, at, after = (level.take(valley + step, mode="clip") for step in (-1, 0, 1))
    bend = before + after - 2 * at
    lean = (before - after) / np.where(bend > 0, bend, np.inf)
    return np.asarray(np.sign(lean) * ramp(np.abs(lean), 0.4, 0.9) / 2)


def _peak(stretch: Stretch, o: _Outline) -> Peak | None:
    """Integrates an outline into a peak.

    None if it has too little area, or too few scans, to be told from noise.
    """
    if o.end_s <= o.start_s:
        return None
    before, after = (o.front_outer_s, o.front_foot_s), (o.back_foot_s, o.back_outer_s)
    baseline = Baseline(
        BaselinePoint(sum(before) / 2, o.front_level, o.front_error),
        BaselinePoint(sum(after) / 2, o.back_level, o.back_error),
        o.decay,
    )
    bounds = Bounds(o.start_s, o.end_s, before, after, o.decay)
    integral = integrate(stretch, bounds, on_empty_ground(baseline, stretch))
    net, height, sigma = integral.net, integral.height, stretch.noise.sigma
    clear = np.count_nonzero(net > max(sigma, 0.02 * height))
    is_tall = height > _AMONG_LUMPS * stretch.noise.fine
    if clear < 3 or integral.area <= (0 if is_tall else 2 * integral.uncertainty):
        return None
    # The line that bridges a long gap has no noise, and so can pass for a broad, low peak.
    lost_s = len(stretch.lost_between(o.start_s, o.end_s)) * stretch.step_s
    if lost_s / (o.end_s - o.start_s) > (0.6 if is_tall else 0.3):
        return None
    least = max(_CUT_LEVEL * height, 3 * sigma)
    first = net.item(0) * (stretch.starts_acquisition and o.start_s == stretch.times[0])
    last = net.item(-1) * (stretch.ends_acquisition and o.end_s == stretch.times[-1])
    if (cut := max(first, last)) > least:
        bounds = replace(
            bounds, before=None if first > least else before, after=None if last > least else after
        )
    return Peak(
        bounds,
        integral,
        stretch,
        o.width_s,
        o.top_s,
        (o.front_s, o.back_s),
        o.valley or None,
        skimmed=o.skim > 0.5,
        truncated=bool(cut > least),
        apex_cut=bool(cut > max(least, min(0.9 * height, height - 3 * sigma))),
        floor=o.floor,
    )
