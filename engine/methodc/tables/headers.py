"""Finds a table's header row, and its columns under their usual other names."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from unicodedata import normalize

from methodc import units
from methodc.tables.grid import Grid, Row

_ROWS_OF_TITLE = 30
_UNIT_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_UNIT_AT_END = re.compile(r"(.*?)(?:[\s_,]+(?:in\s+|/\s*)?|\s*(?=%))([^\s_]+)")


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


def squeezed(name: str) -> str:
    """Without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", normalize("NFKC", name).casefold())


def _meaning(title: str, known: Mapping[str, str]) -> tuple[str, str] | None:
    """The column that a header names, and the unit in it."""
    if match := _UNIT_IN_BRACKETS.fullmatch(title):
        name = known.get(squeezed(match[1]))
        return (name, match[2].strip()) if name else None
    match = _UNIT_AT_END.fullmatch(title)
    if match and squeezed(match[1]) in known and units.find_unit(match[2]):
        return known[squeezed(match[1])], match[2]
    if name := known.get(squeezed(title)):
        return name, "%" if "%" in title else ""
    return None


def find_table(
    grid: Grid,
    synonyms: Mapping[str, Sequence[str]],
    is_header: Callable[[Collection[str]], bool],
) -> Table | None:
    """`is_header` says whether a row with these columns heads the table that is wanted."""
    known = {squeezed(other): name for name, others in synonyms.items() for other in others}
    known |= {squeezed(name): name for name in synonyms}
    candidates = []
    for index, row in enumerate(grid.rows[:_ROWS_OF_TITLE]):
        meanings = [
            _meaning(normalize("NFKC", row.text(i)[:200]), known) for i in range(len(row.cells))
        ]
        names = {meaning[0] for meaning in meanings if meaning}
        if is_header(names):
            candidates.append((-len(names), index, meanings))
    if not candidates:
        return None
    _, index, meanings = min(candidates, key=lambda candidate: candidate[:2])
    return _table(grid, index, meanings)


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
    unknown = [header.text(i) for i in range(width) if i not in columns.values() and header.text(i)]
    return Table(grid, header, rows, columns, header_units, unknown)
