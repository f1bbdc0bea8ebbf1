"""A CSV, TSV or workbook as rows of cells."""

import csv
import io
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from methodc.errors import InputError
from methodc.tables.rows import (
    LARGEST_TABLE,
    LONGEST_CELL,
    MOST_COLUMNS,
    Cell,
    Grid,
    Row,
    check_size,
    clean,
)
from methodc.textfiles import decode, read_bytes

__all__ = ["LARGEST_TABLE", "Cell", "Grid", "Row", "clean", "read_grids", "text_grid"]

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Cyrillic or East Asian text read as Windows-1252. No Western word has four such letters in a row.
_GARBLED = re.compile("[\u00a1-\u00ff\u0152-\u0192]{4,20}")
_HEADER_WORD = re.compile(
    r"\W{0,3}(sample|name|file|data.?file|type|level|dil|analyte|compound|area|action|rt\b|ret)",
    re.IGNORECASE,
)


def read_grids(path: Path, sheet: str | None = None) -> list[Grid]:
    """Reads a text file or a workbook into grids.

    A text file gives one. A workbook gives the named sheet, or else each that is not empty.
    """
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(_WORKBOOK_MARKS):
        from methodc.tables.workbooks import read_workbook

        return read_workbook(path, data, sheet)
    return [text_grid(path, decode(data, path))]


def text_grid(path: Path, text: str, delimiter: str | None = None) -> Grid:
    """Parses delimited text into a grid, and guesses the delimiter if none is given or named."""
    if hint := re.match(r'"?sep=([^"\n ])"?[,;\t]*\n', text):  # Excel's way to name the delimiter
        delimiter, text = hint[1], text[hint.end() - 1 :]
    delimiter = delimiter or _delimiter(text)
    check_size(path, rows=text.count("\n"), cells=text.count(delimiter))
    lines = io.StringIO(_with_straight_quotes(text, delimiter))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for cells in reader:
            # An unclosed quote would swallow the rows below it without a word.
            if reader.line_num > start and _swallows_rows(cells, delimiter):
                raise InputError(path, 'a quote (") opens here and is not closed', f"line {start}")
            longest = max(map(len, cells), default=0)
            if len(cells) > MOST_COLUMNS or longest > LONGEST_CELL:
                check_size(path, f"line {start}", columns=len(cells), characters=longest)
            cleaned = tuple(map(clean, cells))
            if any(cleaned) and not cleaned[0].startswith("```"):  # a code fence, pasted along
                rows.append(Row(start, cleaned))
            start = reader.line_num + 1
    except csv.Error:  # its own limit on a cell's length
        cause = f"a quote is not closed, or a cell is past the limit of {LONGEST_CELL:,} characters"
        raise InputError(path, cause, f"line {start}") from None
    garbled = None if text.isascii() else _GARBLED.search(text)
    return Grid(path, rows, delimiter, garbled=garbled[0] if garbled else "")


def _with_straight_quotes(text: str, delimiter: str) -> str:
    """Straightens curly quotes around a whole cell, so that they protect the delimiters in it."""
    if text.isascii():
        return text
    edge = re.escape(delimiter) + r"\n"
    cell = rf'(?<![^{edge}]) *+(?:"(?:[^"]++|"")*+"|[“„”]([^“”„"\n]*+)[”“] *+(?![^{edge}]))'
    text = text.replace("\u00a0", " ")
    return re.sub(cell, lambda found: found[0] if found[1] is None else f'"{found[1]}"', text)


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    inner_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= max(1, len(cells) - 1) for line in inner_lines)


def _delimiter(text: str) -> str:
    """Picks the delimiter that splits a header into its titles, or else the most lines alike.

    Agreement alone is misled by titles with commas above rows with decimal commas.
    """

    def inside(quoted: re.Match[str]) -> str:
        return re.sub(r"[\t\n;|,]", " ", quoted[0])

    head = re.sub(r'(?<![^\t\n;|, ])(?:"[^"]{0,1000}"|“[^“”\n]*”)', inside, text[:200_000])
    lines = [line for line in head.split("\n")[:200] if line.strip()]

    def fit(delimiter: str) -> tuple[int, int, bool]:
        titles = [
            sum(bool(_HEADER_WORD.match(cell)) for cell in line.split(delimiter))
            for line, below in pairwise(lines[:40])
            if delimiter in below
        ]
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max([1, *titles]), max(counts.values(), default=0), delimiter != ","

    best = max("\t;|,", key=fit)
    return best if fit(best)[1] else ","
