"""XLS, XLSB and ODS workbooks, through calamine.

It runs in a process of its own, since a damaged file can make it panic or exhaust the memory.
"""

import io
import json
import subprocess
import sys
from contextlib import suppress
from datetime import date, time, timedelta
from pathlib import Path

from methodc.readers.xml_formats.document import Unreadable
from methodc.tables.rows import MOST_CELLS, Cell, Grid, Moment, Row, check_size, clean
from methodc.tables.workbooks.package import chosen_sheets

MOST_SECONDS = 30
MOST_MEMORY = 2**30


def read(path: Path, data: bytes, sheet: str | None) -> list[Grid]:
    """Reads a workbook's chosen sheets as grids, through calamine in a process of its own."""
    command = [sys.executable, "-P", "-m", __name__]
    try:
        child = subprocess.run(
            command, input=data, capture_output=True, timeout=MOST_SECONDS, check=True
        )
        sheets = json.loads(child.stdout)
    except (subprocess.SubprocessError, ValueError):
        cause = "it is damaged, too large, has a password or is no workbook; save it as XLSX"
        raise Unreadable(f"this workbook cannot be read: {cause}") from None
    grids = []
    for name in chosen_sheets(sheets, sheet):
        rows = []
        for number, line in sheets[name]:
            longest = max((len(value) for value in line if isinstance(value, str)), default=0)
            place = f"sheet {name}, row {number}"
            check_size(path, place, rows=number, columns=len(line), characters=longest)
            rows.append(Row(number, tuple(map(_cell, line))))
        rows = [row for row in rows if any(cell != "" for cell in row.cells)]
        grids.append(Grid(path, rows, sheet=name, hides_percent=True))
    return grids


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return Moment(value[0]) if isinstance(value, list) else clean(str(value))


def _moment(value: date | time | timedelta) -> list[str]:
    return [str(value) if isinstance(value, timedelta) else value.isoformat()]


def _print_sheets() -> None:
    from python_calamine import CalamineWorkbook

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a lower limit is already set
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, cells = {}, 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        bottom, right = sheet.end or (0, 0)
        if (cells := cells + (bottom + 1) * (right + 1)) > MOST_CELLS:
            sys.exit(1)
        sheets[name] = list(enumerate(sheet.to_python(skip_empty_area=False), 1))
    sys.stdout.write(json.dumps(sheets, default=_moment))


if __name__ == "__main__":
    _print_sheets()
