"""Adds long tables of plain cells to a finished workbook.

XlsxWriter makes the workbook, its styles and its headings. It takes several Python calls for each
cell, which made the workbook the slowest file to write, so these rows are written as XML here.
"""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from html import escape
from zipfile import ZIP_DEFLATED, ZipFile

from methodc.report.tables import Value, visible

LONGEST_TEXT = 32_767  # Excel's limit
Rows = Sequence[Sequence[Value]]
# ECMA-376 spells a character as _xHHHH_, so text that looks like that has its _ spelt too.
_SPELT = re.compile(r"_(?=x[0-9a-fA-F]{4}_)|[\r\ufffe\uffff]")


def cell_text(text: str) -> str:
    # XlsxWriter takes <r>...</r> for rich text, and would write it as raw XML.
    return ("'" * text.startswith("<r>") + visible(text))[:LONGEST_TEXT]


def with_rows(workbook: bytes, tables: Mapping[int, Rows]) -> bytes:
    """Adds each table to a workbook, under the heading of the sheet with that number (from 1)."""
    by_name = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in tables.items()}
    file = io.BytesIO()
    with ZipFile(io.BytesIO(workbook)) as old, ZipFile(file, "w") as new:
        for entry in old.infolist():
            content = old.read(entry)
            if rows := by_name.get(entry.filename):
                content = _filled(content.decode(), rows).encode("utf-8", "replace")
            new.writestr(entry, content, ZIP_DEFLATED, compresslevel=3)
    return file.getvalue()


def _filled(sheet: str, rows: Rows) -> str:
    from xlsxwriter.utility import xl_col_to_name

    letters = [xl_col_to_name(column) for column in range(len(rows[0]))]
    extent = f'<dimension ref="A1:{letters[-1]}{len(rows) + 1}"/>'
    before, after = re.sub("<dimension [^>]*>", extent, sheet, count=1).split("</sheetData>")
    return "".join([before, *_rows(rows, letters), "</sheetData>", after])


def _rows(rows: Rows, letters: Sequence[str]) -> Iterator[str]:
    for number, row in enumerate(rows, 2):
        line = str(number)
        cells = [
            f'<c r="{letter}{line}" t="inlineStr">{_inline(str(cell))}</c>'
            if isinstance(cell, str) or not math.isfinite(cell)
            else f'<c r="{letter}{line}"><v>{cell:.16G}</v></c>'
            for letter, cell in zip(letters, row, strict=True)
            if cell is not None and cell != ""
        ]
        yield f'<row r="{line}">{"".join(cells)}</row>'


@lru_cache(maxsize=4096)
def _inline(text: str) -> str:
    spelt = _SPELT.sub(lambda found: f"_x{ord(found[0]):04X}_", cell_text(text))
    space = ' xml:space="preserve"' * (spelt != spelt.strip())
    return f"<is><t{space}>{escape(spelt, quote=False)}</t></is>"
