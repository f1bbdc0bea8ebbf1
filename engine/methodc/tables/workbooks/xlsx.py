"""XLSX and XLSM workbooks.

Read here because calamine gives values alone: no number formats, hidden rows or formulas. It also
allocates a sheet's whole rectangle at once, so that one distant cell ends the process.
"""

import posixpath
import re
from bisect import bisect_right
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element

from methodc.readers.xml_formats.document import Unreadable, count, elements, number
from methodc.tables.rows import UNCALCULATED, Cell, Grid, Moment, Row, check_size, clean
from methodc.tables.workbooks.formats import BUILT_IN, NumberFormat
from methodc.tables.workbooks.package import DAMAGED, Package, chosen_sheets

BOOK = "xl/workbook.xml"
_YES = ("1", "true")
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]{1,10})")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_GENERAL = NumberFormat()

Lines = dict[int, dict[int, Cell]]  # by row and column, without the empty cells


def read(path: Path, package: Package, sheet: str | None) -> list[Grid]:
    book = _Book(path, package)
    return [book.grid(name) for name in chosen_sheets(book.sheets, sheet)]


def _position(reference: str) -> tuple[int, int]:
    """Turns a reference such as B3 into its row, from 1, and its column, from 0."""
    match = _REFERENCE.fullmatch(reference.upper())
    if match is None:
        raise Unreadable(DAMAGED)
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column - 1


class _Book:
    def __init__(self, path: Path, package: Package) -> None:
        self._path, self._package = path, package
        self._epoch, self._is_uncalculated, self._cells = datetime(1899, 12, 30), False, 0
        targets, kinds = {}, {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}
        for link in elements(package.read("xl/_rels/workbook.xml.rels"), {"Relationship"}):
            target = posixpath.normpath(posixpath.join("xl", link.get("Target", "")))
            targets[link.get("Id")] = kinds[link.get("Type", "").rpartition("/")[2]] = target
        self.sheets: dict[str, str] = {}
        for item in elements(package.read(BOOK), {"sheet", "workbookPr", "calcPr"}):
            if item.get("date1904") in _YES:
                self._epoch = datetime(1904, 1, 1)
            self._is_uncalculated |= item.get("fullCalcOnLoad") in _YES
            if item.tag == "sheet":
                key = next((v for k, v in item.attrib.items() if k.endswith("}id")), None)
                self.sheets[clean(item.get("name", "")[:100])] = targets.get(key, "")
        self._strings = []
        if kinds["sharedStrings"] in package:
            for item in elements(package.read(kinds["sharedStrings"]), {"si"}):
                self._strings.append(self._rich_text(item))
                item.clear()
        self._formats = self._read_formats(kinds["styles"]) if kinds["styles"] in package else []

    def _read_formats(self, part: str) -> list[NumberFormat]:
        known = {str(key): NumberFormat.of(code) for key, code in BUILT_IN.items()}
        used = []
        for group in elements(self._package.read(part), {"numFmts", "cellXfs"}):
            for item in group:
                if item.tag == "numFmt":
                    known[item.get("numFmtId", "")] = NumberFormat.of(item.get("formatCode", ""))
                else:
                    used.append(item.get("numFmtId", "0"))
        return [known.get(key, _GENERAL) for key in used]

    def _rich_text(self, item: Element) -> str:
        pieces = (piece for child in item if child.tag != "rPh" for piece in child.iter("t"))
        return self._text("".join(piece.text or "" for piece in pieces))

    def _text(self, text: str) -> str:
        check_size(self._path, characters=len(text))
        return clean(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text))

    def _cell(self, item: Element, place: str) -> Cell:
        kind, value = item.get("t", "n"), item.findtext("v") or ""
        # Programs that write formulas without calculating them leave nothing, or a zero.
        is_blank = item.find("v") is None or (kind == "n" and not value)
        if item.find("f") is not None and (is_blank or (value == "0" and self._is_uncalculated)):
            return UNCALCULATED
        if (inline := item.find("is")) is not None:
            return self._rich_text(inline)
        if not value:
            return ""
        if kind == "s":
            if (index := count(value, "text", place)) >= len(self._strings):
                raise Unreadable(DAMAGED)
            return self._strings[index]
        if kind == "b":
            return str(value in _YES)
        if kind != "n":
            return Moment(self._text(value)) if kind == "d" else self._text(value)
        style = count(item.get("s", "0"), "style", place)
        format = self._formats[style] if style < len(self._formats) else _GENERAL
        return format.cell(number(value, "value", place), self._epoch)

    def grid(self, name: str) -> Grid:
        lines: Lines = {}
        line: dict[int, Cell] = {}
        hidden, merged, row, column = set(), [], 0, -1
        place = f"sheet {name}"
        for item in elements(self._package.read(self.sheets[name]), {"c", "row", "mergeCell"}):
            if item.tag == "c":
                column = _position(at)[1] if (at := item.get("r")) else column + 1
                if (cell := self._cell(item, f"{place}, cell {at}" if at else place)) != "":
                    line[column] = cell
            elif item.tag == "row":
                row = count(item.get("r", str(row + 1)), "row number", place)
                if line:
                    check_size(self._path, f"{place}, row {row}", rows=row, columns=max(line) + 1)
                    lines.setdefault(row, {}).update(line)
                if item.get("hidden") in _YES:
                    hidden.add(row)
                line, column = {}, -1
            else:
                merged.append(item.get("ref", ""))
            item.clear()
        width = max((max(line) + 1 for line in lines.values()), default=0)
        self._spend(width * len(lines), place)
        self._fill_down(lines, merged, place)
        rows = [
            Row(row, tuple([line.get(i, "") for i in range(width)]), row in hidden)
            for row, line in sorted(lines.items())
        ]
        return Grid(self._path, rows, sheet=name)

    def _spend(self, cells: int, place: str) -> None:
        self._cells += cells
        check_size(self._path, place, cells=self._cells)

    def _fill_down(self, lines: Lines, merged: list[str], place: str) -> None:
        """Copies each merged cell's value to the rows that it covers below.

        A dilution in a cell merged over three rows is that of all three.
        """
        numbers = sorted(lines)
        for first, _, last in (area.partition(":") for area in merged):
            (top, column), (bottom, _column) = _position(first), _position(last or first)
            if column in lines.get(top, ()):
                below = numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]
                self._spend(len(below), place)
                for row in below:
                    lines[row][column] = lines[top][column]
