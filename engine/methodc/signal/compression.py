"""A top that saturation has rounded, which shows against a weaker ion of the same compound."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.integrate import Integral

_WEAKER = 0.8  # of the height: an ion as strong is compressed as much
_LEAST_SIGNAL_TO_NOISE = 30  # of the weaker ion
_FOOT, _FLANK, _TOP = 0.05, 0.6, 0.8  # of the height
_LEAST_SCANS = 3  # above half height: with fewer, skew alone changes the ratio at the top
_LEAST_LOSS = 0.05  # of the area
_CERTAINTY = 4  # standard deviations


class _Loss(NamedTuple):
    share: float  # of the area that the weaker ion says there should be
    uncertainty: float
    is_even: bool  # the ratio is about as much lower in front of the top as behind it


def compression(main: Integral, others: Mapping[str, Integral]) -> tuple[str, float] | None:
    """The ion that shows `main` to be compressed, and the least share of its area that is lost.

    Every weaker ion must bear it out, since an interferent touches only some.
    """
    if np.count_nonzero(main.net > main.height / 2) < _LEAST_SCANS:
        return None
    weaker = {
        ion: each
        for ion, each in others.items()
        if each.height < _WEAKER * main.height and each.signal_to_noise >= _LEAST_SIGNAL_TO_NOISE
    }
    losses = {ion: loss for ion, each in weaker.items() if (loss := _loss(main, each))}
    shown = {
        ion: loss.share
        for ion, loss in losses.items()
        if loss.is_even and loss.share > max(_LEAST_LOSS, _CERTAINTY * loss.uncertainty)
    }
    if not shown:
        return None
    witness = max(shown, key=shown.__getitem__)
    for ion, loss in losses.items():
        # A strong ion loses some of its own top, and so shows less.
        due = shown[witness] * (1 - weaker[ion].height / main.height)
        if loss.share + 2 * loss.uncertainty < due / 2:
            return None
    return witness, shown[witness]


def _loss(main: Integral, other: Integral) -> _Loss | None:
    if main.area * other.height < other.area * main.height:
        return _Loss(0.0, other.uncertainty / other.area, False)  # it is the wider of the two
    # Scans at which the instrument's threshold could take the weaker ion say nothing of it.
    foot = max(_FOOT, 3 * other.noise.threshold / other.height)
    times = main.times[main.net > foot * main.height]
    # Each is moved half way, so that interpolation flattens both alike.
    shift_s = _skew_s(main, other) / 2
    ours = np.interp(times - shift_s, main.times, main.net) / main.height
    theirs = np.interp(times + shift_s, other.times, other.net)
    top, is_early = ours > _TOP, times < main.apex_s
    front, back = (ours < _FLANK) & is_early, (ours < _FLANK) & ~is_early
    if len(times) < 5 or not (front.any() and top.any() and back.any()):
        return None
    scatter = max(other.noise.sigma, _scatter(times, ours, theirs))
    offset = other.uncertainty / float(other.times[-1] - other.times[0])  # of its baseline

    def ratio(scans: NDArray[np.bool_]) -> tuple[float, float]:
        count, total = int(scans.sum()), float(ours[scans].sum())
        error = math.hypot(scatter * math.sqrt(count), offset * count)
        return float(theirs[scans].sum()) / total, error / total

    flanks, error = ratio(front | back)
    whole, rise = float(theirs.sum() / ours.sum()), ratio(top)[0] - flanks
    if whole <= 0:
        return None
    is_even = abs(ratio(front)[0] - ratio(back)[0]) < rise
    return _Loss(1 - flanks / whole, error / whole, is_even)


def _skew_s(main: Integral, other: Integral) -> float:
    """How much later the other ion appears, from being read at another moment of each scan."""
    step_s = float(main.times[-1] - main.times[0]) / (len(main.times) - 1)
    return min(max(_centre_s(other) - _centre_s(main), -step_s), step_s)


def _centre_s(integral: Integral) -> float:
    upper = np.maximum(integral.net - _FLANK * integral.height, 0.0)
    return float(upper @ integral.times / upper.sum())


def _scatter(times: Floats, ours: Floats, theirs: Floats) -> float:
    """Gives the scatter of the weaker ion about a smooth function of the stronger."""
    terms = ours, ours**4, ours * (times - times.mean()), ours**8
    design = np.column_stack(terms[: len(times) // 2])
    left = theirs - design @ np.linalg.lstsq(design, theirs)[0]
    return math.sqrt(float(left @ left) / (len(times) - design.shape[1]))
