"""What an integrated peak looks like."""

import numpy as np

from methodc.signal.integrate import Integral
from methodc.signal.quick import highest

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


def is_saturated(integral: Integral, ceiling: float | None) -> bool:
    """Says whether a peak is at the file's ceiling, or has a top much flatter than a Gaussian's."""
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
