"""A sequence as the page edits it: a table of texts."""

from collections.abc import Iterator, Sequence

from pydantic import Field

from methodc.errors import InputError, MethodcError
from methodc.plan.method import Method
from methodc.report.tables import inert
from methodc.results.samples import SAMPLE_TYPES
from methodc.tables.grid import Row
from methodc.tables.headers import Table, squeezed
from methodc.tables.sequence import COLUMNS, MOST_SAMPLES, columns_for
from methodc.workbench.calls import Asked
from methodc.workbench.table_text import one_line, table_line, with_titles

_OTHER_TYPES = ("icv", "method blank", "solvent blank", "lcs", "matrix spike")
_USUAL_UNITS = {"extract_volume": "mL", "sample_amount": "g", "moisture": "%"}


class SequenceSheet(Asked):
    titles: list[str] = Field(max_length=200)
    rows: list[list[str]] = Field(max_length=MOST_SAMPLES)

    def cleaned(self) -> list[list[str]]:
        if any(len(row) != len(self.titles) for row in self.rows):
            raise MethodcError("each row needs a cell for each column")
        return [[one_line(cell) for cell in row] for row in self.rows]


def sheet_choices(method: Method | None) -> dict[str, object]:
    """Lists what the page offers for the types, the levels and further columns."""
    return {
        "types": [*SAMPLE_TYPES, *_OTHER_TYPES],
        "levels": [level.name for level in method.levels] if method else [],
        "addable": addable_titles(method),
    }


def addable_titles(method: Method | None) -> dict[str, str]:
    """Gives a heading for each column that a sequence may have, but for its runs' files."""
    names = [*COLUMNS, *(columns_for(method) if method else ())]
    titles = {n: f"{n} ({_USUAL_UNITS[n]})" if n in _USUAL_UNITS else n for n in names}
    return {name: title for name, title in titles.items() if name != "file"} | {
        "comment": "comment"
    }


def check_new_titles(titles: Sequence[str], method: Method | None) -> None:
    for title in set(titles) - set(addable_titles(method).values()):
        raise MethodcError(f"a sequence has no column `{title}`")


def cells_of(table: Table) -> tuple[list[str], list[list[str]]]:
    width = range(len(table.header.cells))
    return [table.header.text(i) for i in width], [[r.text(i) for i in width] for r in table.rows]


def rewritten(text: str, table: Table, sheet: SequenceSheet, method: Method) -> str:
    """Gives a sequence's text with the sheet's cells. A line with no change stays as it is.

    No row can be taken out, since a run that is left out would leave no trace in the report.
    """
    (titles, _), delimiter = cells_of(table), table.grid.delimiter
    added, file = sheet.titles[len(titles) :], table.columns.get("file")
    check_new_titles(added, method)
    lines = with_titles(text, table.header, added, delimiter).split("\n")
    for row, before, cells in _changed_rows(table, sheet):
        if lines[row.number - 1].count('"') % 2:
            cause = "this row runs over several lines; change it in the file itself"
            raise InputError(table.grid.path, cause, table.grid.place(row))
        if file is not None and cells[file] != before[file]:
            raise MethodcError("a row's file cannot be changed here")
        safe = [new if new == was else inert(new) for new, was in zip(cells, before, strict=True)]
        lines[row.number - 1] = table_line(safe, delimiter)
    return "\n".join(lines)


def changed_cells(table: Table, sheet: SequenceSheet) -> Iterator[str]:
    for row, before, cells in _changed_rows(table, sheet):
        name = table.text(row, "sample") or table.text(row, "file")
        for title, was, new in zip(sheet.titles, before, cells, strict=True):
            if new != was:
                yield f"{name}: {title} {was or 'none'} → {new or 'none'}"


def _changed_rows(table: Table, sheet: SequenceSheet) -> Iterator[tuple[Row, list[str], list[str]]]:
    titles, old = cells_of(table)
    if sheet.titles[: len(titles)] != titles or len(sheet.rows) != len(old):
        raise MethodcError("this table is not the sequence's; start again from the file")
    for row, before, cells in zip(table.rows, old, sheet.cleaned(), strict=True):
        padded = before + [""] * (len(cells) - len(before))
        if cells != padded:
            yield row, padded, cells


def column_of(titles: Sequence[str], name: str) -> int:
    if name not in (names := [squeezed(title) for title in titles]):
        raise MethodcError(f"the sequence needs the column `{name}`")
    return names.index(name)
