"""A CSV, TSV or workbook as rows of cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date, time
from pathlib import Path

from methodc.errors import InputError
from methodc.textfiles import decode, read_bytes
from methodc.wording import suggest

LARGEST_TABLE = 256 * 2**20
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))

Cell = str | float  # only a workbook's cells are numbers already


@dataclass(frozen=True)
class Row:
    number: int  # as an editor or Excel shows it
    cells: tuple[Cell, ...]

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        cell = self.cell(column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True)
class Grid:
    path: Path
    rows: list[Row]  # without the empty ones
    delimiter: str = ""  # empty for a workbook
    sheet: str = ""

    def place(self, row: Row, column: str = "") -> str:
        where = f"sheet {self.sheet}, row {row.number}" if self.sheet else f"line {row.number}"
        return f"{where}, column {column}" if column else where

    def error(self, row: Row, column: str, cause: str) -> InputError:
        return InputError(self.path, cause, self.place(row, column))


def read_grids(path: Path, sheet: str | None = None) -> list[Grid]:
    """One grid for a text file; for a workbook, the named sheet or else each that is not empty."""
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(_WORKBOOK_MARKS):
        return _sheets(path, data, sheet)
    return [text_grid(path, decode(data, path))]


def clean(text: str) -> str:
    return " ".join(text.translate(_INVISIBLE).split())


def text_grid(path: Path, text: str, delimiter: str | None = None) -> Grid:
    if hint := re.match(r'"?sep=(.)"?[,;\t]*\n', text):  # Excel's own way to name the delimiter
        delimiter, text = hint[1], text[hint.end() - 1 :]
    delimiter = delimiter or _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for cells in reader:
            if any(cleaned := tuple(map(clean, cells))):
                rows.append(Row(start, cleaned))
            # An unclosed quote would swallow the rows below it without a word.
            if reader.line_num > start and _swallows_rows(cells, delimiter):
                raise InputError(path, 'a quote (") opens here and is not closed', f"line {start}")
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(path, f"this is not a table ({error})", f"line {start}") from None
    return Grid(path, rows, delimiter)


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    inner_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= max(1, len(cells) - 1) for line in inner_lines)


def _delimiter(text: str) -> str:
    """The one that splits the most lines into the same number of cells."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:200_000].split("\n")[:200]]

    def agreement(delimiter: str) -> tuple[int, bool]:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(counts.values(), default=0), delimiter != ","

    best = max("\t;|,", key=agreement)
    return best if agreement(best)[0] else ","


def _sheets(path: Path, data: bytes, wanted: str | None) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        chosen = [name for name in names if not wanted or name.casefold() == wanted.casefold()]
        if wanted and not chosen:
            raise InputError(path, f"there is no sheet called {wanted}; {suggest(wanted, names)}")
        sheets = {n: workbook.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in chosen}
    except CalamineError as error:
        raise InputError(path, f"this workbook cannot be read ({error})") from None
    grids = []
    for name, lines in sheets.items():
        rows = [Row(number, tuple(map(_cell, line))) for number, line in enumerate(lines, 1)]
        if rows := [row for row in rows if any(cell != "" for cell in row.cells)]:
            grids.append(Grid(path, rows, sheet=name))
    return grids


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value.isoformat() if isinstance(value, date | time) else clean(str(value))
