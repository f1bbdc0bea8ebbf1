"""What it takes to redraw a peak: its whole traces, its rivals, and the area of any bounds."""

from collections.abc import Iterator
from itertools import pairwise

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
    target, traces = target_of(live, asked), live.kept.traced(asked.sample).traces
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
    if target_of(live, asked).form != "peak":
        raise MethodcError("only a single peak has bounds")
    found = live.kept.between(asked.sample, {asked.analyte: asked.bounds})[asked.analyte]
    now = current_peaks(bench).get((asked.sample, asked.analyte))
    return {"block": block.packed(peak_record(found, block)), **compared(now, found)}


def target_of(live: LiveBatch, asked: PeakPlace) -> SignalTarget:
    target = live.files.plan.method.target.get(asked.analyte)
    if not isinstance(target, SignalTarget) or asked.sample not in live.kept.runs:
        raise MethodcError(f"the batch has no peak of `{asked.analyte}` in `{asked.sample}`")
    return target


def current_peaks(bench: Workbench) -> dict[tuple[str, str], Measurement]:
    results = bench.parts.batch.results
    return {(r.sample, r.analyte): r.measurement for r in results if r.measurement}


def change_of(now: Measurement | None, found: Measurement) -> float | None:
    return found.area / now.area - 1 if found.area and now and now.area else None


def compared(now: Measurement | None, found: Measurement) -> dict[str, object]:
    change = "" if (share := change_of(now, found)) is None else f"{100 * share:+z.1f} %"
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
