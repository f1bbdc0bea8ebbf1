"""From a trace to a mixture's figures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.baseline import TimeSpan
from methodc.signal.noise import Noise
from methodc.signal.sheet import Flags
from methodc.techniques.mixtures.baseline import fit_baseline, noise_between_peaks
from methodc.techniques.mixtures.equations import (
    WIDTH_PER_HALF_WIDTH,
    component_count,
    half_width,
    peak_capacity,
    without_noise,
)
from methodc.techniques.mixtures.grid import evenly_spaced
from methodc.techniques.mixtures.maxima import find_maxima

_FIRST_WIDTHS = (1 / 200, 1 / 800, 1 / 50)  # of the window, tried until one shows a peak
_NARROWEST = 2.0  # scans
_FAINT = 2  # times the least height
_SETTLED = 0.05
_ROUNDS = 6


@dataclass(frozen=True)
class Analysis:
    """A mixture's trace, baseline and maxima, with the figures that follow from them.

    Arrays are evenly spaced over the window. The figures need at least one maximum.
    """

    times: Floats
    values: Floats
    baseline: Floats
    net: Floats  # zero where something was left out
    quiet: Flags
    noise: Noise
    apexes_s: Floats
    heights: Floats
    least_height: float
    curve: Floats  # the autocovariance by lag in scans, less the noise's
    half_width_scans: float | None

    @property
    def step_s(self) -> float:
        return float(self.times[1] - self.times[0])

    @property
    def span_s(self) -> float:
        return self.step_s * len(self.times)

    @property
    def has_peaks(self) -> bool:
        return bool(len(self.heights) and self.half_width_scans and self.total_area > 0)

    @property
    def total_area(self) -> float:
        return float(self.net.sum()) * self.step_s

    @property
    def faint_share(self) -> float:
        """The share of the maxima that are near the least height."""
        return float(np.mean(self.heights < _FAINT * self.least_height))

    @property
    def crowding(self) -> float:
        return self.components / self.capacity

    @property
    def half_width_s(self) -> float:
        assert self.half_width_scans
        return self.half_width_scans * self.step_s

    @property
    def width_s(self) -> float:
        return WIDTH_PER_HALF_WIDTH * self.half_width_s

    @property
    def components(self) -> float:
        at_zero = float(self.curve[0])
        return component_count(
            self.total_area, self.heights, at_zero, self.half_width_s, self.span_s
        )

    @property
    def capacity(self) -> float:
        return peak_capacity(self.span_s, self.width_s)


def analyse(
    times: Floats, values: Floats, window_s: TimeSpan, left_out_s: Sequence[TimeSpan] = ()
) -> Analysis:
    """Finds a window's baseline, maxima and autocovariance, refitting until the width settles.

    The trace must have no gaps. What it has outside the window serves the baseline only.
    """
    noise = noise_between_peaks(values)
    times, values = evenly_spaced(times, values)
    inside = slice(times.searchsorted(window_s[0]), times.searchsorted(window_s[1], "right"))
    kept = np.ones(len(times), dtype=bool)
    for start_s, end_s in left_out_s:
        kept &= (times < start_s) | (times > end_s)

    def at_width(width: float) -> Analysis:
        """Analyses the window once, for peaks of this width in scans."""
        baseline = fit_baseline(values, width, noise)
        net = np.where(kept, values - baseline.values, 0.0)
        tops, heights, least = find_maxima(net, baseline.quiet, width, noise)
        own = (tops >= inside.start) & (tops < inside.stop)
        curve = without_noise(net[inside], baseline.quiet[inside])
        return Analysis(
            times=times[inside],
            values=values[inside],
            baseline=baseline.values[inside],
            net=net[inside],
            quiet=baseline.quiet[inside],
            noise=noise,
            apexes_s=times[tops[own]],
            heights=heights[own],
            least_height=least,
            curve=curve,
            half_width_scans=half_width(curve),
        )

    # The baseline's stiffness depends on the peak width, which depends on the baseline.
    for share in _FIRST_WIDTHS:
        width = max(share * float(inside.stop - inside.start), _NARROWEST)
        if (found := at_width(width)).has_peaks:
            break
    for _ in range(_ROUNDS):
        if not found.has_peaks:
            break
        before, width = width, max(found.width_s / found.step_s, _NARROWEST)
        found = at_width(width)
        if abs(width / before - 1) < _SETTLED:
            break
    return found
