import io
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from methodc.batch.methods import load_method
from methodc.doubts.catalogue.stored import NOTE
from methodc.report import lab_template, workbook
from methodc.resources import bundled_methods
from methodc.results.doubts import ListedDoubt
from methodc.results.file import read_results
from methodc.results.signing import results_hash
from tests.cli.small_batch import SEQUENCE, write_batch, write_run
from tests.support import methodc

DOC = (Path(__file__).parents[2] / "docs" / "templates.md").read_text("utf-8")
HOSTILE = "=<b>\x1b[2J\u202ex"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    method, sequence = write_batch(folder)
    write_run(folder / "runs" / "empty.cdf", 0)
    sequence.write_text(f"{SEQUENCE}empty,runs/empty.cdf,,\n", encoding="utf-8")
    finished = methodc("run", method, sequence, "-o", folder / "out")
    assert finished.err.endswith("Measured 5 of 5 runs\n") and "\r" not in finished.err
    return folder / "out"


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.parametrize("name", ["report.html", "results.xlsx"])
def test_results_json_alone_gives_the_same_file(out, tmp_path, name):
    (tmp_path / "copy.json").write_bytes((out / "results.json").read_bytes())
    for _ in range(2):
        assert methodc("report", tmp_path / "copy.json", "-o", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes() == (out / name).read_bytes()
    (tmp_path / name).write_text("mine")
    assert methodc("report", out, "-o", tmp_path / name).code == 2
    assert (tmp_path / name).read_text() == "mine"


def test_the_workbook_has_numbers_and_words_and_no_false_zero(out):
    book = sheets((out / "results.xlsx").read_bytes())
    assert list(book) == ["Summary", "Matrix", "Results", "QC", "Doubts", "Curves", "Edits"]
    column = book["Matrix"][0].index("a")
    found = {row[0]: row[column] for row in book["Matrix"]}
    assert (found["u"], found["empty"]) == (approx(3, rel=1e-3), "not detected")


def test_long_sheets_continue_and_names_stay_text(out, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 7)
    batch = read_results(out)
    names = [HOSTILE, "<r><t>x</t></r>", "{=1+1}", "mailto:x"]
    for result, name in zip(batch.results, names, strict=False):
        result.doubts = [NOTE(text=name)]
    content = workbook.render_workbook(batch)
    book = sheets(content)
    assert (len(book["Results"]), len(book["Results 2"])) == (7, 5)
    notes = [row[book["Results"][0].index("note")] for row in book["Results"][1:5]]
    assert notes == ["=<b>\\x1b[2J\\u202ex", "'" + names[1], *names[2:]]
    xml = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet4.xml")
    assert b'state="frozen"' in xml and not re.search(b"<f[ >]|hyperlink", xml)


def test_the_documented_example_renders_with_names_escaped(out, tmp_path):
    (tmp_path / "part.html").write_text(re.search(r"```html\n(.*?)```", DOC, re.S)[1])
    (tmp_path / "t.html").write_text('{% include "part.html" %}')
    batch = read_results(out)
    batch.results[-1].qualifiers = ["<b>"]
    page = lab_template.render_template(tmp_path / "t.html", batch)
    assert all(text in page for text in ("3.00 µg/mL", "not detected", "&lt;b&gt;"))


def test_the_documented_context_is_the_real_one(out):
    from methodc.results.edits import AppliedEdit, Edit

    batch = read_results(out)
    batch.edits = [AppliedEdit(Edit("u", "a", "accept", "", "", "", ""), None, None)]
    batch.doubts = [ListedDoubt(NOTE(text="a remark"))]
    batch.signatures = [Edit("", "", "signed", "", "", "", "", stamp=results_hash(batch))]
    context = lab_template.template_context(batch)
    context["results"] = context["samples"][0]["results"]
    real = {name: list(v[0] if isinstance(v, list) else v) for name, v in context.items()}
    rows = re.findall(r"^\| `(\w+)` \| (`.*?`) \|", DOC, re.M)
    assert {name: re.findall(r"\w+", fields) for name, fields in rows} == real


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{{ method.lable }}", "lable"),
        ("{% if %}", "Expected an expression"),
        ("{{ 9 ** (9 ** 9) }}", "too large"),
        ("{{ 'x' * 10 ** 9 }}", "too large"),
        ("{{ method.__class__ }}", "unsafe"),
        ("{{ '{:9}'.format(1) }}", "unsafe"),
        ("{{ none|float }}", "float"),
        ("{% include '../other.html' %}", "no file beside"),
        ("{% for i in range(999) %}{{ 'x' * 99999 }}{% endfor %}", "over 64 MB"),
        (
            "{% for i in range(99999) %}{% for j in range(99999) %}{% endfor %}{% endfor %}",
            "finish",
        ),
    ],
)
def test_a_faulty_template_is_refused_at_its_line(out, tmp_path, monkeypatch, text, cause):
    monkeypatch.setattr(lab_template, "MOST_SECONDS", 1 if cause == "finish" else 20)
    (tmp_path / "t.html").write_text(f"<p>\n{text}")
    finished = methodc("report", out, "--template", tmp_path / "t.html", "-o", tmp_path / "x.html")
    assert finished.code == 2 and "t.html, line 2: " in finished.err and cause in finished.err
    assert not (tmp_path / "x.html").exists()


def test_run_takes_a_template(tmp_path):
    (tmp_path / "t.html").write_text("{{ method.label }}")
    methodc("run", *write_batch(tmp_path), "-o", tmp_path, "--template", tmp_path / "t.html")
    assert (tmp_path / "report.html").read_text().startswith("A small method\n")


@pytest.mark.parametrize("name", [n for n in bundled_methods() if not n.startswith("pah_l")])
def test_a_procedure_names_every_part(name):
    from html import unescape

    from methodc.report.procedure import render_procedure

    plan = load_method(name).plan_or_raise()
    method, page = plan.method, unescape(render_procedure(plan))
    parts = (*method.target.values(), *method.rules, *method.levels, *method.indices)
    parts += (*method.interferences, *method.tunes, *method.response_models, *method.inputs)
    assert [p.label for p in parts if p.label not in page.replace("µ", "u") + page] == []
    assert plan.hash in page


def test_a_procedure_has_rules_in_words(out, tmp_path):
    assert methodc("report", out.parent / "small.meth", "-o", tmp_path / "p.html").code == 0
    assert re.search(
        "recovery is within 90( %)? to 110 %", (tmp_path / "p.html").read_text("utf-8")
    )


def test_explain_prints_a_result_or_suggests_a_name(out):
    finished = methodc("explain", out, "U", "A")
    assert finished.out.startswith("a in u: detected") and "small.meth:4" in finished.out
    assert "did you mean `empty`?" in methodc("explain", out, "emty", "a").err


def test_an_ascii_console_and_a_closed_pipe(out):
    command = [sys.executable, "-m", "methodc", "explain", out, "u", "a"]
    shown = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert b"ug/mL" in shown.stdout and b"\\" not in shown.stdout
    reader, writer = os.pipe()
    os.close(reader)
    closed = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (closed.returncode, closed.stderr) == (0, b"")
