"""Traces cut down for the report."""

from collections.abc import Iterable, Mapping

import numpy as np

from methodc.results.measurement import Series
from methodc.signal.trace import Floats, Trace

MAX_POINTS = 150


def excerpts(
    names: Iterable[str], traces: Mapping[str, Trace], start_s: float, end_s: float
) -> list[Series]:
    """The named traces over a span and a margin."""
    margin = 0.25 * (end_s - start_s)
    series = []
    for name in names:
        if (trace := traces.get(name)) is None:
            continue
        first, stop = trace.times.searchsorted((start_s - margin, end_s + margin)).tolist()
        part = slice(max(first - 2, 0), stop + 2)
        if np.isfinite(trace.values[part]).any():
            series.append(thinned(name, trace.times[part], trace.values[part]))
    return series


def thinned(name: str, times: Floats, values: Floats, limit: int = MAX_POINTS) -> Series:
    """Keeps the highest and lowest point of each group of scans, so that no apex is lost."""
    if len(times) > limit:
        size = -(-len(times) // (limit // 2))
        rows = np.append(values, np.full(-len(values) % size, values[-1])).reshape(-1, size)
        starts = np.arange(len(rows)) * size
        highest = np.where(np.isnan(rows), -np.inf, rows).argmax(axis=1)
        kept = np.union1d(starts + highest, starts + rows.argmin(axis=1))
        times, values = times[kept], values[kept]
    acquired = np.isfinite(values)
    rounded: list[float | None] = _five_digits(np.where(acquired, values, 0.0)).tolist()
    for missing in np.flatnonzero(~acquired).tolist():
        rounded[missing] = None
    return Series(name, times.round(3).tolist(), rounded)


def _five_digits(values: Floats) -> Floats:
    decimals = 4 - np.floor(np.log10(np.maximum(np.abs(values), 1e-18)))
    # Only whole powers of ten are exact, so scale by one of them in either direction.
    up, down = 10 ** np.maximum(decimals, 0), 10 ** np.maximum(-decimals, 0)
    return np.asarray(np.rint(values * up / down) * down / up)
