"""The formula that peaks are fitted with: a Gaussian with a tail, a slower tail and a skew.

Each tail is an exponentially modified Gaussian. The slower one is what active sites add, and the
skew is what overload does to a front.
"""

import math
from typing import NamedTuple

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.sheet import Ints

_FIRST, _STEP = -12.0, 0.005
_Z = np.arange(_FIRST, 24, _STEP)
_LOG_UPPER_TAIL = np.log([math.erfc(z / math.sqrt(2)) / 2 for z in _Z.tolist()])
_SLOPES = np.diff(_LOG_UPPER_TAIL)
_GRID = np.linspace(-8, 16, 193)  # in sigmas
# For one tail of so many sigmas: the asymmetry at a tenth of the height, and the width in sigmas.
_TAILS = (0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 8.0)
_ASYMMETRIES = (1.02, 1.09, 1.36, 2.06, 2.77, 4.2, 6.3)
_WIDTHS = (2.42, 2.56, 2.89, 3.59, 4.28, 5.64, 7.7)


class Form(NamedTuple):
    sigma_s: float
    tail: float  # in sigmas
    slow: float  # the share of the area that has the slower tail
    skew: float  # above zero, the front is the wider

    @classmethod
    def like(cls, width_s: float, asymmetry: float | None) -> "Form":
        """Guesses a form from the width at half height and the asymmetry at a tenth."""
        asymmetry = asymmetry or 1.2
        tail = float(np.interp(asymmetry, _ASYMMETRIES, _TAILS))
        skew = min(max(-math.log(asymmetry) / 2, 0.0), 0.6)
        return cls(width_s / float(np.interp(tail, _TAILS, _WIDTHS)), tail, 0.02, skew)

    def with_long_tail(self) -> "Form":
        return Form(0.85 * self.sigma_s, max(self.tail, 3.0), 0.02, 0.0)


class Curves(NamedTuple):
    """The formula's values, and its slopes by each of its arguments."""

    values: Floats
    by_z: Floats
    by_log_tail: Floats
    by_slow: Floats
    by_skew: Floats


def curves(z: Floats, tail: Floats, slow: Floats, skew: Floats) -> Curves:
    """Evaluates the formula and its slopes at `z` sigmas from the centre.

    The area is about one sigma.
    """
    turn = np.tanh(z)
    stretch = np.exp(skew * turn)
    u = np.maximum(z * stretch, -8.0)
    bell = np.exp(-0.5 * np.minimum(u, 12.0) ** 2) / math.sqrt(2 * math.pi)
    fast, fast_by_u, fast_by_k = _tailing(u, bell, k := 1 / tail)
    late, late_by_u, late_by_k = _tailing(u, bell, j := 1 / (2 * tail + 3))
    by_u = fast_by_u + slow * (late_by_u - fast_by_u)
    return Curves(
        fast + slow * (late - fast),
        by_u * stretch * (1 + skew * z * (1 - turn * turn)),
        (slow - 1) * k * fast_by_k - 2 * slow * tail * j * j * late_by_k,
        late - fast,
        by_u * u * turn,
    )


def _tailing(u: Floats, bell: Floats, k: Floats) -> tuple[Floats, Floats, Floats]:
    """An exponentially modified Gaussian that decays by `k` a sigma, and its two slopes."""
    ahead = k - u
    place = (np.maximum(ahead, _FIRST) - _FIRST) / _STEP
    below: Ints = place.astype(np.intp)
    upper = _LOG_UPPER_TAIL.take(below, mode="clip") + (place - below) * _SLOPES.take(
        below, mode="clip"
    )
    values = k * np.exp(np.maximum(k * (ahead - k / 2) + upper, -60.0))
    return values, k * (bell - values), values * (1 / k + ahead) - k * bell


def apex_and_width(tail: Floats, slow: Floats, skew: Floats) -> tuple[Floats, Floats, Floats]:
    """Gives each form's apex from its centre and its width, both in sigmas, and its height."""
    values = curves(_GRID, tail[:, None], slow[:, None], skew[:, None]).values
    height, step = values.max(axis=1), _GRID[1] - _GRID[0]
    cap = np.maximum(values - 0.95 * height[:, None], 0)
    lower, rise = np.minimum(values[:, 1:], values[:, :-1]), np.abs(np.diff(values)) + 1e-300
    above = 1 - np.clip(height[:, None] / 2 - lower, 0, rise) / rise
    return cap @ _GRID / cap.sum(axis=1), above.sum(axis=1) * step, height
