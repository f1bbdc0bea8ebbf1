"""What an integrated peak looks like."""

import numpy as np

from methodc.signal.integrate import Integral
from methodc.signal.stretch import Stretch

_STRONG = 50  # S/N: under this, noise can flatten a top


def half_widths(integral: Integral, share: float) -> tuple[float, float] | None:
    """Seconds from the apex to the front and to the back, at a share of the height.

    None if the peak does not come down that far within its bounds.
    """
    times, net, level = integral.times, integral.net, share * integral.height
    above = np.flatnonzero(net >= level)
    if level <= 0 or above[0] == 0 or above[-1] == len(net) - 1:
        return None
    front, back = (
        float(times[i] + (times[j] - times[i]) * (net[i] - level) / (net[i] - net[j]))
        for i, j in ((above[0], above[0] - 1), (above[-1], above[-1] + 1))
    )
    return integral.apex_s - front, back - integral.apex_s


def width_s(integral: Integral) -> float | None:
    halves = half_widths(integral, 0.5)
    return sum(halves) if halves else None


def tailing(integral: Integral) -> float | None:
    halves = half_widths(integral, 0.1)
    return halves[1] / halves[0] if halves and min(halves) > 0 else None


def stands_in_dip(integral: Integral, stretch: Stretch) -> bool:
    """Whether the baseline is drawn well under the level on both sides, as after suppression."""
    before = stretch.values[stretch.times < integral.times[0]]
    after = stretch.values[stretch.times > integral.times[-1]]
    if min(len(before), len(after)) < 10:
        return False
    usual = min(float(np.sort(side)[len(side) // 4]) for side in (before, after))
    depth = usual - float(integral.baseline.min())
    excess = depth / 2 * float(integral.times[-1] - integral.times[0])
    return depth > 4 * stretch.noise.sigma and excess > 0.05 * integral.area


def is_saturated(integral: Integral, ceiling: float | None) -> bool:
    """At the file's largest value, or with a top much flatter than a Gaussian's."""
    raw = integral.net + integral.baseline
    top, height = float(raw.max()), integral.height
    if ceiling is not None and top >= 0.999 * ceiling:
        return True
    if integral.signal_to_noise < _STRONG:
        return False
    wide = np.count_nonzero(integral.net > 0.5 * height)
    # For a Gaussian these counts are 0.004 and 0.27 of the scans above half height.
    level = np.count_nonzero(raw >= top - 1e-5 * height)
    nearly_level = np.count_nonzero(raw >= top - 0.05 * height)
    whole = max(integral.net[0], integral.net[-1]) < 0.5 * height
    return bool(level >= max(3, 0.12 * wide) or (whole and nearly_level >= 0.45 * wide + 1.5))
