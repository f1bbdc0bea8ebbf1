"""Traces cut down for the report."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.results.measurement import Series
from methodc.signal.quick import all_of, any_of
from methodc.signal.trace import Trace

Scans = NDArray[np.intp]
MAX_POINTS = 150
_LEAST_SURROUNDINGS_S = 15
_POINTS_AROUND = 30  # on each side: enough to show that a peak is there
# Only whole powers of ten are exact, so a value is scaled by one of them in either direction.
_LEAST_DECADE = -18
_DECIMALS = 4.0 - np.arange(_LEAST_DECADE, 309)
_UP, _DOWN = 10 ** np.maximum(_DECIMALS, 0), 10 ** np.maximum(-_DECIMALS, 0)


def excerpts(
    names: Iterable[str],
    traces: Mapping[str, Trace],
    start_s: float,
    end_s: float,
    surroundings: bool = False,
) -> list[Series]:
    """The named traces over a span and a margin.

    With `surroundings` they go on, more thinly, to where a peak that was missed may be.
    """
    margin = 0.25 * (end_s - start_s)
    reach = max(end_s - start_s, _LEAST_SURROUNDINGS_S) if surroundings else 0
    edges = start_s - reach, start_s - margin, end_s + margin, end_s + reach
    sides: dict[int, tuple[Scans, Scans]] = {}  # chosen on the first ion, for all with its scans
    series = []
    for name in names:
        if (trace := traces.get(name)) is None:
            continue
        earliest, first, stop, latest = trace.times.searchsorted(edges).tolist()
        first, stop, values = max(first - 2, 0), stop + 2, trace.values
        if not any_of(np.isfinite(values[first:stop])):
            continue
        if id(trace.times) not in sides:
            sides[id(trace.times)] = (
                earliest + _kept(values[earliest:first], _POINTS_AROUND),
                stop + _kept(values[stop:latest], _POINTS_AROUND),
            )
        before, after = sides[id(trace.times)]
        scans = np.concatenate((before, first + _kept(values[first:stop], MAX_POINTS), after))
        series.append(_rounded(name, trace.times[scans], values[scans]))
    return series


def thinned(name: str, times: Floats, values: Floats, limit: int = MAX_POINTS) -> Series:
    """Thins a trace to about `limit` points, and rounds them for the report."""
    scans = _kept(values, limit)
    return _rounded(name, times[scans], values[scans])


def _kept(values: Floats, limit: int) -> Scans:
    """Picks the highest and the lowest of each group of scans, so that no apex is lost."""
    if len(values) <= limit:
        return np.arange(len(values))
    size = -(-len(values) // (limit // 2))
    rows = np.append(values, np.full(-len(values) % size, values[-1])).reshape(-1, size)
    starts = np.arange(len(rows)) * size
    highest = np.where(np.isnan(rows), -np.inf, rows).argmax(axis=1)
    return np.union1d(starts + highest, starts + rows.argmin(axis=1))


def _rounded(name: str, times: Floats, values: Floats) -> Series:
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
