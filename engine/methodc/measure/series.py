"""Traces cut down for the report."""

from collections.abc import Iterable, Mapping

import numpy as np

from methodc.readers.run import Floats
from methodc.results.measurement import Series
from methodc.signal.quick import all_of, any_of
from methodc.signal.trace import Trace

MAX_POINTS = 150
# Only whole powers of ten are exact, so a value is scaled by one of them in either direction.
_LEAST_DECADE = -18
_DECIMALS = 4.0 - np.arange(_LEAST_DECADE, 309)
_UP, _DOWN = 10 ** np.maximum(_DECIMALS, 0), 10 ** np.maximum(-_DECIMALS, 0)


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
        if any_of(np.isfinite(trace.values[part])):
            series.append(thinned(name, trace.times[part], trace.values[part]))
    return series


def thinned(name: str, times: Floats, values: Floats, limit: int = MAX_POINTS) -> Series:
    """Thins a trace to about `limit` points, and rounds them for the report.

    It keeps the highest and lowest point of each group of scans, so that no apex is lost.
    """
    if len(times) > limit:
        size = -(-len(times) // (limit // 2))
        rows = np.append(values, np.full(-len(values) % size, values[-1])).reshape(-1, size)
        starts = np.arange(len(rows)) * size
        highest = np.where(np.isnan(rows), -np.inf, rows).argmax(axis=1)
        kept = np.union1d(starts + highest, starts + rows.argmin(axis=1))
        times, values = times[kept], values[kept]
    acquired = np.isfinite(values)
    is_whole = all_of(acquired)
    rounded: list[float | None]
    rounded = _five_digits(values if is_whole else np.where(acquired, values, 0.0)).tolist()
    for missing in () if is_whole else np.flatnonzero(~acquired).tolist():
        rounded[missing] = None
    return Series(name, times.round(3).tolist(), rounded)


def _five_digits(values: Floats) -> Floats:
    decade = np.floor(np.log10(np.maximum(np.abs(values), 1e-18)))
    row = (decade - _LEAST_DECADE).astype(np.intp)
    up, down = _UP.take(row, mode="clip"), _DOWN.take(row, mode="clip")
    return np.asarray(np.rint(values * up / down) * down / up)
