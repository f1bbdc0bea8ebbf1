"""Applies recorded edits, and keeps what there was before them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from methodc.doubts.catalogue.curves import POINT_LEFT_OUT
from methodc.doubts.catalogue.results import EDITED
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.measure.hooks import measure_hooks
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.calibration import Exclusions
from methodc.results.batch import BatchResult, Result
from methodc.results.edits import AppliedEdit, Edit, SetBounds, State
from methodc.results.measurement import Measure, Measured, Measurement
from methodc.results.samples import Sample
from methodc.wording import suggest

_CONTRADICTIONS = ({"accept", "reject"}, {"bounds", "reject"})


def _refusal(edit: Edit, cause: str) -> InputError:
    return InputError(edit.file, cause, edit.place)


def _signed(edit: Edit) -> Doubt:
    return EDITED(case=edit.action, who=edit.who, why=edit.why.rstrip("."))


def check_edits(
    edits: Sequence[Edit], samples: Mapping[str, Sample], raw: set[str], method: Method
) -> None:
    """Refuses, before any work, edits that do not fit the batch or that contradict each other.

    `raw` names the samples that have a run, and not only a peak table.
    """
    summed = {target.name for target in method.targets if target.form == "judged_peaks"}
    earlier: dict[tuple[str, str], list[Edit]] = {}
    for edit in edits:
        sample = samples.get(edit.sample)
        # A stamp says what it is for, which may be a run of a saved calibration.
        if not edit.changes_numbers and (sample or not edit.sample or edit.stamp):
            continue
        if sample is None:
            help = suggest(edit.sample, samples)
            raise _refusal(edit, f"the batch has no sample called `{edit.sample}`; {help}")
        if edit.action == "bounds" and edit.analyte in summed:
            cause = f"{_a_kind(method, edit)} has no bounds; `accept` or `reject` its peaks instead"
            raise _refusal(edit, cause)
        if edit.action == "bounds" and method.target[edit.analyte].form != "peak":
            raise _refusal(edit, f"{_a_kind(method, edit)} has no bounds; amend its window instead")
        if edit.action == "bounds" and edit.sample not in raw:
            raise _refusal(edit, "bounds need the raw run, and this sample is from a peak table")
        if edit.heights and method.target[edit.analyte].member_names:
            cause = f"{_a_kind(method, edit)} has no one ion to set heights on; use `drop`"
            raise _refusal(edit, cause)
        if edit.action == "exclude" and sample.type != "calibration":
            raise _refusal(edit, f"`{edit.sample}` is a {sample.type}, not a calibration point")
        if edit.action != "bounds" and (edit.start_s, edit.end_s) != (None, None):
            if edit.action == "exclude" or edit.analyte not in summed:
                raise _refusal(edit, f"`{edit.action}` takes no start or end")
            if edit.start_s is None or edit.end_s is None or edit.end_s <= edit.start_s:
                raise _refusal(edit, "give a start, and an end after it")
        for other in earlier.setdefault((edit.sample, edit.analyte), []):
            if edit.analyte in summed and _are_apart(edit, other):
                continue
            if edit.action == other.action or {edit.action, other.action} in _CONTRADICTIONS:
                raise _refusal(edit, f"this peak is also edited on {other.place}; keep one of them")
        earlier[edit.sample, edit.analyte].append(edit)


def _a_kind(method: Method, edit: Edit) -> str:
    noun = method.target[edit.analyte].noun
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def _are_apart(a: Edit, b: Edit) -> bool:
    if a.start_s is None or a.end_s is None or b.start_s is None or b.end_s is None:
        return False
    return a.end_s <= b.start_s or b.end_s <= a.start_s


def bounds_by_sample(edits: Sequence[Edit]) -> dict[str, dict[str, SetBounds]]:
    bounds: dict[str, dict[str, SetBounds]] = {}
    for edit in edits:
        if edit.set_bounds:
            bounds.setdefault(edit.sample, {})[edit.analyte] = edit.set_bounds
    return bounds


def edited(
    method: Method, edits: Sequence[Edit], measured: Measured, rebounded: Measured
) -> Measured:
    """Applies the edits. `rebounded` has the peaks as integrated between an analyst's bounds."""
    changed = {sample: dict(measurements) for sample, measurements in measured.items()}
    for edit in sorted(edits, key=lambda edit: edit.action != "bounds"):
        before = changed[edit.sample][edit.analyte]
        if edit.action != "exclude" and before.status != "error":
            again = rebounded.get(edit.sample, {}).get(edit.analyte)
            after = _apply(edit, method.target[edit.analyte], before, again)
            signed = replace(after, doubts=[*after.doubts, _signed(edit)])
            changed[edit.sample][edit.analyte] = signed
    return changed


