"""Several peaks of one trace taken as one: their areas add, and what lies between them does not."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from methodc.signal.baseline import Bounds
from methodc.signal.integrate import Integral, integrate
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace


def join(peaks: Sequence[Peak], trace: Trace) -> Peak:
    """One peak with the area of all, and the apex of the tallest: the first of its `members`."""
    if len(peaks) == 1:
        return peaks[0]
    members = tuple(sorted(peaks, key=lambda peak: -peak.integral.height))
    parts = pieces(members)
    whole = added([integrate(peak.stretch, bounds) for peak, bounds in parts], trace)
    first, last = parts[0][1], parts[-1][1]
    return replace(
        members[0],
        bounds=Bounds(first.start_s, last.end_s, first.before, last.after),
        integral=replace(whole, apex_s=members[0].apex_s),
        valley=None,
        skimmed=any(peak.skimmed for peak in members),
        truncated=any(peak.truncated for peak in members),
        apex_cut=any(peak.apex_cut for peak in members),
        members=members,
    )


def fused_with(peak: Peak, others: Sequence[Peak]) -> list[Peak]:
    """Lists those of the others that touch the peak, directly or through one another."""
    chain, rest = [peak], list(others)
    for link in chain:
        touching = [other for other in rest if _touch(link, other)]
        rest = [other for other in rest if not _touch(link, other)]
        chain.extend(touching)
    return chain[1:]


def _touch(one: Peak, other: Peak) -> bool:
    a, b = one.bounds, other.bounds
    return a.start_s <= b.end_s and b.start_s <= a.end_s


def pieces(peaks: Sequence[Peak]) -> list[tuple[Peak, Bounds]]:
    """Lists peaks and their bounds in time order, merging those that touch on one baseline."""
    parts: list[tuple[Peak, Bounds]] = []
    for peak in sorted(peaks, key=lambda peak: peak.bounds.start_s):
        new = peak.bounds
        if parts and _share_a_drop(old := parts[-1][1], new):
            parts[-1] = peak, replace(old, end_s=max(old.end_s, new.end_s))
        else:
            parts.append((peak, new))
    return parts


def _share_a_drop(a: Bounds, b: Bounds) -> bool:
    return a.end_s >= b.start_s and (a.before, a.after) == (b.before, b.after)


def added(parts: Sequence[Integral], trace: Trace) -> Integral:
    """Adds several integrals of one trace into one.

    Between the parts the baseline is the trace itself, so that a chart shades nothing there.
    """
    pieces, reached = [], float(parts[0].times[0])
    for part in parts:
        gap = np.arange(
            trace.times.searchsorted(reached, "right"), trace.times.searchsorted(part.times[0])
        )
        gap = gap[np.isfinite(trace.values[gap])]
        pieces.append((trace.times[gap], trace.values[gap], np.zeros(len(gap))))
        pieces.append((part.times, part.baseline, part.net))
        reached = float(part.times[-1])
    times, baseline, net = (np.concatenate(column) for column in zip(*pieces, strict=True))
    times, once = np.unique(times, return_index=True)
    return replace(
        max(parts, key=lambda part: part.height),
        area=sum(part.area for part in parts),
        uncertainty=math.hypot(*(part.uncertainty for part in parts)),
        times=times,
        baseline=baseline[once],
        net=net[once],
    )
