"""`example` blocks, and `methodc test`."""

import random
import re
from pathlib import Path

import pytest

from methodc.authoring.example_batch import run_example
from methodc.authoring.examples import failures_of
from methodc.language.compiler import compile_file, compile_text
from methodc.language.examples.figures import figure_name, of_batch, of_injection
from methodc.language.kinds.catalogue import KINDS
from methodc.plan.file import plan_to_json
from methodc.report.tables import measure_rows
from methodc.resources import bundled_methods
from tests.language.helpers import plan_of, run_cli

METHOD = """method m { }
standard istd { ions = 240; at = 15 min ± 3 s; amount = 1 ug/mL }
group both {
  against = istd
  analyte pyrene { ions = 202(100), 200(20); at = 12 min ± 3 s }
  analyte chrysene { ions = 228, 226; quantify = sum; at = 16 min ± 3 s }
}
level L1 { all = 10 ug/mL }
calibration { model = average_rf }
input toc { unit = %; allowed = 0 .. 60 % }
total sum { over = both; non_detects = zero }
rule high { each = result; over = both; when = detected; require = concentration < 20 ug/mL
            flag = "E" }
rule check_standard { each = result; when = sample.type == "check"
                      require = recovery in 80 .. 120 %; otherwise = fail }
rule fits { each = calibration; require = fitted; otherwise = fail }
"""
STANDARD = "injection soil { type = calibration; level = L1; area both = 1000; area istd = 100 }"
GIVEN = "area istd = 200; area pyrene = 2468, 500; area chrysene = 4000, 1000; dilution = 2"


def text_with(inside, given=GIVEN, outside=""):
    return f"{METHOD}example e {{ {STANDARD}\ninjection s {{ {given}\n{inside} }}\n{outside} }}"


def errors_of(*source):
    return [found for found in compile_text(*source).diagnostics if found.severity == "error"]


def failures(*parts, **named):
    plan = plan_of(text_with(*parts, **named))
    return failures_of(plan, plan.examples[0])


# The response factor is 1, so pyrene is 12.34 ug/mL in the vial and chrysene 25.
@pytest.mark.parametrize(
    ("subject", "right", "wrong"),
    [
        ("concentration pyrene", "12.3 ug/mL", "12.30 ug/mL"),
        ("concentration pyrene", "1.2e4 ng/mL", "12000 ng/mL"),
        ("result pyrene", "24.5 ug/mL ± 1 %", "24.4 ug/mL ± 1 %"),
        ("result pyrene", "24 .. 24.68 ug/mL", "none"),
        ("result chrysene", "49 ug/mL ± 1000 ng/mL", "49 ug/mL ± 999 ng/mL"),
        ("result sum", "74.68 ug/mL", "74.68 mg/kg"),
        ("term_pyrene sum", "24.68 ug/mL", "50 ug/mL"),
        ("ion_ratio_200 pyrene", "19 % ± 2 %", "18 % ± 2 %"),
        ("recovery pyrene", "none", "0 %"),
        ("status pyrene", "detected", "not_confirmed"),
        ("flag chrysene", '"E"', "none"),
        ("flag chrysene", '"E"', '"E", "J"'),
        ("flag pyrene", "none", '"E"'),
        ("outcome high", "warn", "pass"),
        ("outcome high", "pass(pyrene), warn(chrysene)", "pass(pyrene, chrysene)"),
        ("outcome check_standard", "none", "pass"),
    ],
)
def test_an_expectation_holds_or_fails(subject, right, wrong):
    assert failures(f"{subject} = {right}") == []
    assert len(failures(f"{subject} = {wrong}")) == 1


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("area pyrene = none", "status pyrene = not_detected; status chrysene = not_acquired"),
        ("area pyrene = 100, 90", "status pyrene = not_confirmed"),
        ("area pyrene = 100", "result sum = none"),
        ("area all = none; area pyrene = 100", "result sum = 1.000 ug/mL"),
        ("area chrysene = 100, none", "result chrysene = 1.000 ug/mL"),
        ("type = check; level = L1; area pyrene = 900", "outcome check_standard = pass"),
        (
            "area pyrene = 100; extract_volume = 2 mL; sample_amount = 10 g; moisture = 50 %",
            "result pyrene = 0.4000 mg/kg",
        ),
    ],
)
def test_what_is_given_reaches_the_engine(given, expected):
    assert failures(expected, f"area istd = 100; {given}") == []


def test_expectations_of_the_whole_batch():
    assert failures("", outside="rf pyrene = 1.000; outcome fits = pass") == []
    assert len(failures("", outside="rf pyrene = 1.1; outcome fits = fail")) == 2


def test_results_follow_the_closed_form():
    draw = random.Random(7)
    for _ in range(10):
        area, standard, dilution = (draw.randint(1, 10**power) for power in (6, 6, 2))
        given = f"area pyrene = {area}; area istd = {standard}; dilution = {dilution}"
        true = area / standard * dilution
        assert not failures(f"result pyrene = {true:.5e} ug/mL", given)
        assert failures(f"result pyrene = {true * 1.0001:.5e} ug/mL", given)


@pytest.mark.parametrize("key", KINDS["injection"].keys, ids=lambda key: key.name)
def test_each_key_of_the_reference_has_an_effect(key):
    base = {"type": "type = spike", "area": "area pyrene = 1", "flag": "flag istd = none"}
    if key.name == "type":
        base["level"] = "level = L1"
    lines = (base, base | {key.name: key.example})
    before, after = (plan_of(text_with("", "; ".join(each.values()))) for each in lines)
    assert before.examples != after.examples
    assert before.hash == after.hash == plan_of(METHOD).hash


