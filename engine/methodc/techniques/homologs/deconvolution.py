"""Parts compounds that elute together, by fitting peaks of one shape to all the ions at once.

Each compound has a time and a spectrum; one with no molecular ion is matrix on a confirming ion.
The shape is the integrator's: a Gaussian with an exponential tail. Spectra and backgrounds are
linear, so only the times, σ and the tail are searched (variable projection). That takes a few steps
of Gauss-Newton, in far less time than scipy.optimize takes to import.
"""

import math
from dataclasses import dataclass

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.detect import WIDTH_PER_SIGMA
from methodc.signal.form import Curves, Form, apex_and_width, curves

APART = 0.7  # sigmas. Nearer than this, two compounds may be one whose spectrum is skewed
CLOSEST = 0.35  # and nearer than this, their heights cannot be told from their distance
_SHAPE = 0.01  # of an ion's height: what a real peak departs from the model by
_MOST_ADDED = 6
_TAILS = (0.1, 8.0)  # the shortest and the longest, in sigmas
_NONE = np.zeros(1)  # of the form's slower tail, and of its skew
_ROUGH = 0.08  # of the molecular ion's height: a fit that leaves more explains nothing


@dataclass(frozen=True, slots=True)
class Deconvolved:
    centres: Floats  # the apexes
    sigma: float  # of a Gaussian that is as wide
    profiles: Floats  # scan × compound, each of height 1
    heights: Floats  # compound × ion
    leverage: Floats  # by compound: the variance of a height, for unit variance of a scan
    residuals: Floats  # scan × ion
    has_closer: bool  # a pair nearer than was allowed would fit far better


def _shapes(times: Floats, centres: Floats, sigma: float, log_tail: float) -> tuple[Floats, Curves]:
    """Gives each scan's distance from each centre in sigmas, and the shapes there."""
    z = (times[:, None] - centres) / sigma
    return z, curves(z, np.exp([log_tail]), _NONE, _NONE)


class _Fit:
    """The best spectra and straight backgrounds for given times, σ and τ."""

    def __init__(self, times: Floats, signals: Floats, guess: Floats) -> None:
        self.times, self.signals, self.guess = times, signals, guess
        self.centres, self.sigma, self.log_tail = guess[:-2], float(guess[-2]), float(guess[-1])
        self.z, self.curves = _shapes(times, self.centres, self.sigma, self.log_tail)
        self.profiles = self.curves.values
        count = len(self.centres)
        self.design = np.ones((len(times), count + 2))
        self.design[:, :count] = self.profiles
        self.design[:, -1] = (times - times[0]) / (times[-1] - times[0])
        self.inverse = np.linalg.inv(self.design.T @ self.design + 1e-9 * np.eye(count + 2))
        amounts = self.inverse @ (self.design.T @ signals)
        self.heights, self.residuals = amounts[:count], signals - self.design @ amounts
        self.has_closer = False
        self.error = float((self.residuals**2).sum())

    def unexplained(self, columns: Floats) -> Floats:
        return np.asarray(columns - self.design @ (self.inverse @ (self.design.T @ columns)))

    def refined(self) -> "_Fit":
        """Improves the times, σ and tail by damped Gauss-Newton steps, until they gain little."""
        fit, damping = self, 1e-3
        for _ in range(15):
            trial = _Fit(fit.times, fit.signals, fit._step(damping))
            if trial.error >= fit.error:
                damping *= 30
                if damping > 10:
                    break
                continue
            fit, gain, damping = trial, 1 - trial.error / fit.error, damping / 5
            if gain < 0.01:
                break
        return fit

    def _step(self, damping: float) -> Floats:
        """Gives the next guess: one damped Gauss-Newton step, held within bounds."""
        count, sigma = len(self.centres), self.sigma
        by_time = self.unexplained(-self.curves.by_z / sigma)
        slopes = np.empty((count + 2, *self.signals.shape))
        slopes[:count] = by_time.T[:, :, None] * self.heights[:, None]
        slopes[-2] = self.unexplained(-self.curves.by_z * self.z / sigma) @ self.heights
        slopes[-1] = self.unexplained(self.curves.by_log_tail) @ self.heights
        jacobian = slopes.reshape(count + 2, -1)
        normal = jacobian @ jacobian.T
        normal += np.diag(damping * normal.diagonal() + 1e-9)
        step = np.linalg.solve(normal, jacobian @ self.residuals.ravel())
        step[-1] = np.clip(step[-1], -0.6, 0.6)
        guess = self.guess + step / max(1, np.abs(step[:-1]).max() / (0.6 * sigma))
        guess[:count] = np.clip(guess[:count], self.times[0] - sigma, self.times[-1] + sigma)
        guess[-1] = np.clip(guess[-1], *np.log(_TAILS))
        return np.asarray(guess)

    def with_another(self, closest: float) -> "_Fit | None":
        """Refits with one more compound where it explains most, if that is more than noise does."""
        places = np.arange(self.times[0] - self.sigma, self.times[-1] + self.sigma, self.sigma / 2)
        shapes = self.unexplained(_shapes(self.times, places, self.sigma, self.log_tail)[1].values)
        lengths = np.sqrt((shapes**2).sum(axis=0) + 1e-6)
        gains = (np.maximum(shapes.T @ self.residuals / lengths[:, None], 0) ** 2).sum(axis=1)
        needed = 12 + 2 * self.signals.shape[1]
        if gains.max() < needed / 2:
            return None
        # Either it stands beside the others, or the nearest of them is really two.
        nearest = int(np.abs(self.centres - places[gains.argmax()]).argmin())
        halved = np.concatenate(([self.centres[nearest] + 0.6 * self.sigma], self.guess))
        halved[nearest + 1] -= 0.6 * self.sigma
        halved[-2] *= 0.8 if len(self.centres) == 1 else 0.95
        gains[np.abs(places[:, None] - self.centres).min(axis=1) < APART * self.sigma] = 0
        beside = np.concatenate(([places[gains.argmax()]], self.guess))
        trials = (_Fit(self.times, self.signals, guess).refined() for guess in (beside, halved))
        better = [t for t in trials if self.error - t.error > needed]
        self.has_closer = any(t.gap >= CLOSEST and t.error < self.error / 2 for t in better)
        better = [trial for trial in better if trial.gap >= closest]
        return min(better, key=lambda trial: trial.error, default=None)

    @property
    def gap(self) -> float:
        """The distance between the two nearest compounds, in sigmas."""
        return float(np.diff(np.sort(self.centres)).min(initial=np.inf)) / self.sigma


