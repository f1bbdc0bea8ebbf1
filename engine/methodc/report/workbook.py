"""results.xlsx. Passing outcomes and supporting measures are left to the CSV files, for speed."""

import io
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple, cast

from methodc.plan.bulk import without_collection
from methodc.report import tables, words
from methodc.report.sheet_rows import Rows, cell_text, with_rows
from methodc.results.batch import BatchResult, Result
from methodc.results.signing import NO_AUTHENTICATION, sign_offs

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # Excel's limits
WORKBOOK_MARK = b"Written by methodc"  # the ZIP comment, which is lost when Excel saves the file
_CURVE_COLUMNS = (
    *("analyte", "model", "weight", "origin", "points", "lowest", "highest", "unit", "intercept"),
    *("slope", "quadratic_term", "rf", "rsd (%)", "r2", "rse (%)", "note", "from"),
)
_DOUBTED = "review"


class Flagged(NamedTuple):
    """Still a number to Excel; its format shows the flags."""

    value: float
    flags: str


SheetValue = tables.Value | Flagged


@without_collection()
def render_workbook(batch: BatchResult) -> bytes:
    from xlsxwriter import Workbook

    file = io.BytesIO()
    book = Workbook(file, {"in_memory": True})
    # A fixed date, so that the same inputs give the same bytes.
    book.set_properties({"author": "methodc", "created": datetime(2000, 1, 1)})
    sheets = _Sheets(book)
    sheets.add("Summary", ("item", "value"), _summary(batch), frozen=0, widest=100)
    targets = list(batch.plan.method.target.values())
    for start in range(0, len(targets), MOST_COLUMNS - 3):
        part = targets[start : start + MOST_COLUMNS - 3]
        head = ("sample", "type", "unit", *(target.label for target in part))
        sheets.add("Matrix", head, _matrix(batch, [target.name for target in part]), frozen=3)
    sheets.add("Results", tables.RESULT_COLUMNS, _results(batch), frozen=3, is_plain=True)
    findings = (row for row in tables.qc_rows(batch) if row[3] != "pass")
    sheets.add("QC", tables.QC_COLUMNS, findings, widest=100, is_plain=True)
    sheets.add("Doubts", tables.DOUBT_COLUMNS, tables.doubt_rows(batch), widest=100)
    sheets.add("Curves", _CURVE_COLUMNS, _curves(batch))
    sheets.add("Edits", tables.EDIT_COLUMNS, tables.edit_rows(batch), frozen=2)
    book.close()
    content = with_rows(file.getvalue(), sheets.plain)
    # A ZIP file ends with the length of its comment.
    return content[:-2] + len(WORKBOOK_MARK).to_bytes(2, "little") + WORKBOOK_MARK


class _Sheets:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF2"})
        self.flagged: dict[str, Any] = {}
        self.used: Counter[str] = Counter()
        self.plain: dict[int, Rows] = {}  # still to be written, by the number of the sheet

    def add(
        self,
        title: str,
        head: Sequence[str],
        rows: Iterable[Sequence[SheetValue]],
        frozen: int = 1,
        widest: int = 40,
        is_plain: bool = False,
    ) -> None:
        """Adds a sheet with a heading and rows. What does not fit goes on in `Title 2`."""
        rest = iter(rows)
        part = list(islice(rest, MOST_ROWS - 1))
        while True:
            self.used[title] += 1
            sheet = self.book.add_worksheet(title + f" {self.used[title]}" * (self.used[title] > 1))
            for column, name in enumerate(head):
                sheet.write_string(0, column, cell_text(name), self.heading)
                texts = [cell for row in part[:200] if isinstance(cell := row[column], str)]
                width = max(12, len(name) + 3, *(len(text) + 1 for text in texts))
                sheet.set_column(column, column, min(width, widest))
            if is_plain:
                self.plain[self.used.total()] = cast(Rows, part)
            for number, row in enumerate(() if is_plain else part, 1):
                for column, cell in enumerate(row):
                    if cell is not None and cell != "":
                        self._write(sheet, number, column, cell)
            sheet.freeze_panes(1, frozen)
            if frozen:
                sheet.autofilter(0, 0, len(part), len(head) - 1)
            if not (part := list(islice(rest, MOST_ROWS - 1))):
                return

    def _write(self, sheet: Any, row: int, column: int, cell: str | float | Flagged) -> None:
        style = None
        if isinstance(cell, Flagged):
            flags = re.sub(r"[^\w *+<>-]", "?", cell.flags)[:100]
            if flags not in self.flagged:
                self.flagged[flags] = self.book.add_format({"num_format": f'General" {flags}"'})
            cell, style = cell.value, self.flagged[flags]
        if isinstance(cell, str) or not math.isfinite(cell):
            sheet.write_string(row, column, cell_text(str(cell)))  # never a formula or a link
        else:
            sheet.write_number(row, column, cell, style)


