"""results.csv, measures.csv and qc.csv."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from methodc.report.hooks import report_hooks
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Curve
from methodc.results.edits import Edit
from methodc.results.measurement import Measure

Value = str | float | None

RESULT_COLUMNS = (
    *("sample", "type", "analyte", "status", "rt_min", "area", "concentration", "unit"),
    *("result", "result_unit", "uncertainty", "qualifiers", "basis", "note", "label", "kind"),
    *("detection_limit", "reporting_limit", "review"),
)
MEASURE_COLUMNS = ("sample", "subject", "measure", "value", "unit")
QC_COLUMNS = ("rule", "sample", "analyte", "outcome", "message", "closed_by", "stamp")
DOUBT_COLUMNS = ("code", "level", "sample", "analyte", "message", "closed_by", "results", "stamp")
_STATE = ("status", "area", "result", "r2", "rsd")
EDIT_COLUMNS = (
    *("sample", "analyte", "action", "start_min", "end_min", "who", "why", "when"),
    *(f"{name}_{moment}" for name in _STATE for moment in ("before", "after")),
    *("baseline", "start_height", "end_height", "code", "rule", "stamp", "qualifier"),
    *("change", "undone"),
)
_FORMULA = re.compile(r"[\t\r]|\s*(?:[=@]|[+-](?![\d.]*$))")
# Terminal escape codes, and the marks that reorder the text around them.
_CONTROL = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]"
)


def result_rows(batch: BatchResult) -> Iterator[tuple[Value, ...]]:
    """Gives the rows of results.csv."""
    types = {sample.name: sample.type for sample in batch.samples}
    for result in batch.results:
        measured = result.measurement
        rt_s = measured.rt_s if measured else None
        yield (
            result.sample,
            types[result.sample],
            result.analyte,
            result.status,
            None if rt_s is None else rt_s / 60,
            measured.area if measured else None,
            result.concentration,
            result.unit,
            result.result,
            result.result_unit,
            result.uncertainty,
            " ".join(result.qualifiers),
            result.basis,
            result.note,
            batch.plan.method.target[result.analyte].label,
            result.kind,
            result.detection_limit,
            result.reporting_limit,
            " ".join(result.review) if result.doubts else "",
        )


def measure_rows(batch: BatchResult) -> Iterator[tuple[Value, ...]]:
    """Gives the rows of measures.csv."""
    fitted = Counter(curve.analyte for curve in batch.curves if not curve.from_check)
    for curve in batch.curves:
        # Of a target's several curves, each stands under the first of its runs.
        owner = curve.calibration_set * (curve.from_check or fitted[curve.analyte] > 1)
        for sample, measure in _of_curve(curve):
            yield sample or owner, curve.analyte, measure.name, measure.value, measure.unit
    for hooks in report_hooks():
        yield from (
            ("", name, m.name, m.value, m.unit) for name, m in hooks(batch).batch_measures()
        )
    for result in batch.results:
        for name, value, unit in _of_result(result):
            if value is not None:
                yield result.sample, result.analyte, name, value, unit
    for group in batch.replicates:
        for measure in _known(
            ("replicates", len(group.samples), ""),
            ("replicate_mean", group.mean, group.unit),
            ("replicate_rsd", group.rsd, "%"),
            ("replicate_recovery", group.recovery, "%"),
        ):
            yield group.name, group.analyte, measure.name, measure.value, measure.unit
        yield from (("", group.analyte, m.name, m.value, m.unit) for m in group.limits)
    for injection in batch.samples:
        for index in injection.indices:
            for anchor in index.anchors:
                name = f"anchor {anchor.target}" + f" from {anchor.source}" * (
                    anchor.source != "run"
                )
                yield injection.name, index.index, name, anchor.rt_s / 60, "min"
        for tune in injection.tunes:
            for mass, abundance in tune.abundances.items():
                yield injection.name, tune.tune, f"abundance {mass}", abundance, "%"


def edit_rows(batch: BatchResult) -> Iterator[tuple[Value, ...]]:
    """Gives the rows of the table of edits: the applied edits, and then every other line."""
    for applied in batch.edits:
        states = [getattr(s, name) for name in _STATE for s in (applied.before, applied.after)]
        yield _edit_row(applied.edit, states)
    for edit in batch.remarking_lines:
        yield _edit_row(edit)
    for each in batch.withdrawals:
        yield _edit_row(each.edit, undone=f"{each.by.file}, {each.by.place}")
        yield _edit_row(each.by)


def _edit_row(edit: Edit, states: Sequence[Value] = (), undone: str = "") -> tuple[Value, ...]:
    return (
        edit.sample,
        edit.analyte,
        edit.verb,
        *(None if at is None else at / 60 for at in (edit.start_s, edit.end_s)),
        edit.who,
        edit.why,
        edit.when,
        *(states or [None] * 2 * len(_STATE)),
        edit.baseline if edit.action == "bounds" else None,
        *(edit.heights or (None, None)),
        *(edit.code, edit.rule, edit.stamp, edit.qualifier, edit.change, undone),
    )


def doubt_rows(batch: BatchResult) -> Iterator[tuple[Value, ...]]:
    for listed in batch.doubts:
        doubt = listed.doubt
        said = doubt.code, doubt.level, doubt.sample, doubt.analyte, listed.message
        yield (*said, doubt.closed_by, listed.results, listed.stamp)


def qc_rows(batch: BatchResult) -> Iterator[tuple[Value, ...]]:
    binding = batch.binding_rules
    for f in batch.qc:
        stamp = f.stamp if f.outcome != "pass" and f.rule in binding else ""
        yield f.rule, f.sample, f.analyte, f.outcome, f.message, f.closed_by, stamp


def _known(*candidates: tuple[str, float | None, str]) -> list[Measure]:
    return [Measure(name, value, unit) for name, value, unit in candidates if value is not None]


def _of_curve(curve: Curve) -> Iterator[tuple[str, Measure]]:
    fit = curve.fit
    terms = ("intercept", "slope", "quadratic_term")
    is_regression = fit and curve.settings.model != "average_rf"
    for measure in _known(
        ("rf", curve.rf, ""),
        ("rsd", curve.rsd, "%"),
        ("r2", fit.r2 if fit else None, ""),
        ("rse", curve.rse, "%"),
        ("points", len(curve.used), ""),
        *(
            (terms[p], fit.coefficients[p], "")
            for p in curve.settings.powers
            if fit and is_regression
        ),
    ):
        yield "", measure
    yield from (("", measure) for measure in curve.measures)
    for point in [] if curve.saved else curve.points:
        for measure in _known(("point_rf", point.rf, ""), ("refit_error", point.error, "%")):
            yield point.sample, measure


def _of_result(result: Result) -> list[tuple[str, float | None, str]]:
    """Lists a result's measures as name, value and unit.

    They are plain tuples, since a batch has several for each result.
    """
    unit = result.result_unit
    rows = [("recovery", result.recovery, "%"), ("rpd", result.rpd, "%")]
    rows += [(f"uncertainty {part}", size, unit) for part, size in result.budget.items()]
    rows += [(f"term {term.analyte}", term.value, unit) for term in result.terms]
    own = result.measures + (result.estimate.measures if result.estimate else [])
    rows += [(m.name, m.value, m.unit) for m in own]
    if measured := result.measurement:
        rows.append(("signal_to_noise", measured.signal_to_noise, ""))
        rows.append(("peak_width", measured.shape.width_s if measured.shape else None, "s"))
        for ion in measured.ions[1:]:
            if ion.ratio is not None:
                rows.append((f"ion_ratio {ion.ion}", 100 * ion.ratio, "%"))
        rows += [(m.name, m.value, m.unit) for m in measured.measures]
    return rows


def as_csv(columns: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    file = io.BytesIO()
    with io.TextIOWrapper(file, "utf-8", "replace", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(columns)
        writer.writerows([inert(v) if isinstance(v, str) else v for v in row] for row in rows)
        text.flush()
        return file.getvalue()


@lru_cache(maxsize=4096)
def inert(text: str) -> str:
    """Makes a text safe for a cell: Excel would run a name such as =CMD(...) as a formula."""
    return visible(f"'{text}" if _FORMULA.match(text) else text)


def visible(text: str) -> str:
    """Spells out the control characters in a text."""
    return text if text.isprintable() else _CONTROL.sub(lambda c: ascii(c[0])[1:-1], text)
