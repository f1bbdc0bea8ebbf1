"""`use`, `amend` and `drop`."""

import pytest

from methodc.language.compiler import compile_file, compile_text
from tests.language.helpers import HEADER

BASE = """method base { version = "9" }
group g {
  analyte a { ions = 1; at = 1 .. 2 min; quantify = sum }
  analyte b { ions = 2; at = 2 .. 3 min }
}
level L { a = 1 ug/mL; b = 2 ug/mL }
calibration { model = linear }
rule r { each = result; over = a, b; require = detected; flag = "J" }
"""
USE = 'use "base.meth"\n'


@pytest.fixture
def build(tmp_path):
    def compiled(root, **files):
        (tmp_path / "lab").mkdir(exist_ok=True)
        for name, text in ({"base": BASE} | files).items():
            (tmp_path / "lab" / f"{name}.meth").write_text(text, encoding="utf-8")
        (tmp_path / "lab" / "root.meth").write_text(HEADER + root, encoding="utf-8")
        return compile_file(tmp_path / "lab" / "root.meth")

    return compiled


def codes(compilation):
    return [found.code for found in compilation.diagnostics]


def test_use_brings_all_but_the_method_block(build):
    used = build(USE).plan
    assert used.method.version == "1"
    assert used.hash == build(BASE.split("\n", 1)[1]).plan.hash


def test_amend_changes_only_its_keys_and_origins_say_where(build):
    plan = build(USE + "amend analyte a { ions = 7; drop quantify }").plan
    target = plan.method.target["a"]
    assert (str(target.ions[0]), target.at.end_s, target.quantify) == ("7", 120, "first")
    origins = {path: (o.file, o.line, o.text) for path, o in plan.origins.items()}
    assert origins["a.ions"] == ("root.meth", 3, "7")
    assert origins["a.at"] == ("base.meth", 3, "1 .. 2 min")
    assert "a.quantify" not in origins


def test_drop_takes_a_target_out_of_groups_levels_and_rules(build):
    method = build(USE + "drop analyte b").plan.method
    assert list(method.target) == list(method.levels[0].amounts) == ["a"]
    assert method.groups[0].members == method.rules[0].over == ("a",)


def test_dropping_a_group_drops_what_it_holds(build):
    assert build(USE + "drop group g").plan.method.targets == ()


def test_a_diamond_is_read_once(build):
    compilation = build(
        'use "left.meth"; use "..\\lab\\right.meth"',
        left=USE + "amend analyte a { ions = 7 }",
        right=USE + "amend analyte b { ions = 8 }",
    )
    assert [str(target.ions[0]) for target in compilation.plan.method.targets] == ["7", "8"]
    assert len(compilation.files) == 4


def test_only_a_file_that_uses_another_overrides_its_amendment(build):
    left, right = (f"{USE}amend analyte a {{ ions = {ion} }}" for ion in (7, 8))
    plan = build('use "left.meth"\n' + right, left=left).plan
    assert str(plan.method.target["a"].ions[0]) == "8"
    both = build('use "left.meth"; use "right.meth"', left=left, right=right)
    assert codes(both) == ["conflicting-amendments"]


def test_the_order_of_use_lines_does_not_matter(build):
    files = {"x": USE + "amend analyte a { ions = 7 }", "y": USE + "drop analyte a"}
    one = build('use "x.meth"; use "y.meth"', **files)
    other = build('use "y.meth"; use "x.meth"', **files)
    assert one.plan.hash == other.plan.hash


def test_a_cycle_is_one_error(build):
    assert codes(build('use "x.meth"', x='use "y.meth"', y='use "x.meth"')) == ["import-cycle"]


def test_an_error_in_a_used_file_is_shown_there(build):
    (found,) = build('use "x.meth"', x="\nanalyte z { ions = 0; at = 1 .. 2 min }").diagnostics
    assert str(found.span).endswith("lab/x.meth:2:20")


def test_a_standard_can_be_dropped_with_all_the_members_of_a_group_that_names_it():
    text = """use methods.pah16
    method m { version = "1" }
    drop analyte acenaphthylene, acenaphthene
    drop standard acenaphthene_d10
    """
    assert [found.code for found in compile_text(text).diagnostics] == ["dropped-name"]
    assert compile_text(text + "drop analyte fluorene").diagnostics == []
