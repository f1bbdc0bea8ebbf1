"""What an analyst changed, who did, and why."""

from dataclasses import dataclass

from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.figures import MISSING, fixed, minutes, significant
from methodc.report.views.concerns import subject_of
from methodc.results.batch import BatchResult
from methodc.results.edits import AppliedEdit, Edit, State


@dataclass(frozen=True, slots=True)
class EditShown:
    edit: Edit
    action: str
    changes: list[tuple[str, str, str]]  # what, before, after


@dataclass(frozen=True, slots=True)
class LineShown:
    edit: Edit
    what: str
    subject: str
    is_undone: bool = False


@dataclass(frozen=True, slots=True)
class EditsShown:
    applied: list[EditShown]
    others: list[LineShown]  # those that change no number


def view(batch: BatchResult, anchors: Anchors) -> EditsShown | None:
    units = {(r.sample, r.analyte): words.unit(r.result_unit) for r in batch.results}
    applied = [
        EditShown(
            applied.edit,
            words.ACTIONS[applied.edit.action],
            changes(applied, units.get((applied.edit.sample, applied.edit.analyte), "")),
        )
        for applied in batch.edits
    ]
    others = [line_shown(batch, edit) for edit in batch.remarking_lines]
    for each in batch.withdrawals:
        others += line_shown(batch, each.edit, is_undone=True), line_shown(batch, each.by)
    return EditsShown(applied, others) if applied or others else None


def line_shown(batch: BatchResult, edit: Edit, is_undone: bool = False) -> LineShown:
    """Words a line of an edits table."""
    details = [edit.code, edit.rule and f"rule {edit.rule}", edit.qualifier, edit.change]
    if edit.start_s is not None:
        details.append(f"{minutes(edit.start_s)} – {minutes(edit.end_s)} min")
    what = ": ".join(filter(None, [words.ACTIONS[edit.action], *details]))
    what = f"Undo: {what[0].lower()}{what[1:]}" if edit.is_undo else what
    return LineShown(edit, what, subject_of(batch, edit.sample, edit.analyte), is_undone)


def changes(applied: AppliedEdit, unit: str) -> list[tuple[str, str, str]]:
    """Lists an edit's figures: name, before and after. The curve is shown only if it moved."""
    states = applied.before, applied.after
    curve_moved = applied.before.coefficients != applied.after.coefficients
    before, after = (_of_peak(s, unit) | (_of_curve(s) if curve_moved else {}) for s in states)
    return [(n, before[n], after[n]) for n in before if {before[n], after[n]} != {MISSING}]


def _of_peak(state: State, unit: str) -> dict[str, str]:
    return {
        "Status": words.STATUSES[state.status],
        "Bounds, min": " – ".join(map(minutes, state.bounds_s)) if state.bounds_s else MISSING,
        "Area": significant(state.area, 5),
        f"Result, {unit}" if unit else "Result": significant(state.result, 4),
    }


def _of_curve(state: State) -> dict[str, str]:
    names = ("Curve: intercept", "Curve: slope", "Curve: x² term")
    terms = state.coefficients or (0, 0, 0)  # zero stands for a term that the model lacks
    return {
        **{name: significant(term or None, 6) for name, term in zip(names, terms, strict=True)},
        "Curve: r²": fixed(state.r2, 5),
        "Curve: RSD of RFs, %": fixed(state.rsd, 2),
    }
