"""What it takes to redraw a peak: its whole traces, its rivals, and the area of any bounds."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise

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
from methodc.signal.detect import SearchSpan, survey_spans
from methodc.signal.trace import Trace
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.edit_table import as_written
from methodc.workbench.live import LiveBatch

_RIVALS_REACH_S, _MOST_RIVALS, _VISIBLE = 90, 24, 3
_CUT = 0.2  # of the height: so much higher than where they were drawn, bounds are on a flank
_UNLIKE = 0.2  # of its area: a peak that changes so much otherwise than the one drawn needs a look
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

    own = live.kept.between(asked.sample, {target.name: asked.bounds})[target.name]
    own_cut, own_change = _cut_at(own), _change(current.get((asked.sample, target.name)), own)

    def standard_s(sample: str) -> float | None:
        standard = current.get((sample, target.against or ""))
        return standard.rt_s if standard and standard.status == "detected" else None

    for sample in (s.name for s in bench.parts.batch.samples if not s.error and s.type != "tune"):
        if not live.kept.paths.get(sample):
            continue
        here_s, there_s = standard_s(asked.sample), standard_s(sample)
        shift_s = there_s - here_s if here_s and there_s else 0.0
        bounds, now = asked.bounds, current[sample, target.name]
        if sample != asked.sample:
            bounds = as_written(_carried_over(bounds, shift_s, now))
        found = live.kept.between(sample, {target.name: bounds})[target.name]
        # Between an analyst's bounds, mere noise would count as a peak.
        was_there = now.rt_s is not None and bounds.start_s < now.rt_s < bounds.end_s
        has_peak = bool(found.area) and (was_there or (found.signal_to_noise or 0) >= _PLAIN)
        cautions = {
            "no clear peak": not has_peak,
            "cuts the peak": _cut_at(found) > own_cut + _CUT,
            "was not detected": not now.area and own_change is not None,
            "changes more": was_there
            and abs((_change(now, found) or 0) - (own_change or 0)) > _UNLIKE,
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


def _carried_over(drawn: SetBounds, shift_s: float, now: Measurement) -> SetBounds:
    """Moves bounds to another run. Heights are of one run, so the other keeps its own baseline."""
    start_s, end_s, shape = drawn.start_s + shift_s, drawn.end_s + shift_s, now.shape
    if not drawn.heights:
        return SetBounds(start_s, end_s, drawn.baseline)
    if not (shape and start_s < (now.rt_s or 0) < end_s):
        return SetBounds(start_s, end_s, "drop")
    line = (shape.start_s, shape.end_s), (shape.baseline_start, shape.baseline_end)
    first, last = np.interp((start_s, end_s), *line).tolist()
    return SetBounds(start_s, end_s, "heights", (first, last))


def _change(now: Measurement | None, found: Measurement) -> float | None:
    return found.area / now.area - 1 if found.area and now and now.area else None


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
    change = "" if (share := _change(now, found)) is None else f"{100 * share:+z.1f} %"
    return {
        "area": significant(found.area, 5),
        "change": change.replace("-", "−"),
        "status": STATUSES[found.status],
        "note": found.note if found.status != "detected" else "",
    }


def _rivals(trace: Trace, start_s: float, end_s: float) -> Iterator[tuple[float, ...]]:
    """Gives the apex and bounds of the largest peaks in a window and around it."""
    # The window is surveyed alone, as it was when it was measured, so that it has the same peaks.
    edges = start_s - _RIVALS_REACH_S, start_s, end_s, end_s + _RIVALS_REACH_S
    spans = [SearchSpan(trace, *span, baseline="drop") for span in pairwise(edges)]
    found = (peak for survey in survey_spans(spans) for peak in survey.peaks)
    peaks = [peak for peak in found if peak.integral.signal_to_noise >= _VISIBLE]
    peaks.sort(key=lambda peak: (not start_s <= peak.apex_s <= end_s, -peak.integral.area))
    for peak in sorted(peaks[:_MOST_RIVALS], key=lambda peak: peak.apex_s):
        if peak.integral.area > 0:
            yield peak.apex_s, peak.bounds.start_s, peak.bounds.end_s
