"""A measurement's ion traces, with its window, bounds and baseline."""

import numpy as np

from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.results.measurement import Measurement, PeakShape, Series

_STYLES = 6
_HEADROOM = 1.6  # a taller neighbour is cut off here, so that the peak itself can be judged


def trace_styles(measured: Measurement) -> dict[str, str]:
    """The first trace has a style that no other takes."""
    return {
        trace.name: f"s{(n - 1) % (_STYLES - 1) + 1 if n else 0}"
        for n, trace in enumerate(measured.traces)
    }


def chromatogram(description: str, measured: Measurement) -> Chart | None:
    traces = [trace for trace in measured.traces if trace.times_s]
    if not traces:
        return None
    arrays = [(np.array(t.times_s) / 60, np.array(t.values, dtype=float)) for t in traces]
    times_s = [*(t.times_s[end] for t in traces for end in (0, -1)), *(measured.window_s or ())]
    x = Axis.around("Time, min", (time / 60 for time in times_s), margin=0)
    times, values = (np.concatenate(column) for column in zip(*arrays, strict=True))
    lowest, highest = np.fmin.reduce(values, initial=0), np.fmax.reduce(values, initial=0)
    if shape := measured.shape:
        inside = values[(times >= shape.start_s / 60) & (times <= shape.end_s / 60)]
        highest = min(highest, _HEADROOM * np.fmax.reduce(inside, initial=0) or highest)
    chart = Chart(description, x, Axis.around("Counts", (float(lowest), float(highest)), 0.04, 5))
    if measured.window_s:
        chart.band(measured.window_s[0] / 60, measured.window_s[1] / 60, "window")
    if shape:
        _integration(chart, traces[0], shape, measured.status == "detected")
    styles = trace_styles(measured)
    for trace, (times, values) in reversed(list(zip(traces, arrays, strict=True))):
        chart.line(times, values, styles[trace.name])
    if shape:
        chart.line(*_baseline(shape), "baseline")
    return chart


def _baseline(shape: PeakShape) -> tuple[list[float], list[float | None]]:
    if shape.skim:
        return [time / 60 for time in shape.skim.times_s], shape.skim.values
    return [shape.start_s / 60, shape.end_s / 60], [shape.baseline_start, shape.baseline_end]


def _integration(chart: Chart, trace: Series, shape: PeakShape, is_accepted: bool) -> None:
    times, values = np.array(trace.times_s), np.array(trace.values, dtype=float)
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    if not len(times):
        return
    kept = (times > shape.start_s) & (times < shape.end_s)
    for start_s, end_s in shape.riders_s:
        kept &= (times <= start_s) | (times >= end_s)
    top = np.concatenate(([shape.start_s], times[kept], [shape.end_s]))
    style = "accepted" if is_accepted else "rejected"
    chart.area(top / 60, np.interp(top, times, values), *_baseline(shape), style)
    chart.vertical(shape.start_s / 60, "bound")
    chart.vertical(shape.end_s / 60, "bound")
