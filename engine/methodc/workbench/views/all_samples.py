"""What one sample's bounds would give in all the others, and which of those need care."""

from dataclasses import asdict

import numpy as np

from methodc.report.views.panel.packing import DataBlock
from methodc.report.views.panel.peaks import peak_record
from methodc.results.edits import SetBounds
from methodc.results.measurement import Measurement
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, call
from methodc.workbench.edit_table import as_written
from methodc.workbench.views.peaks import DrawnPeak, change_of, compared, current_peaks, target_of

_CUT = 0.2  # of the height: so much higher than where they were drawn, bounds are on a flank
_UNLIKE = 0.2  # of its area: a peak that changes so much otherwise than the one drawn needs a look
_PLAIN = 10  # S/N from which bounds that were drawn for another sample surely hold a peak


@call
def preview_in_all(bench: Workbench, asked: DrawnPeak) -> Answer:
    """Tries bounds in every sample, moved as far as each one's internal standard has."""
    live, current, rows, block = bench.batch_in_hand, current_peaks(bench), [], DataBlock()
    target, edits = target_of(live, asked), live.files.inputs.edits
    edited = {e.sample for e in edits if e.changes_numbers and e.analyte == target.name}
    own = live.kept.between(asked.sample, {target.name: asked.bounds})[target.name]
    own_change = change_of(current.get((asked.sample, target.name)), own)

    def standard_s(sample: str) -> float | None:
        standard = current.get((sample, target.against or ""))
        return standard.rt_s if standard and standard.status == "detected" else None

    readable = (s.name for s in bench.parts.batch.samples if not s.error and s.type != "tune")
    for sample in filter(live.kept.paths.get, readable):
        bounds, now, found, caution = asked.bounds, current[sample, target.name], own, ""
        if sample != asked.sample:
            here_s, there_s = standard_s(asked.sample), standard_s(sample)
            shift_s = there_s - here_s if here_s and there_s else 0.0
            bounds = as_written(_carried_over(bounds, shift_s, now))
            found = live.kept.between(sample, {target.name: bounds})[target.name]
            caution = _caution(bounds, now, found, own, own_change)
            caution = caution or "edited before" * (sample in edited)
        if found.status not in ("error", "not_acquired"):
            drawn = {"sample": sample, "analyte": target.name, **asdict(bounds)}
            shown = {"drawn": drawn, "peak": peak_record(found, block), "caution": caution}
            rows.append(shown | compared(now, found))
    return {"block": block.packed(rows)}


def _caution(
    bounds: SetBounds,
    now: Measurement,
    found: Measurement,
    own: Measurement,
    own_change: float | None,
) -> str:
    """Says why a peak should not be changed unseen. `own` is the one that was drawn."""
    was_there = now.rt_s is not None and bounds.start_s < now.rt_s < bounds.end_s
    # Between an analyst's bounds, mere noise would count as a peak.
    if not (found.area and (was_there or (found.signal_to_noise or 0) >= _PLAIN)):
        return "no clear peak"
    if _cut_at(found) > _cut_at(own) + _CUT:
        return "cuts the peak"
    if not now.area and own_change is not None:
        return "was not detected"
    is_unlike = was_there and abs((change_of(now, found) or 0) - (own_change or 0)) > _UNLIKE
    return "changes more" if is_unlike else ""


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


def _cut_at(found: Measurement) -> float:
    """How high the trace still is at the higher bound, as a share of its range between them."""
    if not (found.shape and found.traces):
        return 0.0
    times, values = np.array((found.traces[0].times_s, found.traces[0].values), float)
    ends = np.interp((found.shape.start_s, found.shape.end_s), times, values)
    inside = np.append(values[(times > found.shape.start_s) & (times < found.shape.end_s)], ends)
    return float((ends.max() - inside.min()) / (np.ptp(inside) or 1))
