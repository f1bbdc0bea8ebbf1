"""Fits a peak, its neighbours and a straight baseline, for all of a run's peaks at once.

Levenberg-Marquardt on stacked arrays. scipy.optimize fits one problem at a time, and takes longer
to import than a batch takes to measure.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.baseline import Baseline
from methodc.signal.form import Form, apex_and_width, curves
from methodc.signal.sheet import Ints
from methodc.signal.stretch import Stretch
from methodc.signal.tuning import TUNING, Tuning

_MOST_POINTS = 90  # beyond this, scans are averaged in groups
_STRANGER = 4  # times the shape error, for a neighbour that no target declares
_POOR = 0.3  # as a scatter
_ROUNDS = 24
_SETTLED = 0.02  # of the cost: a round that gains less is the last
# The numbers of a fit: the form's four, the line's two, then height, centre and width by peak.
_SIGMA, _TAIL, _SLOW, _SKEW, _LEVEL, _SLOPE, _PEAKS = range(7)
_LEAST = np.array([-1.2, -2.0, 0.0, -0.5])
_MOST = np.array([1.2, 2.3, 0.6, 1.0])
# How far each is expected to be from its first guess, as a standard deviation.
_OF_A_GUESS = np.array([0.5, 0.8, 0.12, 0.25, 0.1, 0.02])
_OF_THE_USUAL = np.array([0.15, 0.25, 0.04, 0.08, 0.1, 0.02])


@dataclass(frozen=True, slots=True)
class Problem:
    """What one fit is given: peaks of one form between two times, the one asked about first."""

    stretch: Stretch
    start_s: float
    end_s: float
    apexes_s: tuple[float, ...]
    are_alike: tuple[bool, ...]  # whether each is a target, and so about as wide as the first
    form: Form
    is_usual: bool  # the form is that of the standards, and no guess
    level: float  # of the baseline, at about the first apex
    height: float
    targets_s: tuple[float, float]  # the span of it and the targets beside it
    under: Baseline | None = None  # a curved background, which is taken off first
    is_floor: bool = False  # the baseline lies no lower than that level

    def background(self, times: Floats) -> Floats:
        return self.under.at(times) if self.under else np.full(len(times), self.level)


@dataclass(frozen=True, slots=True)
class PeakFit:
    problem: Problem
    numbers: Floats
    apexes_s: list[float]
    areas: list[float]  # between the problem's two times
    errors: list[float]  # their standard uncertainties
    share: float  # the first peak's area, with its part of what the fit leaves
    width_s: float
    scatter: float  # of all that the fit leaves, over what noise and shape error allow
    misfit: float  # what it leaves under the first peak beyond noise, over that peak's height

    @property
    def form(self) -> Form:
        sigma, tail, slow, skew = self.numbers[:_LEVEL].tolist()
        return Form(self.problem.form.sigma_s * math.exp(sigma), math.exp(tail), slow, skew)

    def about(self, peak: int) -> "PeakFit":
        """The same fit, with another of its peaks first."""
        order = [peak, *(n for n in range(len(self.areas)) if n != peak)]
        numbers = np.append(self.numbers[:_PEAKS], self.numbers[_PEAKS:].reshape(-1, 3)[order])
        apexes_s, areas, errors = (
            [each[n] for n in order] for each in (self.apexes_s, self.areas, self.errors)
        )
        misfit = self.misfit * self.areas[0] / areas[0]
        return replace(
            self,
            numbers=numbers,
            apexes_s=apexes_s,
            areas=areas,
            errors=errors,
            share=areas[0],
            misfit=misfit,
        )

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """Gives the fitted baseline at these times, and a row for each fitted peak."""
        x = (times - self.problem.apexes_s[0]) / self.problem.form.sigma_s
        line, parts, _ = _model(self.numbers[None], x[None])
        count, height = len(self.areas), self.problem.height
        return self.problem.background(times) + height * line[0], height * parts[0, :count]


def fit_all(problems: Sequence[Problem], tuning: Tuning = TUNING) -> list[PeakFit]:
    """Fits each problem, and gives the fits in the same order.

    Overlapping targets hide each other's tails, so a poor fit is tried again with a long one.
    """
    fits = _fit_by_size(problems, tuning)
    poor = [
        number
        for number, fit in enumerate(fits)
        if fit.scatter > _POOR and not fit.problem.is_usual and any(fit.problem.are_alike[1:])
    ]
    longer = [replace(problems[n], form=fits[n].form.with_long_tail()) for n in poor]
    for number, fit in zip(poor, _fit_by_size(longer, tuning), strict=True):
        fits[number] = min(fits[number], fit, key=lambda each: each.scatter)
    return fits


def _fit_by_size(problems: Sequence[Problem], tuning: Tuning) -> list[PeakFit]:
    """Fits the problems, with lone peaks apart from groups if there are many.

    Lone peaks are then not padded to the size of the largest group.
    """
    fits: dict[int, PeakFit] = {}
    kinds = [len(problems) > 12 and len(each.apexes_s) == 1 for each in problems]
    for kind in set(kinds):
        numbers = [number for number, each in enumerate(kinds) if each == kind]
        fits |= zip(numbers, _fit([problems[n] for n in numbers], tuning), strict=True)
    return [fits[number] for number in range(len(problems))]


def _points(problem: Problem) -> Floats:
    """Rows of distance in sigmas, signal and noise in heights, and each point's duration."""
    stretch = problem.stretch
    first, stop = stretch.index(problem.start_s), stretch.index(problem.end_s) + 1
    size = -(-(stop - first) // _MOST_POINTS)
    part = slice(first, stop - (stop - first) % size)
    points = np.empty((4, (stop - first) // size))
    points[0] = stretch.times[part].reshape(-1, size).sum(axis=1) / size
    points[0] = (points[0] - problem.apexes_s[0]) / problem.form.sigma_s
    values = stretch.values[part] - problem.background(stretch.times[part])
    points[1] = (values.reshape(-1, size).sum(axis=1) / size) / problem.height
    points[2], points[3] = stretch.noise.of_mean(size) / problem.height, size * stretch.step_s
    if len(points[0]) > 1:
        points[3] = np.gradient(points[0]) * problem.form.sigma_s
    return points


def _fit(problems: Sequence[Problem], tuning: Tuning) -> list[PeakFit]:
    rows = [_points(problem) for problem in problems]
    table = np.zeros((4, len(rows), max(3, *(row.shape[1] for row in rows))))
    for number, row in enumerate(rows):
        table[:, number, : row.shape[1]] = row
    x, y, noise, duration = table
    # A tall neighbour's top must not outweigh the peak, nor a lump in the baseline its top.
    known = np.array(
        [[(t - p.apexes_s[0]) / p.form.sigma_s for t in p.targets_s] for p in problems]
    )
    is_stranger = (x < known[:, :1]) | (x > known[:, 1:])
    signal = np.maximum(y, 0) * np.where(is_stranger, _STRANGER, 1)
    allowed = np.hypot(noise, tuning.shape_error * (signal + 0.15))
    weights = (duration > 0) / allowed
    start, leeway = _first_guess(problems, np.where(duration > 0, x, np.inf), y)
    floors = np.where([problem.is_floor for problem in problems], -noise[:, 0], -np.inf)
    numbers, covariance, scatter = _descend(start, leeway, floors, x, y, weights)
    line, parts, _ = _model(numbers, x)
    left = (y - line - parts.sum(axis=1)) * (duration > 0)
    own = parts[:, 0] * (duration > 0)
    slopes = _model(numbers, x, duration)[2]
    variances = np.einsum("nkp,npq,nkq->nk", slopes, covariance, slopes)
    heights = np.array([problem.height for problem in problems])
    areas = np.einsum("nkm,nm->nk", parts, duration) * heights[:, None]
    top = np.maximum(own.max(axis=1), 1e-9)
    shares = areas[:, 0] + heights * (duration * left * own_share(parts, top[:, None])).sum(axis=1)
    # Noise changes from scan to scan, and a wrong shape does not.
    near = np.sqrt(own[:, 1:] * own[:, :-1])
    misfits = (
        np.sqrt(
            np.maximum((near * left[:, 1:] * left[:, :-1]).sum(axis=1), 0)
            / (near.sum(axis=1) + 1e-9)
        )
        / top
    )
    errors = np.sqrt(np.maximum(variances, 0)) * heights[:, None]
    offset, width, _ = apex_and_width(
        np.exp(numbers[:, _TAIL]), numbers[:, _SLOW], numbers[:, _SKEW]
    )
    sigmas = np.exp(numbers[:, _SIGMA, None] + numbers[:, _PEAKS + 2 :: 3])
    apexes = numbers[:, _PEAKS + 1 :: 3] + offset[:, None] * sigmas
    return [
        PeakFit(
            problem,
            numbers[n],
            (problem.apexes_s[0] + apexes[n, :count] * problem.form.sigma_s).tolist(),
            areas[n, :count].tolist(),
            errors[n, :count].tolist(),
            shares.item(n),
            width.item(n) * sigmas.item(n, 0) * problem.form.sigma_s,
            scatter.item(n),
            misfits.item(n),
        )
        for n, problem in enumerate(problems)
        if (count := len(problem.apexes_s))
    ]


def own_share(parts: Floats, top: Floats | float) -> Floats:
    """The first peak's part of the signal at each point. It falls to none where it has ended."""
    return np.asarray(parts[..., 0, :] / (parts.sum(axis=-2) + 0.01 * top))


def _first_guess(problems: Sequence[Problem], x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The numbers to start from, and how far each may be expected to move."""
    most = max(len(problem.apexes_s) for problem in problems)
    start = np.zeros((len(problems), _PEAKS + 3 * most))
    leeway = np.full(start.shape, 1e-9)  # which holds the padding still
    _, tail, slow, skew = np.array([problem.form for problem in problems]).T
    start[:, _TAIL], start[:, _SLOW], start[:, _SKEW] = np.log(tail), slow, skew
    offset, _, top = apex_and_width(tail, slow, skew)
    for n, problem in enumerate(problems):
        leeway[n, :_PEAKS] = _OF_THE_USUAL if problem.is_usual else _OF_A_GUESS
        leeway[n, _SLOPE] /= 10 if problem.is_floor else 1
        for k, (apex_s, is_alike) in enumerate(
            zip(problem.apexes_s, problem.are_alike, strict=True)
        ):
            at = (apex_s - problem.apexes_s[0]) / problem.form.sigma_s
            height = max(y.item(n, np.abs(x[n] - at).argmin()), 0.01) / top.item(n)
            own = slice(_PEAKS + 3 * k, _PEAKS + 3 * k + 3)
            start[n, own] = height, at - offset.item(n), 0.0
            leeway[n, own] = 3 * height + 1, 0.7, 1e-9 if k == 0 else 0.04 if is_alike else 0.3
    return start, leeway


def _model(
    numbers: Floats, x: Floats, duration: Floats | None = None
) -> tuple[Floats, Floats, Floats]:
    """Gives the model's line, its peaks, and its slopes by each number.

    The slopes are those of their sum, or with a `duration` those of the peaks' areas.
    """
    heights, centres, widths = (numbers[:, _PEAKS + n :: 3, None] for n in range(3))
    sigma, tail, slow, skew = (numbers[:, n, None, None] for n in range(_LEVEL))
    scale = np.exp(-sigma - widths)
    z = (x[:, None] - centres) * scale
    found = curves(z, np.exp(tail), slow, skew)
    by_centre = -heights * found.by_z
    of_form = (
        by_centre * z,
        heights * found.by_log_tail,
        heights * found.by_slow,
        heights * found.by_skew,
    )
    of_peak = found.values, by_centre * scale, of_form[0]
    line = numbers[:, _LEVEL, None] + numbers[:, _SLOPE, None] * x
    if duration is None:
        slopes = np.empty((len(x), numbers.shape[1], x.shape[1]))
        slopes[:, _LEVEL], slopes[:, _SLOPE] = 1, x
        for n, each in enumerate(of_form):
            each.sum(axis=1, out=slopes[:, n])
        for n, each in enumerate(of_peak):
            slopes[:, _PEAKS + n :: 3] = each
    else:
        peaks = np.arange(z.shape[1])
        slopes = np.zeros((len(x), len(peaks), numbers.shape[1]))
        for n, each in enumerate(of_form):
            slopes[:, :, n] = np.einsum("nkm,nm->nk", each, duration)
        for n, each in enumerate(of_peak):
            slopes[:, peaks, _PEAKS + n + 3 * peaks] = np.einsum("nkm,nm->nk", each, duration)
    return line, heights * found.values, slopes


def _descend(
    start: Floats, leeway: Floats, floors: Floats, x: Floats, y: Floats, weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """Finds the best numbers, their covariance, and the weighted scatter of what is left."""
    count, size = start.shape
    free = np.maximum((weights > 0).sum(axis=1) - (leeway > 1e-6).sum(axis=1) / 2, 1)
    identity, lows, highs = np.eye(size), np.full(start.shape, -np.inf), np.full(size, np.inf)
    lows[:, :_LEVEL], highs[:_LEVEL], lows[:, _LEVEL], lows[:, _PEAKS::3] = _LEAST, _MOST, floors, 0
    lows[:, _PEAKS + 2 :: 3], highs[_PEAKS + 2 :: 3] = -1.5, 1.5

    def evaluate(at: Floats, rows: Ints) -> tuple[Floats, Floats, Floats]:
        line, parts, slopes = _model(at, x[rows])
        left = (y[rows] - line - parts.sum(axis=1)) * weights[rows]
        slopes *= weights[rows, None] * leeway[rows, :, None]
        return (
            np.vecdot(left, left),
            slopes @ slopes.transpose(0, 2, 1),
            np.vecdot(slopes, left[:, None]),
        )

    numbers, damping, rows = start.copy(), np.full(count, 0.01), np.arange(count)
    cost, normal, pull = evaluate(numbers, rows)
    for _ in range(_ROUNDS):
        # The better the data fit, the less the first guess counts.
        trust = np.clip(cost[rows] / free[rows], 1e-4, 4)[:, None]
        moved = (numbers[rows] - start[rows]) / leeway[rows]
        force = pull[rows] - trust * moved
        is_held = ((numbers[rows] <= lows[rows]) & (force < 0)) | (
            (numbers[rows] >= highs) & (force > 0)
        )
        ridge = (
            trust + damping[rows, None] * normal[rows].diagonal(axis1=1, axis2=2) + 1e12 * is_held
        )
        step = np.linalg.solve(normal[rows] + ridge[:, None] * identity, force[..., None])[..., 0]
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / 3, 1)
        tried = np.clip(numbers[rows] + step * leeway[rows], lows[rows], highs)
        new = evaluate(tried, rows)
        before = cost[rows] + trust[:, 0] * np.vecdot(moved, moved)
        moved = (tried - start[rows]) / leeway[rows]
        gain = 1 - (new[0] + trust[:, 0] * np.vecdot(moved, moved)) / (before + 1e-300)
        better = rows[is_better := gain > 0]
        numbers[better], cost[better], normal[better], pull[better] = (
            each[is_better] for each in (tried, *new)
        )
        damping[rows] *= np.where(is_better, 0.1, 10)
        rows = rows[
            (np.abs(gain) > _SETTLED)
            | (is_better & (damping[rows] > 1e-3) & (gain > _SETTLED / 20))
        ]
        if not len(rows):
            break
    variance = np.maximum(cost / free, 1e-4)[:, None, None]
    covariance = np.linalg.inv(normal / variance + identity) * leeway[:, None] * leeway[:, :, None]
    return numbers, covariance, np.sqrt(cost / free)
