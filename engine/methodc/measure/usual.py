"""Learns from the calibration and check runs how each target's peak usually looks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget
from methodc.results.measurement import Measurement
from methodc.results.usual import Spread, UsualPeak
from methodc.signal.widths import CLEAN, NEIGHBOURS

Usual = Mapping[str, UsualPeak]  # by target
Runs = Sequence[Mapping[str, Measurement]]


def learn(method: Method, calibrators: Runs, checks: Runs, saved: Usual) -> Usual:
    """Learns each target's usual peak from the calibrators, the checks and a saved calibration.

    The calibration says what is usual, so that no number moves when a check is added. Checks widen
    the ranges, and stand in where there is no calibration. A saved one keeps its peaks' shapes, but
    takes their times from today's standards.
    """
    usual = dict(saved)
    targets = [target for target in method.targets if isinstance(target, PeakTarget)]
    for name in (target.name for target in targets):
        first, more = (
            [run[name] for run in runs if _is_clean(run[name])] for runs in (calibrators, checks)
        )
        if first or more:
            today = _of(first or more, more if first else [])
            usual[name] = (
                replace(saved[name], late_s=today.late_s) if name in saved and not first else today
            )
    seen = [(t.at.expected_s, usual[t.name]) for t in targets if t.name in usual]
    unseen = (target for target in targets if seen and target.name not in usual)
    return usual | {target.name: _like_others(target.at.expected_s, seen) for target in unseen}


def _like_others(at_s: float, seen: Sequence[tuple[float, UsualPeak]]) -> UsualPeak:
    """The shape of the nearest targets' middling peak, for one that no standard shows."""
    nearest = sorted(seen, key=lambda each: abs(each[0] - at_s))[:NEIGHBOURS]
    by_width = sorted((peak for _, peak in nearest), key=lambda peak: peak.width_s.usual)
    like = by_width[len(by_width) // 2]
    return UsualPeak(like.width_s, like.reach_s, like.form)


def _is_clean(found: Measurement) -> bool:
    shape = found.shape
    return bool(
        found.status == "detected"
        and (found.signal_to_noise or 0) >= CLEAN
        and shape
        and shape.reach_s
        and shape.width_s
        and not (shape.saturated or shape.truncated)
    )


def _of(clean: Sequence[Measurement], others: Sequence[Measurement]) -> UsualPeak:
    """Makes the usual peak from clean measurements. The `others` count only towards the ranges."""
    shapes = [found.shape for found in clean if found.shape]
    front, back = zip(*(shape.reach_s for shape in shapes if shape.reach_s), strict=True)
    # A form's numbers trade against each other, so one standard's is taken whole.
    fitted = sorted((shape for shape in shapes if shape.form), key=lambda shape: shape.width_s or 0)
    own, more = _figures(clean), _figures(others)
    spreads = {
        name: Spread(median(values), min(values + more[name]), max(values + more[name]))
        for name, values in own.items()
    }
    return UsualPeak(
        spreads.pop("width"),
        (median(front), median(back)),
        fitted[len(fitted) // 2].form if fitted else None,
        spreads.pop("late"),
        spreads,
        len(clean) + len(others),
        median(shape.misfit or 0.0 for shape in shapes),
    )


def _figures(clean: Sequence[Measurement]) -> defaultdict[str, list[float]]:
    """The widths, the times, and each confirming ion's ratios."""
    figures = defaultdict[str, list[float]](list)
    for found in clean:
        assert found.shape
        figures["width"].append(found.shape.width_s or 0.0)
        figures["late"].append(found.shape.late_s or 0.0)
        for ion in found.ions:
            if ion.ratio and (ion.signal_to_noise or 0) >= CLEAN:
                figures[ion.ion].append(ion.ratio)
    return figures
