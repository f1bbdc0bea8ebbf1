"""A measurement's traces, bounds and ions, as `peakOf` in the page's scripts reads them."""

import math
from collections.abc import Iterable

from methodc.report.charts.chromatogram import trace_styles
from methodc.report.figures import percent, significant
from methodc.report.views.panel.packing import DataBlock
from methodc.results.measurement import IonSignal, Measurement

PanelRecord = dict[str, object]


def floats(values: Iterable[float]) -> list[float | None]:
    """Gives numbers as results.json gives them back, so that a report from that is the same."""
    return [float(value) if math.isfinite(value) else None for value in values]


def peak_record(
    measured: Measurement, block: DataBlock, most_traces: int | None = None
) -> PanelRecord:
    styles, shape = trace_styles(measured), measured.shape
    record: PanelRecord = {
        "window": measured.window_s and floats(measured.window_s),
        "traces": [
            (t.name, styles[t.name], block.add_times(t.times_s), block.add(t.values))
            for t in measured.traces[:most_traces]
            if t.times_s
        ],
        "ions": [_ion(ion, n) for n, ion in enumerate(measured.ions)],
    }
    if measured.candidates:
        counted = (peak for peak in measured.candidates if peak.counted_area)
        record["counted"] = [
            floats((p.start_s, p.end_s, p.baseline_start, p.baseline_end)) for p in counted
        ]
    if shape:
        bounds = shape.start_s, shape.end_s
        floor = (bounds, (shape.baseline_start, shape.baseline_end))
        times, values = (shape.skim.times_s, shape.skim.values) if shape.skim else floor
        record |= {
            "bounds": floats(bounds),
            "baseline": (block.add(times), block.add(values)),
            "riders": [floats(rider) for rider in shape.riders_s],
            "accepted": measured.status == "detected",
        }
    return record


def _ion(ion: IonSignal, position: int) -> tuple[str, ...]:
    area = significant(ion.area, 4)
    if position == 0:
        return ion.ion, area, "", "", "quantifies"
    unjudged = "not acquired" if ion.area is None else "not judged"
    verdict = unjudged if ion.agrees is None else "✓ agrees" if ion.agrees else "✕ differs"
    return ion.ion, area, percent(ion.ratio), percent(ion.expected_ratio), verdict
