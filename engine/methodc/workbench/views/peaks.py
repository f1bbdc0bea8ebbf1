"""What it takes to redraw a peak: its whole traces, its rivals, and the area of any bounds."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from methodc.batch.edits import bounds_by_sample
from methodc.errors import MethodcError
from methodc.plan.targets import SignalTarget
from methodc.report.figures import significant
from methodc.report.views.panel.packing import DataBlock
from methodc.report.views.panel.peaks import peak_record
from methodc.report.words import STATUSES
from methodc.results.edits import BaselineRule, SetBounds
from methodc.results.measurement import Measurement
from methodc.signal.detect import find_peaks
from methodc.signal.trace import Trace
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.edit_table import as_written
from methodc.workbench.live import LiveBatch

_RIVALS_REACH_S, _MOST_RIVALS = 90, 24
_CUT = 0.2  # of the height: so much higher than where they were drawn, bounds are on a flank
_PLAIN = 10  # S/N from which bounds that were drawn for another sample surely hold a peak


class PeakPlace(Asked):
    sample: str
    analyte: str


class DrawnPeak(PeakPlace):
    start_s: float
    end_s: float
    baseline: BaselineRule = "drop"
    heights: tuple[float, float] | None = None

    @property
    def bounds(self) -> SetBounds:
        rule = (
            "heights" if self.heights else "drop" if self.baseline == "heights" else self.baseline
        )
        return as_written(SetBounds(self.start_s, self.end_s, rule, self.heights))


@call
def surroundings(bench: Workbench, asked: PeakPlace) -> Answer:
    """Gives a target's ions over the whole run, and the other peaks that it could be."""
    live, block = bench.batch_in_hand, DataBlock()
    target, traces = _target(live, asked), live.kept.traced(asked.sample).traces
    found = live.kept.runs[asked.sample].measurements[target.name]
    # A corrected peak's baseline is drawn under the corrected trace, which is only in its excerpt.
    own = [] if found.uncorrected_traces else [(s.name, traces.get(s.name)) for s in found.traces]
    shown = [
        (name, block.add_times(trace.times.tolist()), block.add(trace.values.tolist()))
        for name, trace in own
        if trace
    ]
    start_s, end_s = found.window_s or (target.at.start_s, target.at.end_s)
    rivals = _rivals(traces[str(target.ions[0])], start_s, end_s) if target.form == "peak" else []
    drawn = bounds_by_sample(live.files.inputs.edits).get(asked.sample, {}).get(target.name)
    record = {"traces": shown, "rivals": list(rivals)}
    return {
        "block": block.packed(record),
        "baseline": drawn.baseline if drawn else "drop" if target.member_names else "heights",
        "hasHeights": not target.member_names,
    }


@call
def preview(bench: Workbench, asked: DrawnPeak) -> Answer:
    """Measures a peak between bounds, and saves nothing."""
    live, block = bench.batch_in_hand, DataBlock()
    if _target(live, asked).form != "peak":
        raise MethodcError("only a single peak has bounds")
    found = live.kept.between(asked.sample, {asked.analyte: asked.bounds})[asked.analyte]
    now = _current(bench).get((asked.sample, asked.analyte))
    return {"block": block.packed(peak_record(found, block)), **_compared(now, found)}


@call
def preview_in_all(bench: Workbench, asked: DrawnPeak) -> Answer:
    """Tries bounds in every sample, moved as far as each one's internal standard has."""
    live, current = bench.batch_in_hand, _current(bench)
    target, rows, block = _target(live, asked), [], DataBlock()
    edited = {
        edit.sample
        for edit in live.files.inputs.edits
        if edit.changes_numbers and edit.analyte == target.name
    }

    own_cut = _cut_at(live.kept.between(asked.sample, {target.name: asked.bounds})[target.name])

    def standard_s(sample: str) -> float | None:
        standard = current.get((sample, target.against or ""))
        return standard.rt_s if standard and standard.status == "detected" else None

    for sample in (s.name for s in bench.parts.batch.samples if not s.error and s.type != "tune"):
        if not live.kept.paths.get(sample):
            continue
        here_s, there_s = standard_s(asked.sample), standard_s(sample)
        shift_s = there_s - here_s if here_s and there_s else 0.0
        bounds, now = asked.bounds, current[sample, target.name]
        if sample != asked.sample:  # heights are of one run's counts
            rule = "drop" if bounds.heights else bounds.baseline
            bounds = as_written(SetBounds(bounds.start_s + shift_s, bounds.end_s + shift_s, rule))
        found = live.kept.between(sample, {target.name: bounds})[target.name]
        # Between an analyst's bounds, mere noise would count as a peak.
        was_there = now.rt_s is not None and bounds.start_s < now.rt_s < bounds.end_s
        has_peak = bool(found.area) and (was_there or (found.signal_to_noise or 0) >= _PLAIN)
        cautions = {
            "no clear peak": not has_peak,
            "cuts the peak": _cut_at(found) > own_cut + _CUT,
            "edited before": sample in edited,
        }
        caution = next((words for words, applies in cautions.items() if applies), "")
        rows.append(
            {
                "drawn": {"sample": sample, "analyte": target.name, **asdict(bounds)},
                "peak": peak_record(found, block),
                "caution": "" if sample == asked.sample else caution,
                "isUsable": found.status not in ("error", "not_acquired"),
                **_compared(now, found),
            }
        )
    return {"block": block.packed(rows)}


def _cut_at(found: Measurement) -> float:
    """How high the trace still is at the higher bound, as a share of its range between them."""
    if not (found.shape and found.traces):
        return 0.0
    times, values = np.array((found.traces[0].times_s, found.traces[0].values), float)
    ends = np.interp((found.shape.start_s, found.shape.end_s), times, values)
    inside = np.append(values[(times > found.shape.start_s) & (times < found.shape.end_s)], ends)
    return float((ends.max() - inside.min()) / (np.ptp(inside) or 1))


def _target(live: LiveBatch, asked: PeakPlace) -> SignalTarget:
    target = live.files.plan.method.target.get(asked.analyte)
    if not isinstance(target, SignalTarget) or asked.sample not in live.kept.runs:
        raise MethodcError(f"the batch has no peak of `{asked.analyte}` in `{asked.sample}`")
    return target


def _current(bench: Workbench) -> dict[tuple[str, str], Measurement]:
    results = bench.parts.batch.results
    return {(r.sample, r.analyte): r.measurement for r in results if r.measurement}


def _compared(now: Measurement | None, found: Measurement) -> dict[str, object]:
    before = now.area if now else None
    change = f"{100 * (found.area / before - 1):+z.1f} %" if found.area and before else ""
    return {
        "area": significant(found.area, 5),
        "change": change.replace("-", "−"),
        "status": STATUSES[found.status],
        "note": found.note if found.status != "detected" else "",
    }


def _rivals(trace: Trace, start_s: float, end_s: float) -> Iterator[tuple[float, ...]]:
    """Gives the apex and bounds of the largest peaks in a window and around it."""
    span = start_s - _RIVALS_REACH_S, end_s + _RIVALS_REACH_S
    peaks = find_peaks(trace, *span).peaks if trace.times.size else []
    peaks.sort(key=lambda peak: (not start_s <= peak.apex_s <= end_s, -peak.integral.area))
    for peak in sorted(peaks[:_MOST_RIVALS], key=lambda peak: peak.apex_s):
        if peak.integral.area > 0:
            yield peak.apex_s, peak.bounds.start_s, peak.bounds.end_s
