"""Peaks that a fit shows to hold more compounds than they have tops."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from methodc.measure.found_peak import FoundPeak
from methodc.signal.fit import PeakFit, Problem, fit_all
from methodc.signal.form import Form
from methodc.signal.integrate import Integral
from methodc.signal.tuning import Tuning

_BETTER = 1.6  # times less scatter, for a further peak to be believed
_BEYOND_SHAPE = 0.5  # of the shape error, which the further peak must account for
_SURE = 4  # standard errors by which its area must stand above none
# In widths, by whether the standards show the shape. Any closer, a share trades against the tail.
_APART = {False: 0.75, True: 0.6}
_GOOD = 0.05  # of the smallest part, for what a fit may leave under the largest
_LEAST_SIGNAL_TO_NOISE = 10
_LEAST_SCANS = 3  # across a width
_CLEAR = 20  # S/N at which a confirming ion shows the peak's shape

Guess = Sequence[float]  # how far from a peak's apex further ones lie, in seconds


@dataclass(frozen=True)
class Shoulder:
    """A fit that needs more peaks than there are tops. The further ones come last in it."""

    fit: PeakFit
    apexes_s: list[float]  # of the peak's parts, in order
    areas: list[float]
    is_clear: bool  # good enough to share the area by

    @property
    def lesser(self) -> tuple[float, float]:
        """The apex of the smaller of two parts, and its area over the other's."""
        small = int(np.argmin(self.areas))
        return self.apexes_s[small], self.areas[small] / self.areas[1 - small]


def find_shoulders(
    asked: Sequence[tuple[FoundPeak, Sequence[Guess]]],
    tuning: Tuning,
    beyond_shape: float = _BEYOND_SHAPE,
) -> list[Shoulder | None]:
    """Gives each found peak its best guess as a shoulder, if that fits better than one peak."""
    tries = [
        (number, found, lone, guess)
        for number, (found, guesses) in enumerate(asked)
        if (lone := found.fit) and _shows_its_shape(found) and _is_odd(found, lone)
        for guess in guesses
    ]
    fits = fit_all([_with_more(own, lone.problem, guess) for _, own, lone, guess in tries], tuning)
    best: list[Shoulder | None] = [None] * len(asked)
    for (number, _, lone, guess), fit in zip(tries, fits, strict=True):
        parts = sorted((0, *range(-len(guess), 0)), key=fit.apexes_s.__getitem__)
        if (
            _BETTER * fit.scatter < lone.scatter
            and lone.scatter**2 - fit.scatter**2 > beyond_shape**2
            and all(fit.areas[n] > _SURE * fit.errors[n] for n in parts)
            and ((rival := best[number]) is None or fit.scatter < rival.fit.scatter)
        ):
            apexes_s, areas = [fit.apexes_s[n] for n in parts], [fit.areas[n] for n in parts]
            is_apart = bool(np.diff(apexes_s).min() >= _APART[fit.problem.is_usual] * fit.width_s)
            is_good = fit.misfit * fit.areas[0] < _GOOD * min(*areas, 0.3 * max(areas))
            best[number] = Shoulder(fit, apexes_s, areas, is_apart and is_good)
    return best


def ratio_change(own: FoundPeak, shoulder: Shoulder) -> float | None:
    """How far the ion ratios of a peak and its shoulder differ. None if no ion can show that."""
    clear = [i for i in own.evidence.integrals[1:] if i and i.signal_to_noise >= _CLEAR]
    times, step_s = own.peak.integral.times, own.peak.stretch.step_s
    parts = shoulder.fit.at(times)[1][[0, -1]]

    def change(integral: Integral, skew_s: float) -> float:
        signal = np.interp(times + skew_s, integral.times, integral.net)
        ratios = np.linalg.lstsq(parts.T, signal)[0]
        return float(np.ptp(ratios) / max(ratios.max(), 1e-300))

    # Each ion is read at its own moment of a scan.
    skews_s = np.linspace(-step_s, step_s, 9).tolist()
    return max((min(change(i, skew_s) for skew_s in skews_s) for i in clear), default=None)


def _shows_its_shape(found: FoundPeak) -> bool:
    peak = found.peak
    is_strong = peak.integral.signal_to_noise >= _LEAST_SIGNAL_TO_NOISE
    return is_strong and peak.width_s >= _LEAST_SCANS * peak.stretch.step_s


def _is_odd(found: FoundPeak, lone: PeakFit) -> bool:
    """Says whether a peak fits worse than the compound's own shape explains.

    What the fit leaves of the standards' peaks too is that shape.
    """
    usual = found.window.usual
    return not (usual and lone.misfit < _BETTER * usual.misfit)


def _with_more(found: FoundPeak, lone: Problem, guess: Guess) -> Problem:
    peak = found.peak
    # The peak's own width and tail are those of all its parts together.
    width_s = min(peak.width_s, max(0.6 * peak.width_s, min(map(abs, guess))))
    more_s = [peak.apex_s + gap_s for gap_s in guess]
    return replace(
        lone,
        start_s=min(lone.start_s, min(more_s) - width_s),
        end_s=max(lone.end_s, max(more_s) + width_s),
        apexes_s=(*lone.apexes_s, *more_s),
        are_alike=(*lone.are_alike, *(True for _ in more_s)),
        form=lone.form if lone.is_usual else Form.like(width_s, 1.3),
    )
