"""The area of any trace between given bounds: trapezoids on raw points, in counts × s."""

import math
from dataclasses import dataclass

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.baseline import Baseline, Bounds, read_baseline
from methodc.signal.noise import Noise
from methodc.signal.quick import highest, lowest, median
from methodc.signal.stretch import Stretch, stretch_at
from methodc.signal.trace import Trace

_SIXTH = np.array([1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0])


@dataclass(frozen=True, slots=True)
class Integral:
    area: float  # negative if the trace lies under its baseline
    uncertainty: float  # standard, from the noise of the scans and of the baseline
    height: float
    apex_s: float
    noise: Noise
    times: Floats  # from bound to bound
    baseline: Floats
    net: Floats  # the trace less its baseline

    @property
    def signal_to_noise(self) -> float:
        return self.height / self.noise.sigma


def integrate_trace(trace: Trace, bounds: Bounds) -> Integral | None:
    """The area between bounds found on another trace. None if this one was not acquired there."""
    stretch = stretch_at(trace, bounds.start_s, bounds.end_s)
    if stretch is None:
        return None
    sloped = integrate(stretch, bounds)
    level = level_instead(stretch, bounds, sloped)
    return level[1] if level else sloped


def level_instead(
    stretch: Stretch, bounds: Bounds, sloped: Integral
) -> tuple[Bounds, Integral] | None:
    """Integrates again level with the lower end, if a peak stands where the higher is read.

    It gives the new bounds and integral, or None if the sloped baseline is to stay.
    """
    tolerance = 5 * stretch.noise.sigma + 0.05 * max(sloped.height, 0.0)
    if lowest(sloped.net) >= -tolerance or not (bounds.before and bounds.after):
        return None
    lower = bounds.level_with(front=sloped.baseline[-1] > sloped.baseline[0])
    level = integrate(stretch, lower)
    # A level line is right only if the trace comes down to it within the bounds.
    return (lower, level) if abs(lowest(level.net)) < tolerance else None


def integrate(stretch: Stretch, bounds: Bounds, baseline: Baseline | None = None) -> Integral:
    """The area between the bounds, above this baseline or else the one that they name."""
    baseline = baseline or read_baseline(stretch, bounds)
    first = int(stretch.times.searchsorted(bounds.start_s, "right"))
    stop = int(stretch.times.searchsorted(bounds.end_s))
    times = np.empty(max(stop - first, 0) + 2)
    times[0], times[1:-1], times[-1] = bounds.start_s, stretch.times[first:stop], bounds.end_s
    values = np.interp(times, stretch.times, stretch.values)
    line = baseline.at(times)
    net = values - line
    weights, noise = trapezoid_weights(times), stretch.noise
    variance = noise.sigma**2 * min(noise.memory, len(net)) * float(weights @ weights)
    middle, duration = (bounds.start_s + bounds.end_s) / 2, bounds.end_s - bounds.start_s
    variance += (baseline.uncertainty_at(middle) * duration) ** 2
    variance += _counting_variance(net, weights, noise)
    top = int(net.argmax())
    return Integral(
        area=float(weights @ net),
        uncertainty=math.sqrt(variance),
        height=float(net[top]),
        apex_s=_apex(times, net, top),
        noise=noise,
        times=times,
        baseline=line,
        net=net,
    )


def trapezoid_weights(times: Floats) -> Floats:
    """The seconds that each point stands for."""
    edges = np.empty(len(times) + 1)
    edges[0], edges[1:-1], edges[-1] = times[0], (times[1:] + times[:-1]) / 2, times[-1]
    return edges[1:] - edges[:-1]


def _counting_variance(net: Floats, weights: Floats, noise: Noise) -> float:
    """Gives the variance of an area from the noise on the peak beyond the baseline's.

    It is zero unless the peak has scans enough to tell that noise from its shape.
    """
    if len(net) < 13:
        return 0.0
    upper = net[3:-3] > 0.25 * highest(net)
    if np.count_nonzero(upper) < 7:
        return 0.0
    sixth = np.correlate(net, _SIXTH)[upper]
    excess = (median(np.abs(sixth)) / 0.6745) ** 2 / 924 - 2 * noise.sigma**2
    if excess <= 0 or highest(net) <= 0:
        return 0.0
    per_count = excess / median(net[3:-3][upper])
    return per_count * float(weights**2 @ np.maximum(net, 0))


def _apex(times: Floats, net: Floats, top: int) -> float:
    """Finds the apex between scans: the centre of the top fifth, or of a three-scan parabola."""
    if not 0 < top < len(net) - 1 or net[top] <= 0:
        return float(times[top])
    excess = np.maximum(net - 0.8 * net.item(top), 0.0)
    if np.count_nonzero(excess) > 3:
        return float(excess @ times / excess.sum())
    (t0, t1, t2), (y0, y1, y2) = times[top - 1 : top + 2].tolist(), net[top - 1 : top + 2].tolist()
    rise, fall = (y1 - y0) / (t1 - t0), (y1 - y2) / (t2 - t1)
    return float((t0 + t1) / 2 + (t2 - t0) / 2 * rise / (rise + fall))
