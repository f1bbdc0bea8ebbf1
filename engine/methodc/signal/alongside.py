"""A peak's other ions, integrated so that a pure compound keeps its ratios under any baseline."""

from dataclasses import replace

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.baseline import Bounds, read_baseline
from methodc.signal.integrate import (
    Integral,
    integrate,
    integrate_trace,
    level_instead,
    trapezoid_weights,
)
from methodc.signal.joined import added, pieces
from methodc.signal.peak import Parts, Peak
from methodc.signal.quick import lowest
from methodc.signal.stretch import Stretch, stretch_at
from methodc.signal.trace import Trace

_RAISED = 0.05  # of the height
_LEAST_CAP = 0.1  # of the area: with less above the line between its ends, a ratio is only noise


def integrate_like(trace: Trace, peak: Peak) -> Integral | None:
    """Integrates another trace over the same ground as a peak. None if not acquired there."""
    if peak.members:
        return _of_members(trace, peak)
    stretch = stretch_at(trace, peak.bounds.start_s, peak.bounds.end_s)
    if stretch is None:
        return None
    if peak.parts and stretch.covers(peak.parts.times[0], peak.parts.times[-1]):
        return _by_shapes(stretch, peak, peak.parts)
    main, (bounds, other) = peak.integral, _on_its_own_baseline(stretch, peak)
    times = np.clip(main.times, bounds.start_s, bounds.end_s)
    lost = read_baseline(peak.stretch, bounds).at(times) - main.baseline
    # Above a line that is read at the same places, both ions lose the same share of the compound.
    cap = main.area - float(trapezoid_weights(times) @ lost)
    if cap < _LEAST_CAP * main.area or cap == main.area or main.area <= 0:
        return other
    back = other.area / cap * np.interp(other.times, main.times, lost)
    return replace(
        other,
        area=other.area * main.area / cap,
        uncertainty=other.uncertainty * main.area / cap,
        height=float((other.net + back).max()),
        baseline=other.baseline - back,
        net=other.net + back,
    )


def _on_its_own_baseline(stretch: Stretch, peak: Peak) -> tuple[Bounds, Integral]:
    """Integrates another ion between a peak's bounds, and gives the bounds that it used.

    The baseline goes from foot to foot, unless one foot is up on a neighbour: of this ion, or of
    the main one.
    """
    main, bounds = peak.integral, peak.bounds
    raised = _RAISED * main.height + 3 * main.noise.sigma
    ends = np.interp((bounds.start_s, bounds.end_s), main.times, main.net) > raised
    has_own_feet = bounds.before and bounds.start_s <= bounds.before[1] + 2 * stretch.step_s
    if ends[0] != ends[1] and has_own_feet and bounds.after:
        lower = bounds.level_with(front=not ends[0])
        level = integrate(stretch, lower)
        if lowest(level.net) > -5 * stretch.noise.sigma - _RAISED * level.height:
            return lower, level
    sloped = integrate(stretch, bounds)
    return (not ends.any() and level_instead(stretch, bounds, sloped)) or (bounds, sloped)


def _by_shapes(stretch: Stretch, peak: Peak, parts: Parts) -> Integral:
    """Gives another ion's integral as the peak's own, scaled by the ratio of their heights.

    The heights come from fitting each ion with the same shapes and a line.
    """
    main, times, other = peak.integral, parts.times, integrate(stretch, peak.bounds)
    shapes = parts.shapes / parts.shapes[0].max()
    weights = 1 / (1 + shapes.sum(axis=0))
    design = np.vstack((shapes, np.ones(len(times)), (times - main.apex_s) / np.ptp(times)))
    reading: Floats = np.linalg.pinv((design * weights).T, rcond=1e-8)[0] * weights
    ours, theirs = (reading @ np.interp(times, s.times, s.values) for s in (peak.stretch, stretch))
    if ours <= 0:
        return other
    ratio, noise = float(theirs / ours), stretch.noise
    error = noise.sigma * float(np.sqrt(noise.memory * (reading @ reading)) / ours) * main.area
    net = ratio * main.net
    return replace(
        other,
        area=ratio * main.area,
        uncertainty=error,
        height=ratio * main.height,
        apex_s=main.apex_s,
        times=main.times,
        baseline=np.interp(main.times, stretch.times, stretch.values) - net,
        net=net,
    )


def _of_members(trace: Trace, peak: Peak) -> Integral | None:
    parts = pieces(peak.members)
    found = [each for _, bounds in parts if (each := integrate_trace(trace, bounds))]
    tallest = integrate_trace(trace, peak.members[0].bounds)
    if tallest is None or len(found) < len(parts):
        return None
    return replace(added(found, trace), apex_s=tallest.apex_s)
