"""Rows added as XML read back as those that XlsxWriter writes."""

import io

from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from methodc.report.sheet_rows import with_rows

HEAD = ["one", "two", "three"]
ROWS = [
    ["a < b & c", 1 / 3, None],
    [" padded ", -2.5e-12, "=SUM(A1)"],
    ["", 7, "two\r\nlines"],
    ["_x0041_", 1e21, "µg ± 𝛼"],
]


def workbook(rows):
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        book.add_worksheet("First").write(0, 0, "untouched")
        sheet = book.add_worksheet("Second")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def cells(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def test_the_cells_are_those_of_xlsxwriter():
    assert cells(with_rows(workbook([HEAD]), {2: ROWS})) == cells(workbook([HEAD, *ROWS]))


def test_a_number_that_excel_cannot_hold_is_text():
    added = with_rows(workbook([HEAD]), {2: [[float("inf"), float("nan"), 0]]})
    assert cells(added)[1][1] == ["inf", "nan", 0]
