"""A table's rows and cells, whatever file they came from, and the limits on them."""

import re
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from methodc.doubts.catalogue.inputs import TABLE_SUSPECT
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.textfiles import ARROWS, INVISIBLE

LARGEST_TABLE = 128 * 2**20
MOST_ROWS = 500_000
MOST_COLUMNS = 16_384
MOST_CELLS = 10_000_000
LONGEST_CELL = 10_000

_PASTED = str.maketrans(dict.fromkeys(INVISIBLE, "") | dict.fromkeys(ARROWS, "→") | {"\uf06d": "µ"})
_QUOTED = re.compile(r'[“„«]([^“”„«»]*)[”“»]|‘([^‘’]*)’|="([^"]*)"')

Cell = str | float  # only a workbook's cells are numbers already


class Formatted(float):
    """A workbook's number whose format says more: a unit, as in 20 %, or zeros, as in 007."""

    unit = ""
    digits = 0


class Moment(str):
    """A workbook's date or time, in ISO form. Excel makes these of 1:10 and 3-4 too."""


@dataclass(frozen=True)
class Row:
    number: int  # as an editor or Excel shows it
    cells: tuple[Cell, ...]
    hidden: bool = False

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        cell = self.cell(column)
        if isinstance(cell, Formatted):
            return f"{cell:.15g}".zfill(cell.digits) + f" {cell.unit}".rstrip()
        return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True)
class Grid:
    path: Path
    rows: list[Row]  # without the empty ones
    delimiter: str = ""  # empty for a workbook
    sheet: str = ""
    hides_percent: bool = False  # 20 % comes as 0.2, with nothing to show it
    garbled: str = ""  # the first text that looks like another code page

    def place(self, row: Row, column: str = "") -> str:
        where = f"sheet {self.sheet}, row {row.number}" if self.sheet else f"line {row.number}"
        return f"{where}, column {column}" if column else where

    def error(self, row: Row, column: str, cause: str) -> InputError:
        return InputError(self.path, cause, self.place(row, column))

    def name(self, row: Row, column: int | None, title: str) -> str:
        """Gives the name in a cell, and refuses one that a spreadsheet made a date or error of."""
        text = row.text(column)
        if isinstance(row.cell(column), Moment):
            cause = f"Excel has made a date or time of this ({text}); format it as text and retype"
            raise self.error(row, title, cause)
        if cause := formula_fault(text):
            raise self.error(row, title, cause)
        return text

    def doubts(self) -> list[Doubt]:
        doubts, file = [], self.path.name
        if hidden := [str(row.number) for row in self.rows if row.hidden]:
            doubts.append(TABLE_SUSPECT(case="hidden", file=file, rows=hidden))
        if self.garbled:
            doubts.append(TABLE_SUSPECT(case="garbled", file=file, text=self.garbled))
        return doubts


UNCALCULATED = "#UNCALCULATED"
_EXCEL_ERROR = re.compile(r"#(?:[A-Z/]+0?[!?]|N/A|NV|#{2,})")


def formula_fault(text: str) -> str:
    if text == UNCALCULATED:
        return "this formula was never calculated; open the workbook in Excel and save it"
    return f"`{text}` is an error from Excel; mend the cell" if _EXCEL_ERROR.fullmatch(text) else ""


def clean(text: str) -> str:
    """Strips a cell's text of stray spaces, invisible characters and quotes around the whole."""
    if not text.isascii():
        text = normalize("NFC", text.translate(_PASTED))
        text = re.sub("[–—−]>", "->", text)
    text = " ".join(text.split())
    if quoted := _QUOTED.fullmatch(text):
        return "".join(quoted.groups("")).strip()
    return text


def check_size(path: Path, place: str = "", **found: int) -> None:
    """Refuses a table past a limit. `found` counts any of rows, columns, cells and characters."""
    limits = {
        "rows": (MOST_ROWS, "rows"),
        "columns": (MOST_COLUMNS, "columns"),
        "cells": (MOST_CELLS, "cells"),
        "characters": (LONGEST_CELL, "characters in a cell"),
    }
    for name, count in found.items():
        limit, what = limits[name]
        if count > limit:
            raise InputError(path, f"this is past a table's limit of {limit:,} {what}", place)
