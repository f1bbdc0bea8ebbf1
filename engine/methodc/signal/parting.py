"""Sets up the fit of a peak among its neighbours, and gives the peak its fitted share of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from methodc.signal.baseline import Baseline, BaselinePoint
from methodc.signal.fit import PeakFit, Problem, own_share
from methodc.signal.form import Form
from methodc.signal.integrate import trapezoid_weights
from methodc.signal.peak import Parts, Peak
from methodc.signal.shape import tailing

_TOUCHES = 0.02  # of the height, at the valley
_EACH_SIDE = 2  # neighbours that are fitted
_FURTHEST = 10  # widths, for a neighbour that shares a valley

Neighbour = tuple[float, bool]  # its apex, and whether it is a target


class _Side(NamedTuple):
    """What is fitted on one side of a peak. Distances are in seconds from its apex."""

    far_s: float
    known_s: float  # as far as the peak and the targets beside it go
    neighbours: list[Neighbour]
    is_drawn: bool = False  # what lies under the peak is taken as the baseline was drawn


def problem_for(peak: Peak, neighbours: Sequence[Neighbour], usual: Form | None) -> Problem:
    """Sets up the fit of a peak over its reach, with the nearest neighbours in or beside that."""
    apex_s, main = peak.apex_s, peak.integral
    front, back = (_side(peak, neighbours, side) for side in (-1, 1))
    fitted = [(apex_s - gap_s, is_target) for gap_s, is_target in front.neighbours]
    fitted += [(apex_s + gap_s, is_target) for gap_s, is_target in back.neighbours]
    under = None
    if front.is_drawn or back.is_drawn or (peak.bounds.decay and not fitted):
        first, last = (
            BaselinePoint(main.times.item(n), main.baseline.item(n), 0.0) for n in (0, -1)
        )
        under = Baseline(first, last, peak.bounds.decay)
    level, is_fused = float(main.baseline.min()), bool(peak.valley) and under is None
    # In a crowd the baseline is under all the valleys, and the peak is taller than it looks.
    depth = max(level - peak.floor, 0.0) if is_fused else 0.0
    is_level = np.ptp(main.baseline) < 0.02 * main.height + depth
    return Problem(
        peak.stretch,
        apex_s - front.far_s,
        apex_s + back.far_s,
        (apex_s, *(at_s for at_s, _ in fitted)),
        (True, *(is_target for _, is_target in fitted)),
        usual or Form.like(peak.width_s, tailing(main)),
        usual is not None,
        level - depth,
        max(main.height + depth, peak.stretch.noise.sigma),
        (apex_s - front.known_s, apex_s + back.known_s),
        under,
        is_floor=bool(fitted and is_fused and is_level),
    )


def _side(peak: Peak, neighbours: Sequence[Neighbour], side: int) -> _Side:
    """Decides what is fitted on one side of a peak: the front for -1, and the back for 1."""
    main, width_s = peak.integral, peak.width_s
    bound_s = peak.bounds.end_s if side > 0 else peak.bounds.start_s
    own_s = side * (bound_s - peak.apex_s)
    reach_s = peak.reach_s[side > 0] if peak.reach_s else own_s
    gaps = ((side * (at_s - peak.apex_s), is_target) for at_s, is_target in neighbours)
    near, far_s = sorted(each for each in gaps if each[0] > 0), reach_s + width_s
    left = np.interp(bound_s, peak.stretch.times, peak.stretch.values)
    left -= min(peak.floor, main.baseline.min())
    is_fused = bool(peak.valley) and own_s < reach_s and left > _TOUCHES * main.height
    if not (near and near[0][1]):
        if peak.skimmed and side * (main.baseline[-1] - main.baseline[0]) > 0:
            return _Side(own_s, own_s, [], is_drawn=True)  # a stranger's tail is of no known shape
        if near and not is_fused:  # a stranger that it does not touch is left out
            return _Side(min(far_s, max(own_s, near[0][0] - 2 * width_s)), own_s, [])
    for number, (gap_s, is_target) in enumerate(near[:_EACH_SIDE]):
        if gap_s > (_FURTHEST * width_s if is_fused and not number else far_s + 1.5 * width_s):
            return _Side(far_s, own_s, near[:number])
        far_s = max(far_s, gap_s + (0 if number else 1.5 * width_s))
        own_s = gap_s + width_s if is_target else own_s
    if len(near) > _EACH_SIDE:  # stop short of the next
        last_s, next_s = near[_EACH_SIDE - 1][0], near[_EACH_SIDE][0]
        far_s = min(far_s, max(last_s - width_s / 4, next_s - 2 * width_s))
    return _Side(far_s, own_s, near[:_EACH_SIDE])


def parted(peak: Peak, fit: PeakFit, weight: float) -> Peak:
    """Gives the peak with an area that is `weight` of the way from its own to its fitted share.

    Each scan is shared out as the fitted peaks share it. The baseline becomes a curve, which has
    all the rest of the signal under it. The bounds stay at the valleys.
    """
    stretch, main, problem = peak.stretch, peak.integral, fit.problem
    scans = stretch.times[stretch.index(problem.start_s) : stretch.index(problem.end_s) + 1]
    line, parts = fit.at(scans)
    own = (parts[0] >= 0.001 * parts[0].max()).nonzero()[0]
    # Close points on both sides of each bound keep its perpendicular upright.
    edges = main.times[[0, -1]] + np.array([-1e-3, 1e-3]) * stretch.step_s
    times = np.union1d(scans[max(own[0] - 1, 0) : own[-1] + 2], np.append(main.times, edges))
    values = np.interp(times, stretch.times, stretch.values)
    left = np.interp(scans, stretch.times, stretch.values) - line - parts.sum(axis=0)
    share = np.interp(times, scans, parts[0] + left * own_share(parts, parts[0].max()), 0, 0)
    net = weight * share + (1 - weight) * np.interp(times, main.times, main.net, 0, 0)
    integral = replace(
        main,
        area=float(trapezoid_weights(times) @ net),
        height=float(net.max()),
        apex_s=main.apex_s + weight * (fit.apexes_s[0] - main.apex_s),
        times=times,
        baseline=values - net,
        net=net,
    )
    width_s = peak.width_s + weight * (fit.width_s - peak.width_s)
    skimmed = peak.skimmed and weight < 0.5
    return replace(
        peak, integral=integral, width_s=width_s, skimmed=skimmed, parts=Parts(scans, parts)
    )