@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        ("result pyren = 1 ug/mL", "unknown-name", "no target or total called `pyren`"),
        ("area al = 1", "unknown-name", "did you mean `all`?"),
        ("reslt pyrene = 1 ug/mL", "unknown-key", "did you mean `result`?"),
        ("recovry pyrene = 1 %", "unknown-key", "did you mean `recovery`?"),
        ("dilutoin = 2", "unknown-key", "did you mean `dilution`?"),
        ("toc = 2 %", "unknown-key", "write input toc"),
        ("input tco = 2 %", "unknown-name", "did you mean `toc`?"),
        ("input toc = 2", "wrong-unit", "a percentage"),
        ("input toc = 70 %", "out-of-range", "0 .. 60 %"),
        ("result pyrene = 1", "missing-unit", "ug/mL"),
        ("result pyrene = 1 mg/kg", "wrong-unit", "ug/mL"),
        ("recovery pyrene = 85", "missing-unit", "a percentage"),
        ("result both = 1 ug/mL", "wrong-kind", "declared as group"),
        ("status pyrene = not_detcted", "unknown-choice", "`not_detected`"),
        ("outcome hihg = pass", "unknown-name", "did you mean `high`?"),
        ("outcome high = pass, fail", "wrong-value", "name the targets"),
        ("outcome fits = pass", "misplaced", "into the example"),
        ("rsd pyrene = 2 %", "misplaced", "into the example"),
        ("area pyrene = 1, 2, 3", "wrong-value", "202 and 200"),
        ("area pyrene = 79,450", "decimal-comma", "comma"),
        ("area pyrene = -1", "wrong-value", "an area"),
        ("rt pyrene = 12 min", "missing-key", "no area"),
        ("type = check", "missing-key", "needs a level"),
        ("level = L1", "wrong-value", "a sample has no level"),
        ("parent = soli", "unknown-name", "did you mean `soil`?"),
        ("sample_amount = 3 min", "wrong-value", "a mass or volume"),
        ('acquired = "3/4/25"', "wrong-value", "2025-03-14"),
    ],
)
def test_one_slip_gives_one_message(line, code, said):
    [found] = errors_of(text_with(line, "flag istd = none"))
    assert found.code == code
    assert said in f"{found.message} {found.help}"


def test_an_example_must_expect_something():
    [found] = errors_of(text_with(""))
    assert "expects nothing" in found.message


def test_names_are_local():
    example = "example %s { injection istd { flag istd = none } %s }\n"
    assert len(plan_of(METHOD + example % ("pyrene", "") + example % ("b", "")).examples) == 2
    for text in (example % ("a", "") * 2, example % ("a", "injection istd { }")):
        assert [d.code for d in errors_of(METHOD + text)] == ["duplicate-name"]


def test_a_method_does_not_inherit_examples(tmp_path):
    (tmp_path / "base.meth").write_text(text_with("flag pyrene = none"), encoding="utf-8")
    lab = 'method lab { }\nuse "base.meth"\ndrop analyte pyrene\n'
    assert compile_text(lab, tmp_path / "lab.meth").plan_or_raise().examples == ()
    [found] = errors_of(lab + "drop example e", tmp_path / "lab.meth")
    assert "its own file" in found.message


def test_the_command_on_the_manuals_example(tmp_path, capsys, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "examples.md").read_text(encoding="utf-8")
    method, printed = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    path = Path("etizolam.meth")
    path.write_text(method, encoding="utf-8")
    passed = "etizolam.meth: 1 example passed (5 expectations).\n"
    assert run_cli(capsys, "test", path)[:2] == (0, passed)

    path.write_text(method.replace("= 70 ug/mL", "= 66 ug/mL"), encoding="utf-8")
    Path("plan.json").write_text(plan_to_json(compile_file(path).plan), encoding="utf-8")
    for file in (path, "plan.json"):
        code, out, _ = run_cli(capsys, "test", file)
        assert (code, out) == (1, f"{printed}\n{file}: 1 of 1 example failed.\n")

    path.write_text(METHOD, encoding="utf-8")
    code, out, _ = run_cli(capsys, "test", path)
    assert code == 0 and "has no examples" in out
    assert run_cli(capsys, "test", "absent.meth", path)[0] == 2
    path.write_text(text_with(""), encoding="utf-8")
    assert run_cli(capsys, "test", path)[0] == 1


@pytest.mark.parametrize("name", sorted(bundled_methods()))
def test_bundled_examples_pass_and_could_name_every_measure(name):
    plan = compile_file(bundled_methods()[name]).plan_or_raise()
    method = plan.method
    assert plan.examples
    for example in plan.examples:
        assert example.source
        assert [failure.render(name) for failure in failures_of(plan, example)] == []
    rows = measure_rows(run_example(plan, plan.examples[0]))
    for is_of_injection, target, measure in {(bool(row[0]), *row[1:3]) for row in rows}:
        known = (of_injection if is_of_injection else of_batch)(method, method.target[target])
        assert figure_name(measure) in known


def test_an_unknown_kind_lists_every_kind():
    [found] = errors_of(METHOD + "zzz { }")
    assert all(f"`{kind}`" in found.help for kind in KINDS)
