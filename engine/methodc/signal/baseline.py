"""Where a peak begins and ends, and where its baseline is read, for use on any trace."""

import math
from dataclasses import dataclass, replace

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.stretch import Stretch

TimeSpan = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Bounds:
    """A peak's start and end, and the spans of time in which its baseline is read.

    The baseline is the line through the trace's mean in `before` and its mean in `after`. With one
    of them None, as where acquisition stops, it is level. Fused peaks share both.
    """

    start_s: float
    end_s: float
    before: TimeSpan | None
    after: TimeSpan | None
    decay: float = 0.0  # per second: bends the line into the exponential of a larger peak's tail

    @classmethod
    def between(cls, start_s: float, end_s: float) -> "Bounds":
        """Makes bounds whose baseline joins the trace at the start to the trace at the end."""
        return cls(start_s, end_s, (start_s, start_s), (end_s, end_s))

    def level_with(self, front: bool) -> "Bounds":
        """Gives the same bounds with a level baseline, read at the front or else at the back."""
        before, after = (self.before, None) if front else (None, self.after)
        return Bounds(self.start_s, self.end_s, before, after)


@dataclass(frozen=True, slots=True)
class BaselinePoint:
    time_s: float
    level: float
    uncertainty: float


@dataclass(frozen=True, slots=True)
class Baseline:
    first: BaselinePoint
    second: BaselinePoint  # the same as the first, for a level baseline
    decay: float = 0.0

    def at(self, times: Floats) -> Floats:
        return self.first.level + (self.second.level - self.first.level) * self._share(times)

    def uncertainty_at(self, time_s: float) -> float:
        share = self._share_at(time_s)
        return math.hypot((1 - share) * self.first.uncertainty, share * self.second.uncertainty)

    def levelled(self) -> "Baseline":
        """Gives a baseline level with the lower anchor, for when a peak stands on the higher."""
        lower = min(self.first, self.second, key=lambda anchor: anchor.level)
        return Baseline(lower, lower)

    def _share_at(self, time_s: float) -> float:
        if self.decay:
            return float(self._share(np.array(time_s)))
        length = self.second.time_s - self.first.time_s
        return (time_s - self.first.time_s) / length if length else 0.0

    def _share(self, times: Floats) -> Floats:
        length = self.second.time_s - self.first.time_s
        since = times - self.first.time_s
        if length and self.decay:
            return np.asarray(np.expm1(-self.decay * since) / np.expm1(-self.decay * length))
        return since / length if length else np.zeros(times.shape)


def read_baseline(stretch: Stretch, bounds: Bounds) -> Baseline:
    anchors = [_anchor(stretch, span) for span in (bounds.before, bounds.after) if span]
    if not anchors:
        anchors = [_anchor(stretch, (time, time)) for time in (bounds.start_s, bounds.end_s)]
        return Baseline(anchors[0], anchors[1]).levelled()
    return on_empty_ground(Baseline(anchors[0], anchors[-1], bounds.decay), stretch)


def on_empty_ground(baseline: Baseline, stretch: Stretch) -> Baseline:
    """Gives a baseline of zero where the trace is empty, and otherwise the same baseline.

    What flickers about the threshold there is the peak's foot.
    """
    low, high = sorted((baseline.first.level, baseline.second.level))
    if high < 1.5 * stretch.noise.threshold and (low == 0 or _mostly_zero(stretch.values)):
        zero = replace(baseline.levelled().first, level=0.0)
        return Baseline(zero, zero)
    return baseline


def _mostly_zero(values: Floats) -> bool:
    return bool(np.count_nonzero(values) < 0.3 * len(values))


def _anchor(stretch: Stretch, span: TimeSpan) -> BaselinePoint:
    if span[0] == span[1]:
        level = float(np.interp(span[0], stretch.times, stretch.values))
        return BaselinePoint(span[0], level, stretch.noise.sigma)
    first, stop = stretch.index(span[0]), stretch.index(span[1]) + 1
    count = stop - first
    return BaselinePoint(
        float(stretch.times[first:stop].sum()) / count,
        float(stretch.values[first:stop].sum()) / count,
        stretch.noise.of_mean(count),
    )
