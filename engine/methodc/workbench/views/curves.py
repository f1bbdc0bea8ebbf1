"""A target's calibration, beside what each other model would make of its points."""

from collections.abc import Iterator
from dataclasses import replace

from methodc.doubts.catalogue.curves import ZERO_LEVEL
from methodc.errors import MethodcError
from methodc.plan.targets import CalibrationSettings
from methodc.quantify.calibration import fit_curve
from methodc.report.figures import fixed
from methodc.report.html import ReportParts
from methodc.report.views.curves import shown_curves
from methodc.report.words import curve_model
from methodc.results.curves import Curve
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call

_AVERAGE_RF = {"model": "average_rf", "weight": "1/x^2", "origin": "forced"}


class CurveNumber(Asked):
    number: int


@call
def curves(bench: Workbench, asked: Asked) -> Answer:
    parts = bench.parts
    listed = [
        {
            "analyte": shown.analyte,
            "label": parts.labels[shown.analyte],
            "which": shown.title if shown.calibration_set or shown.saved else "",
            "broken": parts.cells.broken.get(("", shown.analyte), ""),
            "isDoubted": bool(shown.refusal) or any(doubt.is_open for doubt in shown.doubts),
            "rse": fixed(shown.rse),
        }
        for shown in parts.batch.curves
    ]
    return {"curves": listed}


@call
def curve(bench: Workbench, asked: CurveNumber) -> Answer:
    parts = bench.parts
    if not 0 <= asked.number < len(parts.batch.curves):
        raise MethodcError("the batch has no such curve")
    own = parts.batch.curves[asked.number]
    target = parts.batch.plan.method.target[own.analyte]
    is_fitted_here = not (own.saved or own.from_check)
    has_choice = is_fitted_here and target.kind != "standard" and target.form != "derived"
    excluded = (a.edit for a in parts.batch.edits if a.edit.action == "exclude")
    return {
        "analyte": own.analyte,
        "html": _card(parts, own, is_own=True),
        "isFittedHere": is_fitted_here,
        "excluded": [edit.sample for edit in excluded if edit.analyte == own.analyte],
        "models": [_compared(parts, own, other) for other in _refitted(own)] if has_choice else [],
    }


def _refitted(own: Curve) -> Iterator[Curve]:
    # A level of zero is left out only by a weight.
    points = [
        replace(p, used=True, doubt=None) if p.doubt and p.doubt.code == ZERO_LEVEL.code else p
        for p in own.points
    ]
    origin = "free" if own.settings.model == "average_rf" else own.settings.origin
    curved = [
        {"model": model, "weight": weight, "origin": origin}
        for model in ("linear", "quadratic")
        for weight in ("none", "1/x", "1/x^2")
    ]
    for changes in (_AVERAGE_RF, *curved):
        settings = CalibrationSettings(**own.settings.model_dump() | changes)
        other = fit_curve(own.analyte, settings, own.unit, [replace(p, found=None) for p in points])
        yield replace(other, calibration_set=own.calibration_set)


def _compared(parts: ReportParts, own: Curve, other: Curve) -> dict[str, object]:
    scored = [point for point in other.used if point.error is not None]
    lowest = min(scored, key=lambda point: point.x, default=None)
    is_mean = other.settings.model == "average_rf"
    return {
        "model": other.settings.model,
        "weight": other.settings.weight,
        "name": curve_model(other).removesuffix(", origin free"),
        "isOwn": other.settings == own.settings,
        "problem": other.problem,
        "r2": fixed(None if is_mean or not other.fit else other.fit.r2, 5),
        "rse": fixed(other.rse),
        "lowest": fixed(lowest.error if lowest else None),
        "worst": fixed(max((point.error or 0 for point in scored), key=abs, default=None)),
        "html": _card(parts, other, is_own=False),
    }


def _card(parts: ReportParts, shown: Curve, is_own: bool) -> str:
    (card,) = shown_curves(parts.batch, [shown], with_outcomes=is_own)
    return parts.rendered("sections/curves.html", view=[card])
