"""A homolog's ion traces over its window, with each candidate peak shaded by its verdict."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.charts.chromatogram import trace_styles
from methodc.report.figures import minutes
from methodc.results.judged_peaks import JudgedPeak
from methodc.results.measurement import Measurement, Series

VERDICTS = {
    "confirmed": "✓ confirmed",
    "partly": "◐ in part",
    "rejected": "✕ rejected",
    "too_weak": "? too weak",
}
_MOST_CONFIRMING = 5  # there are line styles for no more
_HEADROOM = 1.14  # for the number over the tallest peak


def homolog_chromatogram(description: str, measured: Measurement) -> Chart | None:
    """Draws a homolog's traces and its judged peaks. Gives None if it has no traces.

    The scale is that of the molecular ion, whose trace is the first; the others may be cut.
    """
    traces = [trace for trace in measured.traces if trace.times_s]
    if not traces:
        return None
    ends_s = [t.times_s[end] for t in traces for end in (0, -1)]
    x = Axis.around("Time, min", (s / 60 for s in (*ends_s, *(measured.window_s or ()))), 0, 10)
    y = Axis.around("Counts", (0, _top(traces, measured)), 0, 5)
    chart = Chart(description, x, y, width=1000, height=300)
    if measured.window_s:
        chart.band(measured.window_s[0] / 60, measured.window_s[1] / 60, "window")
    times, values = np.array(traces[0].times_s), np.array(traces[0].values, dtype=float)
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    numbers = []
    for number, peak in enumerate(measured.candidates if len(times) else (), 1):
        inside = times[(times > peak.start_s) & (times < peak.end_s)]
        top = np.concatenate(([peak.start_s], inside, [peak.end_s]))
        heights = np.interp(top, times, values)
        floor = [peak.start_s / 60, peak.end_s / 60], [peak.baseline_start, peak.baseline_end]
        title = f"{number}, at {minutes(peak.rt_s)} min: {VERDICTS[verdict_of(peak)]}"
        chart.area(top / 60, heights, *floor, f"peak {verdict_of(peak)}-peak", title)
        numbers.append((peak.area, peak.rt_s / 60, float(heights.max()), number, peak))
    styles = trace_styles(measured)
    for trace in reversed(traces):
        weight = "" if trace is traces[0] else " thin"
        chart.line(np.array(trace.times_s) / 60, trace.values, styles[trace.name] + weight)
    for _, time, height, number, peak in sorted(numbers, key=lambda entry: -entry[0]):
        # No cross by a rejected peak: on a chromatogram, "×2" means a magnified trace.
        chart.label(time, height, f"{number}✓" if peak.verdict == "confirmed" else str(number))
    return chart


def with_main_ions(measured: Measurement) -> Measurement:
    """Keeps the molecular ion's trace, then ions that a reason names, then the most used."""
    uses = Counter(ion for peak in measured.candidates for ion in peak.q_ratios)
    named = {ion for p in measured.candidates for ion in re.findall(r"m/z ([\d.]*\d)", p.reason)}
    confirming = sorted(measured.traces[1:], key=lambda t: (t.name not in named, -uses[t.name]))
    return replace(measured, traces=measured.traces[:1] + confirming[:_MOST_CONFIRMING])


def verdict_of(peak: JudgedPeak) -> str:
    """Gives the verdict to show for a peak, which is "partly" if it is confirmed but not whole.

    A confirmed peak of which only a part counts is told apart from one that counts whole.
    """
    is_part = peak.verdict == "confirmed" and peak.counted_area < 0.995 * peak.area
    return "partly" if is_part else peak.verdict


def _top(traces: list[Series], measured: Measurement) -> float:
    """Gives the top of the chart's scale, which the molecular ion's height limits.

    A fragment may well be the base peak, but one swamped by matrix must not flatten the rest.
    """
    start, end = measured.window_s or (-np.inf, np.inf)
    tops = []
    for trace in traces:
        times, values = np.array(trace.times_s), np.array(trace.values, dtype=float)
        tops.append(float(np.fmax.reduce(values[(times >= start) & (times <= end)], initial=0)))
    return _HEADROOM * (min(max(tops), 1.5 * tops[0]) or max(tops))
