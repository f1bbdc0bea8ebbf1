"""Numbers in a table's cells, with a decimal point or a decimal comma, but never by guessing."""

import re
from collections.abc import Iterable

from methodc.tables.rows import Cell, Formatted, Grid, Moment, Row, formula_fault

NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
)
_LARGEST = 1e100  # so that no product of a few cells overflows
_LEADING_NUMBER = re.compile(r"([+-]?[.,]?\d(?:[\d.,']|[ ’](?=\d{3}\b))*(?:[eE][+-]?\d+)?)\s*(.*)")
_PLAIN = str.maketrans("−–０１２３４５６７８９．", "--0123456789.")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}


def split_number(text: str) -> tuple[str, str] | None:
    """The number at the start of a cell as written, and what follows it."""
    match = _LEADING_NUMBER.fullmatch(text.translate(_PLAIN))
    return (match[1], match[2]) if match else None


def _readings(digits: str) -> dict[str, float]:
    """Gives a number's value under each decimal mark that could apply."""
    readings = {}
    for mark, other in ((".", ","), (",", ".")):
        if _FORMS[mark].fullmatch(digits):
            readings[mark] = float(re.sub(f"[{other} '’]", "", digits).replace(",", "."))
    return readings


class Numbers:
    """Reads one table's numbers. Its plain cases, such as 0,5, settle those such as 1,234."""

    def __init__(self, grid: Grid, numeric_cells: Iterable[Cell]) -> None:
        self._grid = grid
        marks: set[str] = set()
        for cell in numeric_cells:
            parts = split_number(cell) if type(cell) is str else None
            if parts and len(readings := _readings(parts[0])) == 1:
                marks.update(readings)
        self._marks = marks

    @property
    def mark(self) -> str:
        """The decimal mark for a number that is added to the table."""
        is_comma = self._marks == {","} or (not self._marks and self._grid.delimiter == ";")
        return "," if is_comma else "."

    def with_unit(self, row: Row, column: int | None, name: str) -> tuple[float, str] | None:
        """The number and the text after it. None for an empty cell or a word for "no value"."""
        cell = row.cell(column)
        if not isinstance(cell, str):
            if not abs(cell) < _LARGEST:
                raise self._grid.error(row, name, f"{cell:g} is too large a number")
            return float(cell), cell.unit if isinstance(cell, Formatted) else ""
        if isinstance(cell, Moment):
            cause = f"Excel has made a date or time of this ({cell}), as it does of 1:10 or 1/10"
            raise self._grid.error(row, name, f"{cause}; format it as a number and retype it")
        if cell.casefold() in NO_VALUE:
            return None
        digits, rest = split_number(cell) or ("", "")
        readings = _readings(digits) if digits else {}
        if not readings or max(map(abs, readings.values())) >= _LARGEST:
            raise self._grid.error(row, name, formula_fault(cell) or f"`{cell}` is not a number")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values())), rest
        if len(self._marks) == 1:
            return readings[next(iter(self._marks))], rest
        # With nothing to go by, a point is decimal unless the file comes from a comma locale.
        if not self._marks and "." in digits and self._grid.delimiter != ";":
            return readings["."], rest
        small, large = sorted(readings.values(), key=abs)
        cause = f"`{digits}` could be {small:g} or {large:.0f}; write {digits}0 or {large:.0f}"
        raise self._grid.error(row, name, cause)

    def plain(self, row: Row, column: int | None, name: str) -> float | None:
        found = self.with_unit(row, column, name)
        if found and found[1]:
            raise self._grid.error(row, name, f"`{row.text(column)}` is not a plain number")
        return found[0] if found else None
