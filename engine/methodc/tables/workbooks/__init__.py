"""A workbook's sheets as grids."""

from pathlib import Path

from methodc.readers.xml_formats.document import refusing
from methodc.tables.rows import Grid
from methodc.tables.workbooks import other, xlsx
from methodc.tables.workbooks.package import Package


def read_workbook(path: Path, data: bytes, sheet: str | None) -> list[Grid]:
    with refusing(path):
        package = Package(data) if data.startswith(b"PK") else None
        if package and xlsx.BOOK in package:
            grids = xlsx.read(path, package, sheet)
        else:
            grids = other.read(path, data, sheet)
    return [grid for grid in grids if grid.rows]