def _apply(
    edit: Edit, target: Target, peak: Measurement, rebounded: Measurement | None
) -> Measurement:
    if edit.action == "bounds":
        if rebounded is None or rebounded.status in ("error", "not_acquired"):
            reason = rebounded.note if rebounded else "Only a single peak has bounds."
            raise _refusal(edit, f"these bounds cannot be used. {reason}")
        return rebounded
    if edit.start_s is not None and edit.end_s is not None:
        return _overruled(edit, target, peak, edit.start_s, edit.end_s)
    if peak.candidates and edit.action == "accept":
        raise _refusal(edit, "give a start and an end around the peaks to accept")
    if peak.candidates and peak.area is not None:
        return _overruled(edit, target, peak, -math.inf, math.inf)
    if peak.area is None or (edit.action == "accept" and peak.area <= 0):
        help = "; set its bounds instead" * (edit.action == "accept")
        raise _refusal(edit, f"there is no peak to {edit.action}{help}")
    if edit.action == "accept":
        return replace(peak, status="detected")
    return Measurement(
        "not_detected",
        detectable_area=peak.detectable_area,
        window_s=peak.window_s,
        traces=peak.traces,
    )


def _overruled(
    edit: Edit, target: Target, peaks: Measurement, start_s: float, end_s: float
) -> Measurement:
    """Accepts or rejects the candidates whose apex is between these times, and sums them again."""
    if peaks.status == "not_acquired":
        raise _refusal(edit, f"there is nothing to {edit.action}. {peaks.note}")
    if not any(start_s <= each.rt_s < end_s for each in peaks.candidates):
        raise _refusal(edit, f"no peak of `{edit.analyte}` has its apex between these times")
    accepts = edit.action == "accept"
    candidates = [
        replace(
            each,
            verdict="confirmed" if accepts else "rejected",
            # A peak that is confirmed already may have had another target's signal taken off.
            counted_area=(each.counted_area or each.area) if accepts else 0.0,
            possible_area=0.0,
            reason=f"{_signed(edit).message} Before: {each.reason}",
        )
        if start_s <= each.rt_s < end_s
        else each
        for each in peaks.candidates
    ]
    sums = (hooks.summed_again(target, peaks, candidates) for hooks in measure_hooks())
    return next(filter(None, sums))


def exclusions(edits: Sequence[Edit]) -> Exclusions:
    return {
        (e.sample, e.analyte): POINT_LEFT_OUT(case="excluded", who=e.who, why=e.why.rstrip("."))
        for e in edits
        if e.action == "exclude"
    }


def record_edits(edits: Sequence[Edit], before: BatchResult, after: BatchResult) -> None:
    """Notes on `after` what each edit did, and what every changed result was without them."""
    was, now = ({(r.sample, r.analyte): r for r in batch.results} for batch in (before, after))
    for edit in edits:
        key = edit.sample, edit.analyte
        if edit.action == "exclude":
            curves = (c for c in after.curves if c.analyte == edit.analyte and not c.saved)
            if not any(point.sample == edit.sample for curve in curves for point in curve.points):
                raise _refusal(edit, f"`{edit.sample}` is no point of a curve of `{edit.analyte}`")
        after.edits.append(AppliedEdit(edit, _state(before, was[key]), _state(after, now[key])))
    for key, result in now.items():
        old = was[key]
        if _area(old) is not None and _area(old) != _area(result):
            result.measures.append(Measure("area_before_edits", _area(old) or 0, "counts*s"))
        if old.result is not None and old.result != result.result:
            result.measures.append(Measure("result_before_edits", old.result, old.result_unit))


def _area(result: Result) -> float | None:
    return result.measurement.area if result.measurement else None


def _state(batch: BatchResult, result: Result) -> State:
    curve = next((curve for curve in batch.curves if curve.key == batch.curve_key(result)), None)
    fit = curve.fit if curve else None
    shape = result.measurement.shape if result.measurement else None
    return State(
        result.status,
        _area(result),
        result.result,
        (shape.start_s, shape.end_s) if shape else None,
        fit.coefficients if fit else None,
        fit.r2 if fit else None,
        curve.rsd if curve else None,
    )
