"""A method's own columns of the sequence."""

import pytest

from methodc.errors import MethodcError
from methodc.language.compiler import compile_text
from methodc.plan.base import Amount
from methodc.tables.grid import read_grids
from methodc.tables.sequence import read_sequence
from tests.support import EXTERNAL, HEADER, plan_of

TOC = 'input toc "Organic carbon" { unit = %; allowed = 0.2 .. 60 % }'


def read(tmp_path, content, declared=TOC):
    path = tmp_path / "sequence.csv"
    path.write_text(content, encoding="utf-8")
    sequence = read_sequence(read_grids(path)[0], plan_of(EXTERNAL, declared).method)
    return [row.sample.inputs for row in sequence.rows]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("toc", "4.14"),
        ("toc", "4,14"),
        ("TOC (%)", "4.14"),
        ("Organic carbon", "4.14 %"),
        ("toc (g/kg)", "41.4"),
        ("toc", "41400 mg/kg"),
        ("toc (g/kg)", "4.14%"),
    ],
)
def test_a_unit_comes_from_the_cell_or_the_header_or_the_method(tmp_path, title, cell):
    (inputs,) = read(tmp_path, f"sample;{title}\nx;{cell}\n")
    assert (inputs["toc"].value, inputs["toc"].unit) == (pytest.approx(4.14), "%")


@pytest.mark.parametrize(
    ("title", "cell", "words"),
    [
        ("toc", "0.0414", "outside"),
        ("toc (g/kg)", "700", "outside"),
        ("toc (mL)", "4", "cannot be converted"),
        ("toc", "4 bananas", "unknown unit"),
        ("toc", "high", "high"),
        ("toc", "<0.5", "<0.5"),
        ("tocc", "4", "did you mean `toc`"),
    ],
)
def test_a_bad_value_is_refused(tmp_path, title, cell, words):
    with pytest.raises(MethodcError, match=words):
        read(tmp_path, f"sample,{title}\nx,{cell}\n")


def test_only_an_empty_cell_takes_the_default(tmp_path):
    content = "sample,toc\nx,\ny,0\n"
    zero, one = ({"toc": Amount(value=value, unit="%")} for value in (0, 1))
    assert read(tmp_path, content, "input toc { unit = % }") == [{}, zero]
    assert read(tmp_path, content, "input toc { unit = %; default = 10 g/kg }") == [one, zero]
    assert read(tmp_path, "sample,type\nx,blank\n", "input toc { unit = %; default = 1 % }") == [
        one
    ]


def test_a_plain_number_is_not_taken_from_a_percentage(tmp_path):
    with pytest.raises(MethodcError, match="a plain number"):
        read(tmp_path, "sample,share\nx,4 %\n", "input share { }")


def test_text(tmp_path):
    declared = 'input matrix { type = text; default = "soil" }'
    found = read(tmp_path, "sample,matrix\nx,\ny,007\n", declared)
    assert found == [{"matrix": "soil"}, {"matrix": "007"}]


@pytest.mark.parametrize(
    ("declared", "code"),
    [
        ("input Dilution { }", "reserved-name"),
        ("input results { }", "reserved-name"),
        ("input sample_weight { unit = g }", "reserved-name"),
        ('input water "Water content" { unit = % }', "reserved-name"),
        ("input toc { unit = %; default = 1 }", "wrong-unit"),
        ('input toc { default = "none" }', "wrong-unit"),
        ("input toc { unit = %; allowed = 0 .. 5 g }", "wrong-unit"),
        ("input toc { allowed = 5 }", "wrong-value"),
        ("input toc { type = text; unit = % }", "wrong-value"),
        ("input toc { default = 7; allowed = 0 .. 5 }", "out-of-range"),
    ],
)
def test_a_bad_declaration_is_refused(declared, code):
    assert [d.code for d in compile_text(HEADER + EXTERNAL + declared).diagnostics] == [code]
