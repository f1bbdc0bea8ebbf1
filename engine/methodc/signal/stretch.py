"""Unbroken pieces of a trace, and the single scans in them that cannot be chromatography."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.lost import lost_scans
from methodc.signal.noise import Noise, estimate_noise, roughness
from methodc.signal.quick import all_of, any_of, highest, lowest, median
from methodc.signal.trace import Trace

CONTEXT_SCANS = 160  # each side of a span: room for tails, neighbours and noise
_RISE = np.array([1, -4, 6, -4, 1]) / 6  # of a scan over the cubic through its neighbours
_AROUND = np.array([-3, -2, -1, 1, 2, 3])
# Both sums are zero for a parabola through those six neighbours.
_EVEN_BEND, _ODD_BEND = np.array([[3.0, -8, 5, 5, -8, 3], [1, -4, 5, -5, 4, -1]])
_GAP = 3.5  # times the neighbouring scan intervals


@dataclass(frozen=True, slots=True)
class Stretch:
    """Consecutive acquired scans. `values` are raw, but for bridged spikes and lost scans."""

    times: Floats
    values: Floats
    noise: Noise
    spikes_s: Floats
    lost_s: Floats
    ceiling: float | None = None
    starts_acquisition: bool = True  # False where the trace goes on beyond this piece
    ends_acquisition: bool = True

    @property
    def step_s(self) -> float:
        return (self.times.item(-1) - self.times.item(0)) / (len(self.times) - 1)

    def index(self, time_s: float) -> int:
        """The nearest scan."""
        times = self.times
        after = int(times.searchsorted(time_s))
        if after == len(times):
            return after - 1
        earlier = after > 0 and time_s - times.item(after - 1) < times.item(after) - time_s
        return after - 1 if earlier else after

    def lost_between(self, start_s: float, end_s: float) -> Floats:
        return np.asarray(self.lost_s[(self.lost_s > start_s) & (self.lost_s < end_s)])

    def covers(self, start_s: float, end_s: float) -> bool:
        """Whether the span was acquired, to within one scan at each end."""
        time = self.times.item
        return bool(2 * time(0) - time(1) <= start_s and end_s <= 2 * time(-1) - time(-2))


def stretches(
    trace: Trace, start_s: float, end_s: float, context: int = CONTEXT_SCANS
) -> list[Stretch]:
    """The pieces of three scans or more that overlap a span, with `context` scans around it."""
    first = max(int(trace.times.searchsorted(start_s)) - context, 0)
    stop = int(trace.times.searchsorted(end_s, "right")) + context
    times, values = trace.times[first:stop], trace.values[first:stop]
    acquired = np.isfinite(values)
    if not all_of(acquired):
        times, values = times[acquired], values[acquired]
    if len(times) < 3:
        return []
    values = np.ascontiguousarray(values, dtype=np.float64)
    pieces = []
    for a, b in pairwise([0, *_after_gaps(times), len(times)]):
        if b - a < 3 or times[a] > end_s or times[b - 1] < start_s:
            continue
        noise = estimate_noise(values[a:b])
        lost = lost_scans(values[a:b], noise)
        whole = _bridged(values[a:b], lost)
        noise = estimate_noise(whole) if len(lost) else noise
        if noise.smooth:
            noise = _quieter_further_out(trace, first, stop, noise)
        reach = context // 3
        near = times[a:b].searchsorted((start_s, end_s)).tolist()
        noise = _louder_nearby(whole, max(near[0] - reach, 0), near[1] + reach, noise)
        spikes = _spikes(whole, noise)
        pieces.append(
            Stretch(
                times[a:b],
                _bridged(whole, spikes),
                noise,
                times[a:b][spikes],
                times[a:b][lost],
                trace.ceiling,
                starts_acquisition=a > 0 or first == 0 or not acquired[0],
                ends_acquisition=b < len(times) or stop >= len(trace.times) or not acquired[-1],
            )
        )
    return pieces


def stretch_at(trace: Trace, start_s: float, end_s: float) -> Stretch | None:
    """The piece that holds the whole span, if there is one."""
    return next((s for s in stretches(trace, start_s, end_s) if s.covers(start_s, end_s)), None)


def _bridged(values: Floats, scans: NDArray[np.intp]) -> Floats:
    """Gives the values with these scans put on straight lines between the others."""
    if not len(scans):
        return values
    bridged, kept = values.copy(), np.delete(np.arange(len(values)), scans)
    bridged[scans] = np.interp(scans, kept, values[kept])
    return bridged


def _after_gaps(times: Floats) -> list[int]:
    """The scans that follow a pause."""
    steps = times[1:] - times[:-1]
    if highest(steps) <= _GAP * lowest(steps):
        return []
    padded = np.concatenate(([0.0], steps, [0.0]))
    return ((steps > _GAP * np.maximum(padded[2:], padded[:-2])).nonzero()[0] + 1).tolist()


def _quieter_further_out(trace: Trace, first: int, stop: int, noise: Noise) -> Noise:
    around = trace.values[max(first - 2 * CONTEXT_SCANS, 0) : stop + 2 * CONTEXT_SCANS]
    wider = estimate_noise(around[np.isfinite(around)])
    return wider if wider.sigma < noise.sigma / 2 else noise


def _louder_nearby(values: Floats, first: int, stop: int, noise: Noise) -> Noise:
    """Gives the noise from `first` to `stop` if it is louder on a raised background, else `noise`.

    Counting noise grows with the background, so on rising bleed the quiet side misleads.
    """
    near = values[first:stop]
    if len(near) < 80 or lowest(near) < 1.3 * lowest(values) + 10 * noise.sigma:
        return noise
    sigma = median(roughness(near))
    # Crowded peaks are rough too, but each scan of them is much like the next.
    if sigma > 1.3 * noise.sigma and not estimate_noise(near).smooth:
        return Noise(sigma, noise.threshold)
    return noise


def _spikes(values: Floats, noise: Noise) -> NDArray[np.intp]:
    """Scans far above a curve through their neighbours, when those lie on a smooth curve."""
    if len(values) < 7:
        return np.empty(0, np.intp)
    rise = np.correlate(values, _RISE)[1:-1]
    scans = (rise > 7 * noise.sigma).nonzero()[0] + 3
    if not len(scans):
        return scans
    rise, top, before = rise[scans - 3], values[scans], values[scans - 1]
    tall = rise > 0.25 * (top - lowest(values))
    # A quick way out for the top of an ordinary peak, which is neither sharp nor alone.
    if not any_of(tall | (top - before > 12 * np.abs(before - values[scans - 2]))):
        return scans[:0]
    around = values[scans[:, None] + _AROUND]
    bent = np.abs(around @ _EVEN_BEND) / 8 + np.abs(around @ _ODD_BEND) / 10
    inner = around[:, 1:5].copy()
    inner.sort()
    alone = top - inner[:, -1] > 12 * (inner[:, -1] - inner[:, 0])
    sharp = (rise > 8 * bent) & tall
    if not any_of(sharp | alone):
        return scans[:0]
    if any_of(sharp & ~alone):
        sharp &= rise > 10 * roughness(values)[scans]
    # A very narrow peak has flanks that steepen towards it. Under a spike they level off.
    outer, middle, nearest = around[:, ::5], around[:, 1::3], around[:, 2:4]
    steepens = nearest - middle > 5 * noise.sigma + 2 * np.abs(middle - outer)
    return np.asarray(scans[(alone | sharp) & ~(steepens[:, 0] & steepens[:, 1])])
