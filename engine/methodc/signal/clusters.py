"""From maxima to bounds: fused peaks share a baseline, and small ones on a tail are skimmed."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from methodc.signal.baseline import Bounds, TimeSpan
from methodc.signal.profile import Profile, Summit, find_feet, is_hump
from methodc.signal.quick import any_of, lowest
from methodc.signal.riders import Member, skim_bounds, take_riders
from methodc.signal.stretch import Stretch
from methodc.signal.trace import Floats


@dataclass(frozen=True, slots=True)
class Outline:
    bounds: Bounds
    apex: int
    valley: float | None  # the higher valley to a fused neighbour, over the two peaks' mean height
    skimmed: bool = False
    fitted_apex_s: float | None = None  # set where a fit has moved a bound off the valley
    split_bias: float = 0.0  # of the area, by a fit too rough to act on


def outline_peaks(
    stretch: Stretch,
    profile: Profile,
    summits: list[Summit],
    wanted: range,
    mode: Literal["drop", "valley"],
) -> list[Outline]:
    """Bounds for the summits numbered in `wanted`, and for those that share their baseline."""
    apexes = range(summits[wanted[0]].apex, summits[wanted[-1]].apex + 1)
    outlines = []
    for chain in _chains(profile, summits, wanted):
        for cluster in _split_at_baseline(stretch, profile, chain, apexes):
            outlines += _outline_cluster(stretch, profile, cluster, mode)
    return sorted(outlines, key=lambda outline: outline.apex)


def _chains(profile: Profile, summits: list[Summit], wanted: range) -> list[list[Member]]:
    furthest = 6 * profile.sigma  # between feet that touch

    def member(number: int) -> Member:
        return Member(summits[number], *find_feet(profile, summits[number]))

    def touch(one: Member, other: Member) -> bool:
        gap, valley = other.start - one.end, one.summit.right
        still_falling = min(valley - one.end, other.start - valley) <= profile.sigma
        near = gap <= (furthest if still_falling else 2 * profile.sigma)
        return near and is_hump(profile, one.summit) == is_hump(profile, other.summit)

    members = [member(number) for number in wanted]
    for number in range(wanted.start - 1, -1, -1):
        # A foot is never past the valley, so a far valley spares finding the neighbour's feet.
        if members[0].start - summits[number].right > furthest:
            break
        if not touch(earlier := member(number), members[0]):
            break
        members.insert(0, earlier)
    for number in range(wanted.stop, len(summits)):
        if summits[number].left - members[-1].end > furthest:
            break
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
    for chain in chains:
        _follow_tallest(profile, chain)
    return chains


def _follow_tallest(profile: Profile, chain: list[Member]) -> None:
    """A ripple on a long tail must not end the tail at its own foot."""
    if len(chain) > 1:
        tallest = max((member.summit.apex for member in chain), key=profile.level.__getitem__)
        whole = Summit(chain[0].summit.left, tallest, chain[-1].summit.right)
        start, end = find_feet(profile, whole)
        chain[0].start, chain[-1].end = min(chain[0].start, start), max(chain[-1].end, end)


def _open_ends(stretch: Stretch, profile: Profile, start: int, end: int) -> tuple[bool, bool]:
    """Whether the data stop, at each end, while the trace is still up on a peak."""
    values, margin = profile.values, max(1, round(profile.sigma / 2))
    step = values.item(end) - values.item(start)
    return (
        start <= margin and -step > 3 * profile.noise,
        end >= len(values) - 1 - margin and step > 3 * profile.noise,
    )


def _net(stretch: Stretch, profile: Profile, start: int, end: int) -> Floats:
    """The whole smoothed trace, less the chord between two scans."""
    values, times = profile.values, stretch.times
    if end == start or any(_open_ends(stretch, profile, start, end)):
        return np.asarray(values - min(values[start], values[end]))
    level, time_s = values.item(start), times.item(start)
    slope = (values.item(end) - level) / (times.item(end) - time_s)
    return values - level - slope * (times - time_s)


def _split_at_baseline(
    stretch: Stretch, profile: Profile, chain: list[Member], wanted: range
) -> list[list[Member]]:
    """Tighten a baseline until it cuts through the trace nowhere.

    Clusters with no apex among the `wanted` scans are left out.
    """
    first, last = chain[0], chain[-1]
    if last.summit.apex < wanted.start or first.summit.apex >= wanted.stop:
        return []
    for _ in range(4):
        net = _net(stretch, profile, first.start, last.end)
        if len(chain) > 1:
            split = min(range(1, len(chain)), key=lambda i: net[chain[i].start])
            if net[chain[split].start] < -2 * profile.noise:
                return [
                    *_split_at_baseline(stretch, profile, chain[:split], wanted),
                    *_split_at_baseline(stretch, profile, chain[split:], wanted),
                ]
        if not _tighten(first, last, net, 5 * profile.noise):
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
    length = max(math.ceil(5 * profile.sigma), 6)
    before = None if open_start else _anchor(stretch, profile, net, start, -length)
    after = None if open_end else _anchor(stretch, profile, net, end, length)
    cluster[0].start = 0 if open_start else start
    cluster[-1].end = len(times) - 1 if open_end else end
    parents = take_riders(profile, cluster, net)
    outlines = []
    for number, peak in enumerate(parents):
        riders = tuple(skim_bounds(stretch, profile, net, r, peak) for r in peak.riders)
        for rider, bounds in zip(peak.riders, riders, strict=True):
            valley = _valley(net, rider, peak)
            outlines.append(Outline(bounds, rider.summit.apex, valley, skimmed=True))
        start_s = _split_time(times, net, peak.start) if number else float(times[peak.start])
        end_s = float(times[peak.end]) if peak is parents[-1] else _split_time(times, net, peak.end)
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


def _split_time(times: Floats, net: Floats, valley: int) -> float:
    """The lowest scan, or midway to one about as low: with few scans, each holds much area."""
    lower, higher = sorted((valley - 1, valley + 1), key=lambda scan: net[scan])
    tied = net[lower] - net[valley] < (net[higher] - net[valley]) / 3
    return float(times[valley] + times[lower]) / 2 if tied else float(times[valley])


def _anchor(stretch: Stretch, profile: Profile, net: Floats, foot: int, length: int) -> TimeSpan:
    """The scans from a foot outwards, for as long as they stay on the baseline."""
    outward = (net[foot:] if length > 0 else net[foot::-1])[: abs(length) + 1]
    off = np.abs(outward - outward[0]) > 6 * profile.noise
    count = max(int(off.argmax()) // 2, 0) if any_of(off) else len(outward) - 1
    other = foot + count if length > 0 else foot - count
    return float(stretch.times[min(foot, other)]), float(stretch.times[max(foot, other)])


def _valley(net: Floats, one: Member, other: Member) -> float:
    left, right = sorted((one.summit.apex, other.summit.apex))
    mean_height = float(net[left] + net[right]) / 2
    return max(lowest(net[left : right + 1]), 0.0) / mean_height if mean_height > 0 else 0.0
