"""A perpendicular at the valley hands one peak's tail to the next. This moves it to be fair."""

from dataclasses import replace

import numpy as np

from methodc.signal.clusters import Outline
from methodc.signal.integrate import integrate
from methodc.signal.overlap import fit_peaks
from methodc.signal.stretch import Stretch

_FUSED = 0.05  # valley over mean height: under it, little area crosses the perpendicular
_UNFAIR = 0.04  # of a peak's area: for less, the customary split at the valley stands
_STRONG = 20  # S/N: under this, noise hides the tail
_ROUGHLY = 0.015  # of the height: a fit that misses by this is enough for a warning
_MOST_PEAKS = 4


def fair_drops(
    stretch: Stretch, outlines: list[Outline], sigma_s: float, wanted: range
) -> list[Outline]:
    """Only groups with an apex among the `wanted` scans are looked at."""
    groups: list[list[Outline]] = []
    for outline in outlines:
        if groups and _share_a_drop(groups[-1][-1], outline):
            groups[-1].append(outline)
        else:
            groups.append([outline])
    for group in groups:
        if 1 < len(group) <= _MOST_PEAKS and any(outline.apex in wanted for outline in group):
            group[:] = _moved(stretch, group, sigma_s)
    return [outline for group in groups for outline in group]


def _share_a_drop(one: Outline, other: Outline) -> bool:
    a, b = one.bounds, other.bounds
    return (
        (a.end_s, a.before, a.after) == (b.start_s, b.before, b.after)
        and not (a.riders or b.riders)
        and min(one.valley or 0, other.valley or 0) > _FUSED
    )


def _moved(stretch: Stretch, group: list[Outline], sigma_s: float) -> list[Outline]:
    bounds = replace(group[0].bounds, end_s=group[-1].bounds.end_s)
    whole = integrate(stretch, bounds)
    if whole.signal_to_noise < _STRONG or len(whole.net) < 8 * len(group):
        return group
    fit = fit_peaks(whole.times, whole.net, [stretch.times[o.apex] for o in group], sigma_s)
    drops = fit.drops_s() if fit.is_good(stretch.noise.sigma, _ROUGHLY) else None
    if drops is None:
        return group
    at_valleys = np.array([integrate(stretch, outline.bounds).area for outline in group])
    biases = at_valleys / (fit.shares * whole.area) - 1
    if np.abs(biases).max() < _UNFAIR:
        return group
    # A valley is a fact and a shape is a model, so custom yields only if just noise is left.
    if not fit.is_good(stretch.noise.sigma, shape_error=0):
        return [replace(o, split_bias=b) for o, b in zip(group, biases.tolist(), strict=True)]
    edges = [bounds.start_s, *drops, bounds.end_s]
    return [
        replace(outline, bounds=replace(bounds, start_s=start, end_s=end), fitted_apex_s=apex)
        for outline, start, end, apex in zip(group, edges, edges[1:], fit.apexes_s, strict=False)
    ]
