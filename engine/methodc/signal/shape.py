"""What an integrated peak looks like."""

import numpy as np

from methodc.signal.integrate import Integral
from methodc.signal.quick import highest, lowest, ordered
from methodc.signal.stretch import Stretch

_STRONG = 50  # S/N: under this, noise can flatten a top
_BLUNT = 0.52  # width at 90 % over width at 50 %: 0.39 for a Gaussian, 0.60 if clipped at 80 %


def half_widths(integral: Integral, share: float) -> tuple[float, float] | None:
    """Seconds from the apex to the front and to the back, at a share of the height.

    None if the peak does not come down that far within its bounds.
    """
    times, net, level = integral.times, integral.net, share * integral.height
    above = (net >= level).nonzero()[0].tolist()
    if level <= 0 or above[0] == 0 or above[-1] == len(net) - 1:
        return None
    time, value = times.item, net.item
    front, back = (
        time(i) + (time(j) - time(i)) * (value(i) - level) / (value(i) - value(j))
        for i, j in ((above[0], above[0] - 1), (above[-1], above[-1] + 1))
    )
    return integral.apex_s - front, back - integral.apex_s


def width_s(integral: Integral) -> float | None:
    halves = half_widths(integral, 0.5)
    return sum(halves) if halves else None


def tailing(integral: Integral) -> float | None:
    halves = half_widths(integral, 0.1)
    return halves[1] / halves[0] if halves and min(halves) > 0 else None


def dip_bias(integral: Integral, stretch: Stretch) -> float:
    """The share of the area that a baseline well under the level on both sides may add."""
    before = stretch.values[: stretch.times.searchsorted(integral.times[0])]
    after = stretch.values[stretch.times.searchsorted(integral.times[-1], "right") :]
    if min(len(before), len(after)) < 10:
        return 0.0
    bottom = lowest(integral.baseline)
    # A quick way out, as a stretch may be long: one side is plainly down at the baseline.
    near = bottom + 3 * stretch.noise.sigma
    if any(np.count_nonzero(side <= near) > len(side) // 4 for side in (before, after)):
        return 0.0
    usual = min(ordered(side).item(len(side) // 4) for side in (before, after))
    depth = usual - bottom
    excess = depth / 2 * float(integral.times[-1] - integral.times[0])
    return excess / integral.area if depth > 4 * stretch.noise.sigma else 0.0


def curvature_bias(integral: Integral, stretch: Stretch) -> float:
    """The share of the area that a straight baseline adds on a background that slopes and bends.

    The bend is read from the slopes on both sides. Zero unless it stands clear of the noise.
    """
    first, last = stretch.index(integral.times[0]), stretch.index(integral.times[-1])
    count = max((last - first) // 2, 8)
    drop = float(integral.baseline[-1] - integral.baseline[0])
    if abs(drop) < 5 * stretch.noise.sigma or first < count or last + count >= len(stretch.times):
        return 0.0
    slopes, centres, variance = [], [], 0.0
    for side in (slice(first - count, first + 1), slice(last, last + count + 1)):
        times, values = stretch.times[side], stretch.values[side]
        centres.append(float(times.sum()) / len(times))
        x, y = times - centres[-1], values - values.sum() / len(values)
        slopes.append(float(x @ y / (x @ x)))
        variance += float(((y - slopes[-1] * x) ** 2).sum() / (count - 1) / (x @ x))
    bend = slopes[1] - slopes[0]
    if min(slope * drop for slope in slopes) <= 0 or bend**2 < 25 * variance:
        return 0.0
    duration = float(integral.times[-1] - integral.times[0])
    added = -bend / (centres[1] - centres[0]) * duration**3 / 12
    # A neighbour's flank can pass for a steep bend, but a background only falls between its ends.
    most = abs(drop) * duration / 2
    added = min(max(added, -most), most)
    added += float(integral.net[0] + integral.net[-1]) / 2 * duration
    return added / max(integral.area - added, 0.1 * integral.area)


def is_saturated(integral: Integral, ceiling: float | None) -> bool:
    """At the file's largest value, or with a top much flatter than a Gaussian's."""
    raw = integral.net + integral.baseline
    top, height = highest(raw), integral.height
    if ceiling is not None and top >= 0.999 * ceiling:
        return True
    if integral.signal_to_noise < _STRONG:
        return False
    wide = np.count_nonzero(integral.net > 0.5 * height)
    if wide >= 6 and np.count_nonzero(integral.net > 0.9 * height) + 1 > 0.45 * wide:
        upper, half = half_widths(integral, 0.9), width_s(integral)
        if upper and half and sum(upper) > _BLUNT * half:
            return True
    # For a Gaussian this count is 0.27 of the scans above half height.
    nearly_level = np.count_nonzero(raw >= top - 0.05 * height)
    whole = max(integral.net[0], integral.net[-1]) < 0.5 * height
    return is_level(integral) or bool(whole and nearly_level >= 0.45 * wide + 1.5)


def is_level(integral: Integral) -> bool:
    """Whether several scans at the top read the same, as only clipping makes them."""
    raw, height = integral.net + integral.baseline, integral.height
    level = np.count_nonzero(raw >= highest(raw) - 1e-5 * height)
    return bool(level >= max(3, 0.12 * np.count_nonzero(integral.net > 0.5 * height)))
