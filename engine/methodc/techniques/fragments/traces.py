"""Takes a fragment off a trace, scan by scan (Hart, Lyon and Tondeur)."""

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.interpolation import cubic_at
from methodc.signal.trace import Trace


def at_times(monitor: Trace, times: Floats) -> Floats:
    """Reads the monitor on another channel's clock, with NaN where it was not acquired.

    Channels are read in turn, so an end is held for under one scan.
    """
    known, values = monitor.times, monitor.values
    if np.array_equal(known, times):
        return values
    if len(known) < 4:
        return np.full(len(times), np.nan)
    found = cubic_at(times, known, values)
    found[(times <= 2 * known[0] - known[1]) | (times >= 2 * known[-1] - known[-2])] = np.nan
    return found


def subtract(trace: Trace, monitor: Trace, factor: float) -> Trace:
    """Takes `factor` times the monitor off a trace, scan by scan.

    Values below zero are kept: cutting them off would bias the baseline and hide its noise.
    """
    values = trace.values - factor * at_times(monitor, trace.times)
    return Trace(trace.times, values, None, trace.source, trace.refusal)


def covers(monitor: Trace, trace: Trace, start_s: float, end_s: float) -> bool:
    """Says whether the monitor has a value for every scan of the trace in this span."""
    needed = (trace.times >= start_s) & (trace.times <= end_s) & np.isfinite(trace.values)
    return bool(np.isfinite(at_times(monitor, trace.times[needed])).all())


def excess(trace: Trace, start_s: float, end_s: float) -> tuple[Floats, Floats]:
    """Gives the times in a span, and the signal there above the low level of its surroundings."""
    reach, acquired = 2 * (end_s - start_s), np.isfinite(trace.values)
    around = acquired & (trace.times >= start_s - reach) & (trace.times <= end_s + reach)
    inside = acquired & (trace.times >= start_s) & (trace.times <= end_s)
    floor = np.quantile(trace.values[around], 0.25) if inside.any() else 0.0
    return trace.times[inside], trace.values[inside] - floor


def area_between(trace: Trace, start_s: float, end_s: float) -> float:
    times, values = excess(trace, start_s, end_s)
    return max(float(np.trapezoid(values, times)), 0.0)


def is_clipped(monitor: Trace, start_s: float, end_s: float) -> bool:
    """Says whether the monitor is saturated in this span, which would understate the fragment."""
    values = monitor.values[(monitor.times >= start_s) & (monitor.times <= end_s)]
    top = np.fmax.reduce(values, initial=0.0)
    if monitor.ceiling is not None and top >= monitor.ceiling:
        return True
    # Small whole counts repeat by chance.
    is_flat = top > 1e4 and np.count_nonzero(values == top) >= 3
    return bool(is_flat and top > 2 * np.nanmin(monitor.values))
