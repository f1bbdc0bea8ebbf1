"""Unbroken pieces of a trace, and the single scans in them that cannot be chromatography."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from methodc.signal.noise import Noise, estimate_noise
from methodc.signal.trace import Floats, Trace

CONTEXT_SCANS = 160  # each side of a span: room for tails, neighbours and noise
_GAP = 3.5  # times the neighbouring scan intervals


@dataclass(frozen=True, slots=True)
class Stretch:
    """Consecutive acquired scans. `values` are raw, except that spikes are bridged."""

    times: Floats
    values: Floats
    noise: Noise
    spikes_s: Floats
    ceiling: float | None = None
    starts_acquisition: bool = True  # False where the trace goes on beyond this piece
    ends_acquisition: bool = True

    def index(self, time_s: float) -> int:
        """The nearest scan."""
        after = min(int(self.times.searchsorted(time_s)), len(self.times) - 1)
        earlier = after > 0 and time_s - self.times[after - 1] < self.times[after] - time_s
        return after - earlier

    def covers(self, start_s: float, end_s: float) -> bool:
        """Whether the span was acquired, to within one scan at each end."""
        times = self.times
        return bool(2 * times[0] - times[1] <= start_s and end_s <= 2 * times[-1] - times[-2])


def stretches(
    trace: Trace, start_s: float, end_s: float, context: int = CONTEXT_SCANS
) -> list[Stretch]:
    """The pieces of three scans or more that overlap a span, with `context` scans around it."""
    first = max(int(trace.times.searchsorted(start_s)) - context, 0)
    stop = int(trace.times.searchsorted(end_s, "right")) + context
    acquired = np.isfinite(trace.values[first:stop])
    times = trace.times[first:stop][acquired]
    values = np.asarray(trace.values[first:stop][acquired], dtype=np.float64)
    if len(times) < 3:
        return []
    steps = times[1:] - times[:-1]
    around = np.maximum(np.append(steps[1:], 0.0), np.append(0.0, steps[:-1]))
    edges = [0, *(np.flatnonzero(steps > _GAP * around) + 1).tolist(), len(times)]
    pieces = []
    for a, b in pairwise(edges):
        if b - a < 3 or times[a] > end_s or times[b - 1] < start_s:
            continue
        noise = estimate_noise(values[a:b])
        spikes = _spikes(values[a:b], noise)
        pieces.append(
            Stretch(
                times[a:b],
                bridge(values[a:b], spikes),
                noise,
                times[a:b][spikes],
                trace.ceiling,
                starts_acquisition=a > 0 or first == 0 or not acquired[0],
                ends_acquisition=b < len(times) or stop >= len(trace.times) or not acquired[-1],
            )
        )
    return pieces


def stretch_at(trace: Trace, start_s: float, end_s: float) -> Stretch | None:
    """The piece that holds the whole span, if there is one."""
    return next((s for s in stretches(trace, start_s, end_s) if s.covers(start_s, end_s)), None)


def dropouts(values: Floats, noise: Noise) -> NDArray[np.intp]:
    """Single scans that read zero between two strong ones."""
    strong = values > 20 * noise.sigma
    return np.flatnonzero((values[1:-1] == 0) & strong[:-2] & strong[2:]) + 1


def bridge(values: Floats, scans: NDArray[np.intp]) -> Floats:
    """Replace these scans by the mean of their neighbours."""
    if not len(scans):
        return values
    bridged = values.copy()
    bridged[scans] = (values[scans - 1] + values[scans + 1]) / 2
    return bridged


def _spikes(values: Floats, noise: Noise) -> NDArray[np.intp]:
    """Scans far above four neighbours that show no sign of a peak's flanks."""
    rise = values[2:-2] - np.maximum(values[1:-3], values[3:-1])
    scans = np.flatnonzero(rise > 5 * noise.sigma) + 2
    if not len(scans):
        return scans
    around = values[scans[:, None] + np.array([-2, -1, 1, 2])]
    return scans[rise[scans - 2] > 5 * (around.max(axis=1) - around.min(axis=1))]
