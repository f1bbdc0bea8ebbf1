"""A second integrator, as plain as can be, whose only use is to disagree with the first."""

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.peak import Peak
from methodc.signal.profile import smoothed
from methodc.signal.tops import HIGH_UP
from methodc.signal.tuning import TUNING

_REACH = np.array([2.5, 5.0])  # widths in front and behind
_FURTHER = 1.7  # times the peak's own reach


def plain_area(peak: Peak) -> float:
    """Integrates a peak between the first valley on each side, level with the lower of the two."""
    stretch, width_s = peak.stretch, peak.width_s
    # A flank that levels off on a hump has a short reach, and the hump is no part of it.
    front_s, back_s = np.minimum(_REACH * width_s, _FURTHER * np.array(peak.reach_s or np.inf))
    first = stretch.index(peak.apex_s - front_s)
    part = slice(first, stretch.index(peak.apex_s + back_s) + 1)
    smooth = smoothed(stretch.values, TUNING.light_smoothing * width_s / stretch.step_s)[part]
    apex = stretch.index(peak.apex_s) - first
    net = smooth - smooth.min()
    start, end = apex - _to_valley(net[apex::-1]), apex + _to_valley(net[apex:])
    inside = slice(first + start, first + end + 1)
    level = min(smooth[start], smooth[end])
    return float(np.trapezoid(stretch.values[inside] - level, stretch.times[inside]))


def _to_valley(flank: Floats) -> int:
    lowest = np.minimum.accumulate(flank)
    is_down = (lowest < HIGH_UP * flank[0]) | (flank > 2 * flank[0])
    rises = (is_down & (flank - lowest > TUNING.least_rise * flank[0])).nonzero()[0]
    return int(flank[: rises[0] if len(rises) else None].argmin())
