"""What a spreadsheet does to a cell, and the limits on tables."""

import io
import tracemalloc
import zipfile

import pytest

from methodc.errors import MethodcError
from methodc.tables.edits import read_edits
from methodc.tables.grid import read_grids
from methodc.tables.sequence import read_sequence
from tests.inputs.savings import workbook
from tests.support import EXTERNAL, levels, plan_of, said

METHOD = plan_of(EXTERNAL, levels(1, 2), "calibration { model = linear }").method
ROWS = [["sample", "level", "dilution", "moisture (%)", "sample_amount (g)"], ["a"], ["b"]]


def grid(tmp_path, data):
    (tmp_path / "s.xlsx").write_bytes(data)
    return read_grids(tmp_path / "s.xlsx")[0]


def sequence(tmp_path, change):
    return read_sequence(grid(tmp_path, workbook(ROWS, change=change)), METHOD)


def sample(tmp_path, cell, value, format="General"):
    def change(book, sheet):
        sheet.write(cell, value, book.add_format({"num_format": format}))

    return sequence(tmp_path, change).rows[0].sample


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="percentage" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        file.writestr("content.xml", f'<table:table table:name="S">{body}</table:table>')
    return data.getvalue()


@pytest.mark.parametrize(
    ("value", "format"), [(0.2, 9), (0.2, "0.0%"), (20, '0"%"'), (20, r"0\%"), (20, "[Red]0.00")]
)
def test_a_percentage_is_read_as_excel_shows_it(tmp_path, value, format):
    assert sample(tmp_path, "D2", value, format).moisture == 0.2


def test_units_and_zeros_in_a_format(tmp_path):
    assert sample(tmp_path, "E2", 250, '0.0" mg"').sample_amount.unit == "mg"
    assert sample(tmp_path, "A2", 7, "000").name == "007"


@pytest.mark.parametrize(
    ("cell", "value", "format", "words"),
    [
        ("A2", 45720, "d-mmm", "sample: Excel has made a date"),
        ("B2", 45720, 14, "level: Excel has made a date"),
        ("C2", 70 / 1440, "h:mm", r"dilution: .*\(01:10:00\)"),
        ("C2", 61 / 24, "[h]:mm:ss", "dilution: Excel has made a date"),
        ("C2", 0.1, "0%", "not a dilution"),
        ("D2", "=1+1", "General", "never calculated"),
        ("A2", "=B1", "General", "never calculated"),
    ],
)
def test_what_excel_changed_is_refused(tmp_path, cell, value, format, words):
    with pytest.raises(MethodcError, match=words):
        sample(tmp_path, cell, value, format)


def test_a_formula_gives_its_value_or_its_error(tmp_path):
    found = sequence(tmp_path, lambda _, sheet: sheet.write_formula("C2", "=2*5", None, 10))
    assert found.rows[0].sample.dilution == 10
    with pytest.raises(MethodcError, match="`#DIV/0!` is an error"):
        sequence(tmp_path, lambda _, sheet: sheet.write_formula("C2", "=1/0", None, "#DIV/0!"))


def test_a_merged_cell_holds_for_each_row(tmp_path):
    found = sequence(tmp_path, lambda _, sheet: sheet.merge_range("C2:C3", 5))
    assert [row.sample.dilution for row in found.rows] == [5, 5]


def test_a_hidden_sample_is_noted_and_a_hidden_edit_refused(tmp_path):
    def hide(_, sheet):
        sheet.set_row(1, options={"hidden": True})

    found = sequence(tmp_path, hide)
    assert (len(found.rows), said(found.doubts)) == (
        2,
        ["s.xlsx: hidden or filtered rows are read too: 2."],
    )
    edits = [["sample", "analyte", "action", "who", "why"], ["a", "a", "reject", "me", "noise"]]
    with pytest.raises(MethodcError, match="row 2: this edit is hidden"):
        read_edits(grid(tmp_path, workbook(edits, change=hide)), METHOD)


def test_a_workbook_whose_formats_are_not_read_cannot_give_a_small_percentage(tmp_path):
    found = grid(tmp_path, ods([["sample", "moisture (%)"], ["a", 0.2]]))
    with pytest.raises(MethodcError, match=r"could be 0\.2 % or 20 %"):
        read_sequence(found, METHOD)
    with pytest.raises(MethodcError, match="cannot be read"):
        grid(tmp_path, b"\xd0\xcf\x11\xe0" + bytes(600))


def bomb():
    data = io.BytesIO(workbook(ROWS))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as file:
        file.writestr("xl/more.xml", bytes(30 * 2**20))
    return data.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: workbook([["a"]] * 700, change=lambda _, s: s.write("XFD1", 1)), "cells"),
        (lambda: workbook(ROWS, change=lambda _, s: s.write("XFD1048576", 1)), "rows"),
        (lambda: workbook([["a" * 10_001]]), "characters"),
        (bomb, "unpacks"),
        (lambda: b"\n" * 500_001, "rows"),
        (lambda: b"a," * 17_000, "columns"),
        (lambda: b"a" * 200_000, "characters"),
    ],
)
def test_a_table_past_a_limit_is_refused_in_little_memory(tmp_path, make, words):
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(MethodcError, match=f"limit.*{words}|{words}.*limit"):
            grid(tmp_path, data)
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()
