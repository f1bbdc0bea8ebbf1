"""Finds a table's header row, and its columns under their usual other names."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from unicodedata import normalize

from methodc import units
from methodc.tables.rows import Grid, Row

_ROWS_OF_TITLE = 30
_LONGEST_TITLE = 200
_UNIT_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_BEFORE_UNIT = re.compile(r"[\s_,/]+(?:in\s+)?|(?=%)", re.IGNORECASE)
_NAME_COLUMNS = ("sample", "file", "analyte", "name")
# What else stands in a row of units, without case or punctuation.
_NOT_UNITS = ("", "unit", "units", "x", "fold", "factor", "mz", "counts", "countss", "au", "text")


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: Row
    rows: list[Row]
    columns: dict[str, int]
    units: dict[str, str]  # as written in the header
    unknown: list[str]  # the headers that match no column

    def text(self, row: Row, name: str) -> str:
        return row.text(self.columns.get(name))

    def name(self, row: Row, column: str) -> str:
        return self.grid.name(row, self.columns.get(column), column)


def squeezed(name: str) -> str:
    """Gives a name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", normalize("NFKC", name).casefold())


def _meaning(title: str, known: Mapping[str, str]) -> tuple[str, str] | None:
    """The column that a header names, and the unit in it."""
    if match := _UNIT_IN_BRACKETS.search(title):
        name = known.get(squeezed(title[: match.start()]))
        return (name, match[1].strip()) if name else None
    for gap in list(_BEFORE_UNIT.finditer(title))[-3:]:
        name, unit = known.get(squeezed(title[: gap.start()])), title[gap.end() :]
        if name and unit and units.find_unit(unit):
            return name, unit
    if name := known.get(squeezed(title)):
        return name, "%" if "%" in title else ""
    return None


def find_table(
    grid: Grid,
    synonyms: Mapping[str, Sequence[str]],
    is_header: Callable[[Collection[str]], bool],
) -> Table | None:
    """Finds the header row of a grid, and gives the table under it, or None if there is none.

    `is_header` says whether a row with these columns heads the table that is wanted.
    """
    known = {squeezed(other): name for name, others in synonyms.items() for other in others}
    known |= {squeezed(name): name for name in synonyms}
    candidates = []
    for index, row in enumerate(grid.rows[:_ROWS_OF_TITLE]):
        titles = [normalize("NFKC", row.text(i)[:_LONGEST_TITLE]) for i in range(len(row.cells))]
        meanings = [_meaning(title, known) if title else None for title in titles]
        names = {meaning[0] for meaning in meanings if meaning}
        # A row of data may hold the word `sample`, as its type.
        is_data = len(names) == 1 and any(re.fullmatch(r"[\d.,]+", title) for title in titles)
        if is_header(names) and not is_data:
            # `Sample:` with its value beside it is a line of the title.
            labels = sum(title.endswith(":") for title in titles)
            is_title = 0 < labels < sum(map(bool, titles))
            candidates.append(((is_title, -len(names), -sum(map(bool, titles))), index, meanings))
    if not candidates:
        return None
    _, index, meanings = min(candidates, key=lambda candidate: candidate[:2])
    return _table(grid, index, meanings)


def likely_titles(grid: Grid) -> list[str]:
    """The headings of a table that is not known: its first row that is as full as any."""
    rows = [
        [t for i in range(len(r.cells)) if (t := r.text(i))] for r in grid.rows[:_ROWS_OF_TITLE]
    ]
    fullest = max(rows, key=len, default=[])
    return [title[:40] for title in fullest] if len(fullest) > 1 else []


def unheaded(table: Table) -> list[int]:
    """The filled columns with no heading, but for a count of the rows and remarks at the side."""
    header, found = table.header, []
    last = max(i for i in range(len(header.cells)) if header.text(i))
    for i in range(max((len(row.cells) for row in table.rows), default=0)):
        texts = [] if header.text(i) else [text for row in table.rows if (text := row.text(i))]
        is_count = i == 0 and all(map(str.isdecimal, texts)) and len(set(texts)) == len(table.rows)
        is_remark = i > last and not any(re.fullmatch(r"[\d.,]+", text) for text in texts)
        if texts and not is_count and not is_remark:
            found.append(i)
    return found


def _table(grid: Grid, index: int, meanings: list[tuple[str, str] | None]) -> Table:
    header = grid.rows[index]
    rows = [row for row in grid.rows[index + 1 :] if row.cells != header.cells]
    columns: dict[str, int] = {}
    for name in dict.fromkeys(meaning[0] for meaning in meanings if meaning):
        found = [i for i, meaning in enumerate(meanings) if meaning and meaning[0] == name]
        found = [i for i in found if squeezed(header.text(i)) == squeezed(name)] or found
        if len(found) > 1:  # `Area` rather than `Area %`
            found = [i for i in found if "%" not in header.text(i)] or found
        if len(found) > 1:
            first, second = (header.text(i) for i in found[:2])
            cause = f"both `{first}` and `{second}` could be the column `{name}`; rename one"
            raise grid.error(header, "", cause)
        columns[name] = found[0]
    width = max(i for i, cell in enumerate(header.cells) if cell != "") + 1
    for row in rows:
        if grid.delimiter and any(row.cells[width:]):
            cause = "this row has more cells than the header; is there a stray or decimal comma?"
            raise grid.error(row, "", cause)
    header_units = {name: meaning[1] for name, i in columns.items() if (meaning := meanings[i])}
    if rows and (below := _units_row(header, rows[0], columns)) is not None:
        for name, unit in below.items():
            above = header_units[name]
            if above and units.find_unit(above) != units.find_unit(unit):
                raise grid.error(rows[0], name, f"the unit is `{unit}` here and `{above}` above")
        header_units, rows = header_units | below, rows[1:]
    unknown = [header.text(i) for i in range(width) if i not in columns.values() and header.text(i)]
    return Table(grid, header, rows, columns, header_units, unknown)


def _units_row(header: Row, row: Row, columns: Mapping[str, int]) -> dict[str, str] | None:
    """The units by column, if this row holds units and names nothing."""
    found = {}
    for name, i in columns.items():
        text = "" if row.cell(i) == header.cell(i) else row.text(i).strip("()[] ")
        if name in _NAME_COLUMNS:
            if squeezed(text) not in ("", "unit", "units"):
                return None
        elif text and units.find_unit(text):
            found[name] = text
        elif squeezed(text) not in _NOT_UNITS and not re.fullmatch(r"[ymdhs\W]+", text.lower()):
            return None
    return found if any(row.text(i) for i in columns.values()) else None
