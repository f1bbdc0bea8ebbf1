"""Several peaks of one trace taken as one: their areas add, and what lies between them does not."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from methodc.signal.baseline import Bounds
from methodc.signal.detect import Peak
from methodc.signal.integrate import Integral, integrate, integrate_trace
from methodc.signal.trace import Trace


def join(peaks: Sequence[Peak], trace: Trace) -> Peak:
    """The apex is that of the tallest, which is the first of the `members`."""
    if len(peaks) == 1:
        return peaks[0]
    members = tuple(sorted(peaks, key=lambda peak: -peak.integral.height))
    parts = _parts(members)
    whole = _added([integrate(peak.stretch, bounds) for peak, bounds in parts], trace)
    first, last = parts[0][1], parts[-1][1]
    riders = tuple(rider for _, bounds in parts for rider in bounds.riders)
    return Peak(
        Bounds(first.start_s, last.end_s, first.before, last.after, riders),
        replace(whole, apex_s=members[0].apex_s),
        members[0].stretch,
        skimmed=any(peak.skimmed for peak, _ in parts),
        truncated=any(peak.truncated for peak in members),
        apex_cut=any(peak.apex_cut for peak in members),
        members=members,
    )


def integrate_like(trace: Trace, peak: Peak) -> Integral | None:
    """Another trace over the same ground as a peak. None if it was not acquired there."""
    if not peak.members:
        return integrate_trace(trace, peak.bounds)
    parts = _parts(peak.members)
    found = [each for _, bounds in parts if (each := integrate_trace(trace, bounds))]
    tallest = integrate_trace(trace, peak.members[0].bounds)
    if tallest is None or len(found) < len(parts):
        return None
    return replace(_added(found, trace), apex_s=tallest.apex_s)


def fused_with(peak: Peak, others: Sequence[Peak]) -> list[Peak]:
    """Those of the others that touch it, directly or through one another."""
    chain, rest = [peak], list(others)
    for link in chain:
        touching = [other for other in rest if _touch(link, other)]
        rest = [other for other in rest if not _touch(link, other)]
        chain.extend(touching)
    return chain[1:]


def _touch(one: Peak, other: Peak) -> bool:
    a, b = one.bounds, other.bounds
    return a.start_s <= b.end_s and b.start_s <= a.end_s


def _parts(peaks: Sequence[Peak]) -> list[tuple[Peak, Bounds]]:
    """In order of time. Riders go back to their parent, and drops on one baseline are removed."""
    skims = {peak.bounds for peak in peaks if peak.skimmed}
    returned = {rider for peak in peaks for rider in peak.bounds.riders} & skims
    parts: list[tuple[Peak, Bounds]] = []
    for peak in sorted(peaks, key=lambda peak: peak.bounds.start_s):
        if peak.bounds in returned:
            continue
        new = replace(peak.bounds, riders=tuple(r for r in peak.bounds.riders if r not in skims))
        if parts and _share_a_drop(old := parts[-1][1], new):
            parts[-1] = peak, replace(old, end_s=new.end_s, riders=old.riders + new.riders)
        else:
            parts.append((peak, new))
    return parts


def _share_a_drop(a: Bounds, b: Bounds) -> bool:
    return (a.end_s, a.before, a.after) == (b.start_s, b.before, b.after)


def _added(parts: Sequence[Integral], trace: Trace) -> Integral:
    """Between the parts the baseline is the trace itself, so that a chart shades nothing there."""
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
