"""From maxima to bounds: fused peaks share a baseline, and small ones on a tail are skimmed."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from methodc.signal.baseline import Bounds, TimeSpan
from methodc.signal.profile import Profile, Summit, find_feet
from methodc.signal.stretch import Stretch
from methodc.signal.trace import Floats

_RIDER_HEIGHT = 0.3  # of its neighbour's, at most
_RIDER_PEDESTAL = 0.25  # of the area that a drop would give it, at least, is the neighbour's


@dataclass(slots=True, eq=False)
class Member:
    """A peak in scans, while its bounds are worked out."""

    summit: Summit
    start: int
    end: int
    riders: list["Member"] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Outline:
    bounds: Bounds
    apex: int
    valley: float | None  # the higher valley to a fused neighbour, over the two peaks' mean height
    skimmed: bool = False


def outline_peaks(
    stretch: Stretch,
    profile: Profile,
    summits: list[Summit],
    wanted: range,
    mode: Literal["drop", "valley"],
) -> list[Outline]:
    """Bounds for the summits numbered in `wanted`, and for those fused to them."""
    outlines = []
    for chain in _chains(profile, summits, wanted):
        for cluster in _split_at_baseline(stretch, profile, chain):
            outlines += _outline_cluster(stretch, profile, cluster, mode)
    return sorted(outlines, key=lambda outline: outline.apex)


def _chains(profile: Profile, summits: list[Summit], wanted: range) -> list[list[Member]]:
    def member(number: int) -> Member:
        return Member(summits[number], *find_feet(profile, summits[number]))

    def touch(one: Member, other: Member) -> bool:
        return other.start - one.end <= 2 * profile.sigma

    members = [member(number) for number in wanted]
    for number in range(wanted.start - 1, -1, -1):
        if not touch(earlier := member(number), members[0]):
            break
        members.insert(0, earlier)
    for number in range(wanted.stop, len(summits)):
        if not touch(members[-1], later := member(number)):
            break
        members.append(later)
    chains = [members[:1]]
    for current in members[1:]:
        previous = chains[-1][-1]
        if touch(previous, current):
            previous.end = current.start = current.summit.left
            chains[-1].append(current)
        else:
            chains.append([current])
    return chains


def _open_ends(stretch: Stretch, profile: Profile, start: int, end: int) -> tuple[bool, bool]:
    """Whether the data stop, at each end, while the trace is still up on a peak."""
    values, margin = profile.values, max(1, round(profile.sigma / 2))
    step = float(values[end] - values[start])
    return (
        start <= margin and -step > 3 * profile.noise,
        end >= len(values) - 1 - margin and step > 3 * profile.noise,
    )


def _net(stretch: Stretch, profile: Profile, start: int, end: int) -> Floats:
    """The whole smoothed trace, less the chord between two scans."""
    values, times = profile.values, stretch.times
    if end == start or any(_open_ends(stretch, profile, start, end)):
        return np.asarray(values - min(values[start], values[end]))
    slope = (values[end] - values[start]) / (times[end] - times[start])
    return np.asarray(values - values[start] - slope * (times - times[start]))


def _split_at_baseline(
    stretch: Stretch, profile: Profile, chain: list[Member]
) -> list[list[Member]]:
    """Tighten a baseline until it cuts through the trace nowhere."""
    first, last = chain[0], chain[-1]
    for _ in range(4):
        net = _net(stretch, profile, first.start, last.end)
        if len(chain) > 1:
            split = min(range(1, len(chain)), key=lambda i: net[chain[i].start])
            if net[chain[split].start] < -2 * profile.noise:
                return [
                    *_split_at_baseline(stretch, profile, chain[:split]),
                    *_split_at_baseline(stretch, profile, chain[split:]),
                ]
        if not _tighten(first, last, net, 3 * profile.noise):
            break
    return [chain]


def _tighten(first: Member, last: Member, net: Floats, tolerance: float) -> bool:
    start = first.start + int(net[first.start : first.summit.apex + 1].argmin())
    end = last.summit.apex + int(net[last.summit.apex : last.end + 1].argmin())
    moved = False
    if net[start] < -tolerance and start != first.start:
        first.start, moved = start, True
    if net[end] < -tolerance and end != last.end:
        last.end, moved = end, True
    return moved


def _outline_cluster(
    stretch: Stretch, profile: Profile, cluster: list[Member], mode: Literal["drop", "valley"]
) -> list[Outline]:
    times = stretch.times
    start, end = cluster[0].start, cluster[-1].end
    net = _net(stretch, profile, start, end)
    open_start, open_end = _open_ends(stretch, profile, start, end)
    length = max(math.ceil(3 * profile.sigma), 4)
    before = None if open_start else _anchor(stretch, profile, net, start, -length)
    after = None if open_end else _anchor(stretch, profile, net, end, length)
    cluster[0].start = 0 if open_start else start
    cluster[-1].end = len(times) - 1 if open_end else end
    parents = _skim(stretch, profile, cluster, net)
    outlines = []
    for number, peak in enumerate(parents):
        riders = tuple((float(times[r.start]), float(times[r.end])) for r in peak.riders)
        for rider, span in zip(peak.riders, riders, strict=True):
            valley = _valley(net, rider, peak)
            outlines.append(Outline(Bounds.between(*span), rider.summit.apex, valley, skimmed=True))
        start_s, end_s = float(times[peak.start]), float(times[peak.end])
        bounds = Bounds(
            start_s,
            end_s,
            (start_s, start_s) if mode == "valley" and number > 0 else before,
            (end_s, end_s) if mode == "valley" and peak is not parents[-1] else after,
            riders,
        )
        neighbours = parents[max(number - 1, 0) : number] + parents[number + 1 : number + 2]
        valleys = [_valley(net, peak, neighbour) for neighbour in neighbours]
        outlines.append(Outline(bounds, peak.summit.apex, max(valleys, default=None)))
    return outlines


def _anchor(stretch: Stretch, profile: Profile, net: Floats, foot: int, length: int) -> TimeSpan:
    """The scans from a foot outwards, for as long as they stay on the baseline."""
    outward = (net[foot:] if length > 0 else net[foot::-1])[: abs(length) + 1]
    off = np.abs(outward - outward[0]) > 4 * profile.noise
    count = max(int(off.argmax()) // 2, 0) if off.any() else len(outward) - 1
    other = foot + count if length > 0 else foot - count
    return float(stretch.times[min(foot, other)]), float(stretch.times[max(foot, other)])


def _valley(net: Floats, one: Member, other: Member) -> float:
    left, right = sorted((one.summit.apex, other.summit.apex))
    mean_height = float(net[left] + net[right]) / 2
    return max(float(net[left : right + 1].min()), 0.0) / mean_height if mean_height > 0 else 0.0


def _skim(stretch: Stretch, profile: Profile, cluster: list[Member], net: Floats) -> list[Member]:
    """Hand each rider's ground to the peak that it rides on, and return the other peaks."""
    parents = list(cluster)
    for parent in sorted(cluster, key=lambda member: -net[member.summit.apex]):
        for step in (1, -1):
            while parent in parents and 0 <= parents.index(parent) + step < len(parents):
                child = parents[parents.index(parent) + step]
                if child.riders or not _rides(profile, net, child, parent, step):
                    break
                parents.remove(child)
                parent.start, parent.end = (
                    min(parent.start, child.start),
                    max(parent.end, child.end),
                )
                parent.riders.append(child)
                reach = math.ceil(8 * profile.sigma)
                child.start = max(child.start, child.summit.apex - reach)
                child.end = min(child.end, child.summit.apex + reach)
                for _ in range(4):
                    chord = _net(stretch, profile, child.start, child.end)
                    if not _tighten(child, child, chord, 0.0):
                        break
    return parents


def _rides(profile: Profile, net: Floats, child: Member, parent: Member, step: int) -> bool:
    """Whether the parent's tail, carried on exponentially, is much of what lies under the child."""
    if net[child.summit.apex] > _RIDER_HEIGHT * net[parent.summit.apex]:
        return False
    valley = child.start if step > 0 else child.end
    lag = max(1, round(profile.sigma))
    if net[valley] <= 2 * profile.noise or abs(valley - parent.summit.apex) <= 2 * lag:
        return False
    near, far = float(net[valley - step * lag]), float(net[valley - 2 * step * lag])
    length = child.end - child.start
    decay = lag / math.log(far / near) if far > near > 0 else length
    pedestal = float(net[valley]) * min(decay, length)
    return pedestal > _RIDER_PEDESTAL * float(net[child.start : child.end + 1].sum())
