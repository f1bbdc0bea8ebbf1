"""Holds each area against other estimates of it, and each peak against that in the standards."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.agreement import (
    AREAS_DISAGREE,
    UNUSUAL_RATIO,
    UNUSUAL_TIME,
    UNUSUAL_WIDTH,
)
from methodc.doubts.record import Doubt, DoubtKind
from methodc.measure.found_peak import FoundPeak
from methodc.results.usual import Spread
from methodc.signal.fit import PeakFit
from methodc.signal.integrate import integrate, trapezoid_weights
from methodc.signal.peak import Peak
from methodc.signal.plain import plain_area
from methodc.signal.shape import width_s
from methodc.signal.sheet import ramp
from methodc.signal.widths import CLEAN

# How much each disagreement counts. A fit is an estimate in its own right. A baseline from
# valley to valley is the highest that an analyst might draw, and the truth is seldom near it.
_OF_THE_FITS_ERROR, _OF_VALLEY = 1.5, 0.2
_OF_PLAIN = 0.7  # a plainer integrator stops at any wiggle
_LEVEL = 0.02  # of the height: it knows only level baselines
_HIGH_VALLEY = 0.4  # and cannot part close neighbours
_FLATTER = 0.7  # times the decay of a curved baseline: a tail is only roughly exponential


def second_opinion(found: FoundPeak) -> tuple[float, list[Doubt]]:
    """The relative uncertainty that noise does not explain, and the doubts on the peak."""
    fit, main, doubts = found.fit, found.peak.integral, list(_departures(found))
    if fit is None:
        return 0.0, doubts
    others = _other_estimates(found.peak, fit)
    terms = {name: abs(off) * weight for name, (off, weight) in others.items()}
    terms["unsure"] = _OF_THE_FITS_ERROR * fit.errors[0] / main.area
    spread, noise = min(math.hypot(*terms.values()), 1.0), main.uncertainty / main.area
    if _is_notable(AREAS_DISAGREE, spread - noise):
        worst = max(terms, key=terms.__getitem__)
        other = max(1 + others.get(worst, others["fit"])[0], 0.0)
        doubts.insert(0, AREAS_DISAGREE(case=worst, other=other, spread=spread - noise))
    return math.sqrt(max(spread**2 - noise**2, 0)), doubts


def _other_estimates(peak: Peak, fit: PeakFit) -> dict[str, tuple[float, float]]:
    """Gives other estimates of the area by name: each one's relative difference and its weight."""
    main = peak.integral
    others = {"fit": (fit.areas[0] / main.area - 1, 1.0)}
    # Where the fit accounts for all of the signal, it has settled the baseline.
    if (under := fit.problem.under) and not peak.parts:
        flatter = replace(under, decay=_FLATTER * under.decay)
        net = integrate(peak.stretch, peak.bounds, flatter).net
        weights = trapezoid_weights(main.times)
        others["curve"] = weights @ net.clip(0) / (weights @ main.net.clip(0)) - 1, 1.0
    elif not peak.parts and (unsettled := float(ramp(fit.scatter, 1, 2))):
        chord = integrate(peak.stretch, peak.bounds).area
        others["valley"] = chord / main.area - 1, unsettled * _OF_VALLEY
    is_plain = np.ptp(main.baseline) < _LEVEL * main.height and (peak.valley or 0) < _HIGH_VALLEY
    is_alone = not (peak.parts or any(fit.problem.are_alike[1:]))
    if is_plain and is_alone and main.signal_to_noise >= CLEAN:
        others["plain"] = plain_area(peak) / main.area - 1, _OF_PLAIN
    return others


def _departures(found: FoundPeak) -> Iterator[Doubt]:
    """Yields the doubts on a peak whose width, time or ratios are unlike those in the standards.

    Each departure is measured from the nearest standard, less what noise could make it.
    """
    window, peak, usual = found.window, found.peak, found.window.in_standards
    if usual is None or peak.members or peak.truncated:
        return
    chance = 2 / peak.integral.signal_to_noise
    own_s = peak.width_s if peak.parts else width_s(peak.integral)
    if own_s and peak.integral.signal_to_noise >= CLEAN / 2:
        nearest_s = _nearest(own_s, usual.width_s)
        # With few scans, a width depends on where they fall.
        factor = (max(own_s, nearest_s) - peak.stretch.step_s / 4) / min(own_s, nearest_s)
        if _is_notable(UNUSUAL_WIDTH, departure := factor - 1 - chance):
            yield UNUSUAL_WIDTH(width_s=own_s, usual_s=usual.width_s.usual, departure=departure)
    if usual.late_s and window.target.kind != "standard":  # a standard is there to show the drift
        late_s = peak.apex_s - window.target.at.expected_s - window.drift_s
        off_s = min(abs(t - _nearest(t, usual.late_s)) for t in (late_s, late_s - window.shift_s))
        if _is_notable(UNUSUAL_TIME, departure := off_s / usual.width_s.usual - chance):
            case = "late" if peak.apex_s > window.expected_s else "early"
            yield UNUSUAL_TIME(
                case=case, off_s=abs(peak.apex_s - window.expected_s), departure=departure
            )
    if found.evidence.confirmed:
        yield from _ratio_departure(found, usual.ratios)


def _ratio_departure(found: FoundPeak, usual: dict[str, Spread]) -> Iterator[Doubt]:
    """Yields a doubt if no confirming ion has its usual ratio.

    One that does vouches for the quantitation ion.
    """
    main, departures = found.peak.integral, []
    for ion, integral in zip(found.evidence.ions, found.evidence.integrals, strict=True):
        if integral and ion.ion in usual and ion.ratio is not None and ion.agrees is not None:
            nearest = _nearest(ion.ratio, usual[ion.ion])
            chance = 2 * math.hypot(integral.uncertainty, nearest * main.uncertainty) / main.area
            # What an instrument's threshold takes from a weak ion is no departure.
            lost = 2 * integral.noise.threshold / main.height * (ion.ratio < nearest)
            departures.append(
                ((abs(ion.ratio - nearest) - chance - lost) / nearest, ion.ion, ion.ratio)
            )
    if departures and _is_notable(UNUSUAL_RATIO, min(departures)[0]):
        departure, name, ratio = min(departures)
        yield UNUSUAL_RATIO(ion=name, ratio=ratio, usual=usual[name].usual, departure=departure)


def _nearest(value: float, standards: Spread) -> float:
    return min(max(value, standards.low), standards.high)


def _is_notable(kind: DoubtKind, value: float) -> bool:
    """Says whether a doubt is worth recording, which it is from half of its threshold.

    A method can then lower the threshold.
    """
    return kind.threshold is not None and value > kind.threshold.high / 2
