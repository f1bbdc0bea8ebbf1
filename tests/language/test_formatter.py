import random
import re

import pytest

from methodc.errors import InputError
from methodc.language import formatter
from methodc.language.compiler import compile_text
from methodc.language.formatter import format_text
from methodc.language.tokens import tokenize
from methodc.resources import bundled_methods
from tests.support import HEADER, methodc

TIDY = """\
# Top
use std.pah

group g "A  #label" {
  ions    = 252(100), 250(22),  # first
            126(9)
  against = s                   # waive no-effect: why
  property benchmark = -5 ug/g

  analyte bap      "B[a]P"    { at = 36.1 min ± 6 s; quantify = sum }
  analyte perylene "Perylene" { at = 6 .. 7 min; quantify = sum }
  analyte x                   {}
  # Last
}

homolog h {
  window    = 1 .. 2 lee
  pattern A = 362 -> 327
}

calibration { weight = 1/x^2 }

rule r {
  require = (a.b / 2 - -c >= 80 %
             and not known(d))
}
"""


def scrambled(text, seed):
    """With other indents, gaps and trailing spaces, and each blank line repeated."""
    chance = random.Random(seed)
    tokens, comments = tokenize(text)
    pieces, end, last = [], 0, ""
    for token in sorted((*tokens, *comments), key=lambda token: token.start_pos):
        if not token.value.strip():
            continue
        gap, spaces = text[end : token.start_pos], chance.choice([" ", "   ", "\t", "\xa0"])
        if "\n" in gap:
            breaks = 1 if gap.count("\n") == 1 else chance.randint(2, 4)
            gap = f"{spaces}\n" * breaks + spaces * chance.randint(0, 3)
        elif last not in (";", ","):  # the two places where the author's spaces count
            gap = "" if {last, token.value} & set("={}") and chance.random() < 0.5 else spaces
        pieces += [gap, text[token.start_pos : token.end_pos]]
        end, last = token.end_pos, token.value
    return "".join(pieces)


@pytest.mark.parametrize("seed", range(10))
def test_any_layout_comes_to_the_house_style(seed):
    assert scrambled(TIDY, seed) != TIDY
    assert format_text(scrambled(TIDY, seed)) == TIDY


@pytest.mark.parametrize("name", bundled_methods())
def test_bundled_methods_have_one_layout_however_scrambled(name):
    text = bundled_methods()[name].read_text(encoding="utf-8")
    tidy = format_text(text)
    assert format_text(scrambled(text, name)) == tidy == format_text(tidy)
    assert re.findall(r"# .*", tidy) == re.findall(r"# .*", text)


@pytest.mark.parametrize("name", ["estimated_rf", "aroclor_cleanup"])
def test_hash_and_waivers_stay(name):
    path = bundled_methods()[name]
    messy = scrambled(path.read_text(encoding="utf-8"), 1)
    before, after = (compile_text(t, path).plan_or_raise() for t in (messy, format_text(messy)))
    assert before.hash == after.hash
    assert [w.reason for w in before.waivers] == [w.reason for w in after.waivers]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("", ""),
        ("a {\nb=1;c=2\nlong=3\n}", "a {\n  b = 1; c = 2\n  long = 3\n}\n"),
        ("\n\na{\n\nb=5min+-2%\n\n}\n\n", "a {\n  b = 5 min +- 2 %\n}\n"),
        ("a\n  {\nb=“x”}", "a\n{\n  b = “x” }\n"),
        ("a { b = 2 ng / mL; c = + -1 }", "a { b = 2 ng / mL; c = + -1 }\n"),
        ("a {\nb = f(\n1\n)\n}", "a {\n  b = f(\n    1\n  )\n}\n"),
        ("a { b=1;  c=1 }\na { b=100; c=1 }", "a { b = 1;   c = 1 }\na { b = 100; c = 1 }\n"),
    ],
)
def test_layouts(written, expected):
    assert format_text(written) == expected == format_text(expected)


@pytest.mark.parametrize(
    "block",
    [
        "rule r { each = calibration; require = r2 > max(0,99, 0); otherwise = fail }",
        "analyte a { ions = 373,82(100),375,81(80); at = 1 .. 2 min }",
        "analyte a { ions = 373,82, 375,81; at = 1 .. 2 min }",
        "analyte a { ions = 100(100),101,102; at = 1 .. 2 min }",
    ],
)
def test_a_decimal_comma_is_neither_hidden_nor_made(block):
    text = HEADER + block
    before, after = (
        [d.code for d in compile_text(t).diagnostics] for t in (text, format_text(text))
    )
    assert before == after


def test_the_guard_refuses_a_moved_comment(monkeypatch):
    monkeypatch.setattr(formatter, "render", lambda lines: "a {}\n# why\n")
    with pytest.raises(InputError, match="left alone"):
        format_text("a {} # why")


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", e) for e in ("utf-8", "cp1252", "utf-16-le")]
    + [("\ufeff", e) for e in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")],
)
def test_a_file_is_saved_as_it_was(tmp_path, mark, encoding, end):
    path = tmp_path / "a.meth"
    path.write_bytes(f"{mark}a{{{end}b=1µg±2%{end}}}".encode(encoding))
    assert methodc("fmt", path).code == 0
    assert path.read_bytes() == f"{mark}a {{{end}  b = 1 µg ± 2 %{end}}}{end}".encode(encoding)
    assert list(tmp_path.iterdir()) == [path]


def test_check_diff_and_syntax_errors_write_nothing(tmp_path):
    (tmp_path / "sub").mkdir()
    messy, broken = tmp_path / "sub" / "messy.meth", tmp_path / "broken.meth"
    messy.write_text("a{b=1}")
    assert methodc("fmt", "--check", tmp_path).code == 1
    assert "+a { b = 1 }" in methodc("fmt", "--diff", tmp_path).out
    assert messy.read_text() == "a{b=1}"
    broken.write_text("a{b=}")
    finished = methodc("fmt", tmp_path)
    assert (finished.code, broken.read_text()) == (1, "a{b=}")
    assert "error[syntax]" in finished.err
    assert methodc("fmt", "--check", messy).code == 0
    assert methodc("fmt", tmp_path / "missing.meth").code == 2