def deconvolve(
    times: Floats, signals: Floats, noise: Floats, apexes: Floats, form: Form, closest: float
) -> Deconvolved | None:
    """Fits as many compounds as the ions need. Gives None if no such peaks fit.

    `signals` is scan × ion with no NaN, `noise` is by ion, and `form` is a first guess.
    """
    scale = np.hypot(noise, _SHAPE * np.ptp(signals, axis=0))
    room = (len(times) - 4) // 2 - len(apexes)
    if room < 0:
        return None
    late, _, _ = _outline(form.tail)
    guess = np.append(apexes - late * form.sigma_s, (form.sigma_s, math.log(form.tail)))
    fit = _Fit(times, signals / scale, guess).refined()
    for _ in range(min(_MOST_ADDED, room)):
        if (better := fit.with_another(closest)) is None:
            break
        fit = better
    order, residuals = fit.centres.argsort(), fit.residuals * scale
    late, width, height = _outline(math.exp(fit.log_tail))
    heights = fit.heights[order] * scale * height
    is_rough = residuals[:, 0].std() > max(_ROUGH * np.ptp(signals[:, 0]), 2 * noise[0])
    is_negative = heights[:, 0].min() < -0.1 * heights[:, 0].max() - 3 * noise[0]
    if is_rough or is_negative or fit.gap < closest:
        return None
    leverage = np.asarray(fit.inverse.diagonal()[order] * height**2, dtype=np.float64)
    return Deconvolved(
        fit.centres[order] + late * fit.sigma,
        fit.sigma * width / WIDTH_PER_SIGMA,
        fit.profiles[:, order] / height,
        heights,
        leverage,
        residuals,
        fit.has_closer,
    )


def _outline(tail: float) -> tuple[float, float, float]:
    """Gives the shape's apex after its centre and its width, both in sigmas, and its height."""
    late, width, height = apex_and_width(np.array([tail]), _NONE, _NONE)
    return late.item(), width.item(), height.item()
