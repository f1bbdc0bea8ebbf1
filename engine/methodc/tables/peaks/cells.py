"""Areas, times and other numbers in a peak table's cells."""

import re
from collections.abc import Iterable, Sequence

from methodc.doubts.catalogue.areas import FROM_TABLE, NO_AREA
from methodc.errors import InputError
from methodc.tables.grid import Cell, Grid, Row
from methodc.tables.headers import squeezed
from methodc.tables.numbers import Numbers
from methodc.tables.peaks.export import Area
from methodc.tables.rows import UNCALCULATED

_NO_PEAK = re.compile(
    r"|nd|nf|nn|bdl|bql|blq|bloq|blod|none|absent|(not|non|un)(detect(ed)?|found)"
    r"|nopeak.*|peaknotfound|below(lo[dq]|mdl|detection.*)"
)
_NOT_MEASURED = re.compile(r"na|nan|null|nm|nr|nodata|missing|not(acquired|measured|analy[sz]ed)")
_FAULT = re.compile(r"#.*|>.*|err(or)?\b.*|[+-]?(inf(inity)?|∞)|saturated|overflow", re.IGNORECASE)
_SECONDS = {"": 60, "min": 60, "mins": 60, "minute": 60, "minutes": 60} | dict.fromkeys(
    ("s", "sec", "secs", "second", "seconds"), 1
)


def area_of(value: float) -> Area:
    if value < 0:
        return Area("error", doubt=NO_AREA(case="negative", area=value))
    if value == 0:
        return Area("not_detected", 0.0, FROM_TABLE(case="zero"))
    return Area("detected", value)


def _word_for_no_number(cell: Cell) -> Area | None:
    if not isinstance(cell, str) or cell[:1].isdigit():
        return None
    if cell == UNCALCULATED:
        return Area("error", doubt=NO_AREA(case="formula"))
    if _NOT_MEASURED.fullmatch(squeezed(cell)):
        return Area("not_acquired", doubt=NO_AREA(case="word", text=cell))
    if _FAULT.fullmatch(cell) or "?" in cell:
        return Area("error", doubt=NO_AREA(case="word", text=cell))
    if cell.startswith(("<", "≤")) or _NO_PEAK.fullmatch(squeezed(cell)):
        doubt = FROM_TABLE(case="word", text=cell) if cell else FROM_TABLE(case="empty")
        return Area("not_detected", doubt=doubt, word=cell)
    return None


def column_of(header: Row, *titles: str, among: Iterable[int] | None = None) -> int | None:
    """The column with the first of these titles that is there. `Area %` is not `Area`."""
    columns = range(len(header.cells)) if among is None else among
    written = [(i, squeezed(header.text(i))) for i in columns if "%" not in header.text(i)]
    return next((i for title in titles for i, text in written if text == squeezed(title)), None)


class Cells:
    """Reads one table's cells. `numbers` and `minutes` are those that show its decimal mark."""

    def __init__(self, grid: Grid, numbers: Iterable[Cell], minutes: Iterable[Cell] = ()) -> None:
        self._grid = grid
        evidence = set(numbers)
        for cell in {cell for cell in minutes if isinstance(cell, str)}:
            # No run lasts 9754 min, so 9,754 has a decimal comma.
            evidence.add(re.sub(r"^\d+([.,])\d{3}$", r"0\g<1>5", cell))
        self._numbers = Numbers(grid, evidence)

    def area(self, row: Row, column: int) -> Area:
        if column >= len(row.cells) and row is self._grid.rows[-1]:
            raise self._grid.error(row, "", "the last row ends before its area; is it cut short?")
        if word := _word_for_no_number(row.cell(column)):
            return word
        value = self._numbers.plain(row, column, "area")
        return Area("not_detected") if value is None else area_of(value)

    def time_s(self, row: Row, column: int | None, unit: str = "") -> float | None:
        if _word_for_no_number(row.cell(column)):
            return None
        value, written = self._numbers.with_unit(row, column, "rt") or (0.0, "")
        factor = _SECONDS.get((written or unit).casefold().rstrip("."))
        if factor is None:
            raise self._grid.error(row, "rt", f"`{written or unit}` is not min or s")
        return value * factor if value > 0 else None

    def number(self, row: Row, column: int | None) -> float | None:
        """Reads a supporting number, or None if it is unreadable: no table is refused for one."""
        if row.cell(column) == "":
            return None
        try:
            found = self._numbers.with_unit(row, column, "")
        except InputError:
            return None
        return found[0] if found else None

    def dilutions(self, row: Row, column: int | None) -> tuple[float, ...]:
        found = self._numbers.with_unit(row, column, "dilution")
        if found and (ratio := re.fullmatch(r"[:/]\s*(\d+)", found[1])):
            return (float(ratio[1]),)
        return (found[0],) if found else ()


def cells_in(rows: Sequence[Row], columns: Iterable[int | None]) -> list[Cell]:
    return [row.cell(column) for column in columns if column is not None for row in rows]
