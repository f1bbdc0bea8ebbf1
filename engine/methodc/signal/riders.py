"""Small peaks on the tail or the front of a large one.

`net` is the smoothed trace less the baseline that they share.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from methodc.signal.baseline import Bounds
from methodc.signal.profile import Profile, Summit
from methodc.signal.stretch import Stretch
from methodc.signal.trace import Floats

_RIDER_HEIGHT = 0.3  # of its neighbour's, at most
_RIDER_PEDESTAL = 0.3  # of the area that a drop would give it, at least, is the neighbour's


@dataclass(slots=True, eq=False)
class Member:
    """A peak in scans, while its bounds are worked out."""

    summit: Summit
    start: int
    end: int
    riders: list["Member"] = field(default_factory=list)


def take_riders(profile: Profile, cluster: list[Member], net: Floats) -> list[Member]:
    """Hand each rider's ground to the peak that it rides on, and return the other peaks."""
    parents = list(cluster)
    for parent in sorted(cluster, key=lambda member: -net[member.summit.apex]):
        for step in (1, -1):
            while parent in parents and 0 <= parents.index(parent) + step < len(parents):
                child = parents[parents.index(parent) + step]
                if child.riders or not _rides(profile, net, child, parent, step):
                    break
                parents.remove(child)
                parent.start = min(parent.start, child.start)
                parent.end = max(parent.end, child.end)
                parent.riders.append(child)
    return parents


def skim_bounds(
    stretch: Stretch, profile: Profile, net: Floats, rider: Member, parent: Member
) -> Bounds:
    """The exponential that touches the parent's tail on both sides of the rider."""
    apex, reach = rider.summit.apex, math.ceil(6 * profile.sigma)
    start, end = max(rider.start, apex - reach), min(rider.end, apex + reach)
    # On a falling tail the rider begins before the valley, unless another rider is there.
    lead = round(1.5 * profile.sigma)
    if not any(other.end == rider.start for other in parent.riders) and parent.summit.apex < apex:
        start = max(start - lead, apex - reach, parent.summit.apex + lead)
    if not any(other.start == rider.end for other in parent.riders) and parent.summit.apex > apex:
        end = min(end + lead, apex + reach, parent.summit.apex - lead)
    times = stretch.times
    if not 0 < apex < len(times) - 1:
        return Bounds.between(float(times[apex]), float(times[apex]))
    start, end = min(start, apex - 1), max(end, apex + 1)
    # An exponential is straight in logarithms. The offset keeps the far end out of the noise.
    offset = 3 * profile.noise + 0.02 * max(float(net[apex]), 0.0)
    logs = np.log(np.maximum(net, 0) + offset)
    decay = 0.0
    for _ in range(5):
        decay = float((logs[start] - logs[end]) / (times[end] - times[start]))
        tilted = logs + decay * (times - times[start])
        touching = (
            start + int(tilted[start:apex].argmin()),
            end - int(tilted[end:apex:-1].argmin()),
        )
        if touching == (start, end):
            break
        start, end = touching
    return Bounds.between(float(times[start]), float(times[end]), decay)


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
    # The valley holds the child's front as well as the parent's tail.
    tail = min(float(net[valley]), near * math.exp(-lag / decay))
    pedestal = tail * min(decay, length)
    return pedestal > _RIDER_PEDESTAL * float(net[child.start : child.end + 1].sum())