def _summary(batch: BatchResult) -> Iterator[tuple[str, SheetValue]]:
    method = batch.plan.method
    is_unjudged = batch.verdict == "passed" and not batch.qc
    verdict = {"review": "needs review"}.get(batch.verdict, batch.verdict)
    yield "Verdict", "no QC rule applied" if is_unjudged else verdict
    for signed in sign_offs(batch):
        said = f"{signed.who}, {signed.when}: {signed.why.rstrip('.')}."
        if signed.holds:
            yield "Signed off", f"{said} {NO_AUTHENTICATION}"
            yield "Results' hash", signed.hash
        else:
            yield "Lapsed sign-off", said
    if any(sample.simulated for sample in batch.samples):
        yield "Simulated", "This batch holds simulated runs."
    yield "Method", f"{method.label} {method.version}".strip()
    yield "Injections", len(batch.samples)
    for outcome, count in Counter(finding.outcome for finding in batch.qc).items():
        yield f"QC checks: {outcome.replace('_', ' ')}", count
    yield from (("Unreadable", f"{s.name}: {s.error}") for s in batch.samples if s.error)
    if batch.open_doubts:
        yield "Open doubts", len(batch.open_doubts)
        yield f"Mark {_DOUBTED}", "The result is in doubt: see the sheet Doubts."
    yield from (("Note", note) for note in (*batch.notes, *batch.remarks))
    yield from (
        (f"Flag {rule.flag}", rule.problem or f"Not met: {rule.label}")
        for rule in method.rules
        if rule.flag
    )
    yield "Not in this workbook", "Passed checks are in qc.csv, and other numbers in measures.csv."
    yield "Method hash", batch.plan_hash
    yield "Program", f"methodc {batch.program_version}"
    yield from ((f"SHA-256 of {file.name}", file.sha256) for file in batch.inputs)


def _number_or_word(result: Result, value: float | None) -> float | str:
    if result.status == "detected":
        return "detected" if value is None else value
    return value or words.STATUSES[result.status]


def _results(batch: BatchResult) -> Iterator[list[SheetValue]]:
    places = [tables.RESULT_COLUMNS.index(name) for name in ("concentration", "result")]
    for result, row in zip(batch.results, tables.result_rows(batch), strict=True):
        cells: list[SheetValue] = list(row)
        for place, value in zip(places, (result.concentration, result.result), strict=True):
            if result.status != "detected":
                cells[place] = _number_or_word(result, value)
        yield cells


def _matrix(batch: BatchResult, names: Sequence[str]) -> Iterator[list[SheetValue]]:
    """Gives the rows of the Matrix sheet, of samples by targets.

    A sample has a row for each unit, so that no number stands under a wrong one.
    """
    by_sample: dict[str, list[Result]] = defaultdict(list)
    for result in batch.results:
        by_sample[result.sample].append(result)
    for sample in batch.samples:
        results = by_sample[sample.name]
        usual = next((result.result_unit for result in results if result.result_unit), "")
        rows: dict[str, dict[str, SheetValue]] = defaultdict(dict)
        for result in results:
            value = _number_or_word(result, result.result)
            flags = " ".join([*result.qualifiers, *[_DOUBTED] * bool(result.review)])
            row = rows[result.result_unit or usual]
            if isinstance(value, str):
                row[result.analyte] = f"{value} {flags}".strip()
                continue
            if result.status != "detected":
                flags = f"{words.STATUSES[result.status]} {flags}".strip()
            row[result.analyte] = Flagged(value, flags) if flags else value
        for unit, cells in rows.items():
            yield [sample.name, sample.type, unit, *map(cells.get, names)]


def _curves(batch: BatchResult) -> Iterator[tuple[SheetValue, ...]]:
    for curve in batch.curves:
        fit, settings = curve.fit, curve.settings
        yield (
            *(curve.analyte, settings.model, settings.weight, settings.origin, len(curve.used)),
            *(curve.lowest, curve.highest, curve.unit),
            *(fit.coefficients[p] if fit and p in settings.powers else None for p in range(3)),
            *(curve.rf, curve.rsd, fit.r2 if fit else None, curve.rse),
            " ".join([curve.problem, *curve.notes]).strip(),
            "saved" if curve.saved else curve.calibration_set,
        )
