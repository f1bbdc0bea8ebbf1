"""How overlapping peaks share an area, from a fit of tailing Gaussians of one shape.

The fit only places the perpendicular between them: areas stay trapezoids on raw points.
Written on numpy because scipy.optimize takes longer to import than a batch takes to measure.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from methodc.signal.quick import highest
from methodc.signal.trace import Floats

WIDTH_PER_SIGMA = math.sqrt(8 * math.log(2))
SHAPE_ERROR = 0.006  # of the height: the root mean square by which a good fit may miss
_STEP = 1e-4
_GRID = np.linspace(-4, 12, 321)  # in sigmas, to read the apex and width of a fitted shape
_Z = np.linspace(-12, 30, 4201)
_LOG_NORMAL_CDF = np.log([math.erfc(z / math.sqrt(2)) / 2 for z in _Z.tolist()])  # of minus z


@dataclass(frozen=True)
class Fit:
    times: Floats
    net: Floats
    parts: Floats  # one row for each fitted peak
    apexes_s: list[float]
    width_s: float  # of each, at half height

    @cached_property
    def misfit(self) -> float:
        return float(np.sqrt(np.mean((self.net - self.parts.sum(axis=0)) ** 2)))

    @cached_property
    def shares(self) -> Floats:
        areas = np.trapezoid(self.parts, self.times)
        return np.asarray(areas / (areas.sum() or 1))

    def is_good(self, sigma: float, shape_error: float = SHAPE_ERROR) -> bool:
        """Whether little is left but noise, which is `sigma` or what changes with each scan."""
        jitter = float(np.diff(self.net - self.parts.sum(axis=0), 2).std()) / math.sqrt(6)
        height = float(self.net.max())
        noise = max(sigma, min(jitter, 0.05 * height))
        return self.misfit <= math.hypot(1.4 * noise, shape_error * height)

    def drops_s(self) -> list[float] | None:
        """Perpendiculars that give each peak its fitted share, if they fall between the apexes."""
        steps = np.diff(self.times) * (self.net[1:] + self.net[:-1]) / 2
        running = np.append(0.0, np.cumsum(steps))
        wanted = np.cumsum(self.shares)[:-1] * running[-1]
        drops: list[float] = np.interp(wanted, np.maximum.accumulate(running), self.times).tolist()
        between = all(a < t < b for t, (a, b) in zip(drops, pairwise(self.apexes_s), strict=True))
        return drops if between and self.shares.min() > 0 else None


def fit_peaks(
    times: Floats, net: Floats, apexes_s: Sequence[float], sigma_s: float, enough: float = 0.0
) -> Fit:
    """One peak near each apex, all of one shape. The search stops at a misfit of `enough`."""
    x = (times - times[0]) / sigma_s
    start = [-0.2, -0.2, *((apex - times[0]) / sigma_s - 0.5 for apex in apexes_s)]

    def shapes(p: Floats) -> Floats:
        return _tailing_gaussian(x - p[:, 2:, None], p[:, :1, None], p[:, 1:2, None])

    p, parts = _least_squares(shapes, np.array(start), net, enough)
    grid = _GRID * math.exp(min(max(p[0], -3), 3))
    one = _tailing_gaussian(grid, p[:1], p[1:2])
    width_s = float(np.ptp(grid[one >= one.max() / 2])) * sigma_s
    apexes = times[0] + (p[2:] + grid[one.argmax()]) * sigma_s
    return Fit(times, net, parts, apexes.tolist(), width_s)


def lone_misfit(times: Floats, net: Floats, apex_s: float, sigma_s: float) -> float:
    """The misfit of one peak that active sites give a slower tail, or that overload skews."""
    x = (times - apex_s) / sigma_s

    def tailing(p: Floats) -> Floats:
        return _tailing_gaussian(x - p[:, 3:, None], p[:, :1, None], p[:, 1:3, None])

    def overloaded(p: Floats) -> Floats:
        """Haarhoff and Van der Linde's shape."""
        z = _within((x - p[:, 2:, None]) * np.exp(-_within(p[:, :1, None], -3, 3)), -12, 12)
        load = _within(5 * p[:, 1:2, None], -40, 40)
        below, above = (np.exp(np.interp(side, _Z, _LOG_NORMAL_CDF)) for side in (-z, z))
        shape = np.exp(-z * z / 2) / (above + np.exp(load) * below)
        return np.asarray(shape / shape.max(axis=2, keepdims=True))

    centre = float(x @ net / net.sum())
    fits = (
        _least_squares(tailing, np.array([-0.2, -0.7, 1.2, -0.4]), net),
        _least_squares(overloaded, np.array([0, math.copysign(0.5, centre), 2 * centre]), net),
    )
    return min(float(np.sqrt(np.mean((net - parts.sum(axis=0)) ** 2))) for _, parts in fits)


def _tailing_gaussian(x: Floats, log_sigma: Floats, log_tail: Floats) -> Floats:
    """An exponentially modified Gaussian, whose tail is given in sigmas."""
    z = np.maximum(x * np.exp(-_within(log_sigma, -3, 3)), -9)
    k = np.exp(-_within(log_tail, -2.3, 3))
    return np.asarray(k * np.exp(k * k / 2 - k * z + np.interp(k - z, _Z, _LOG_NORMAL_CDF)))


def _within(values: Floats, low: float, high: float) -> Floats:
    return np.minimum(np.maximum(values, low), high)  # quicker than clip on a few values


def _least_squares(
    shapes: Callable[[Floats], Floats], p: Floats, net: Floats, enough: float = 0.0
) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt on the shapes' parameters. Heights are solved for, and not negative."""
    identity = np.eye(len(p))
    nudges = np.vstack((np.zeros(len(p)), _STEP * identity))

    def evaluate(at: Floats) -> tuple[float, Floats, Floats]:
        basis = shapes(at + nudges)
        count = basis.shape[1]
        gram = basis @ basis.transpose(0, 2, 1) + 1e-9 * identity[:count, :count]
        overlap = basis @ net[:, None]
        heights = overlap / gram if count == 1 else np.linalg.solve(gram, overlap)
        parts = np.maximum(heights, 0.0) * basis
        left = parts.sum(axis=1) - net
        return float(left[0] @ left[0]), left, parts[0]

    cost, left, parts = evaluate(p)
    damping = 1e-3
    for _ in range(20):
        if cost <= enough**2 * len(net):
            break
        slopes = (left[1:] - left[0]) / _STEP
        normal = slopes @ slopes.T
        ridge = damping * identity * (normal.diagonal() + 1e-4 * normal.trace() + 1e-100)
        step = np.linalg.solve(normal + ridge, -slopes @ left[0])
        step /= max(1.0, highest(np.abs(step)))
        tried = evaluate(p + step)
        settled = abs(tried[0] - cost) <= 0.01 * cost
        if tried[0] < cost:
            p, (cost, left, parts), damping = p + step, tried, damping / 5
        else:
            damping *= 20
        if settled:
            break
    return p, parts
