"""`methodc diff`."""

import json
import random
from pathlib import Path

import pytest
from pydantic import BaseModel

from methodc.authoring.method_changes import method_changes
from methodc.checks.explanation import explanation
from tests.cli.small_batch import METHOD, write_batch
from tests.language.helpers import plan_of, run_cli

WITH_EVERY_KIND = (
    "absurd-index",
    "fragment-resolution",
    "bad-pattern",
    "response-model",
    "missing-property",
    "wrong-type",
    "run-segment",
)


def lines(old, new):
    return [c.text for c in method_changes(plan_of(old).method, plan_of(new).method)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("100 s ± 5 s", "1.5 min ± 6 s", "a: window 1.58333 .. 1.75 → 1.4 .. 1.6 min"),
        ("101(50)", "101(55)", "a: ions 100(100), 101(50) → 100(100), 101(55)"),
        ("all = 5", "all = 6", "a: level L5 5 ug/mL → 6 ug/mL"),
        (
            "90 ..",
            "80 ..",
            "rule check_reads_true: require recovery in 90 % .. 110 % → recovery in 80 % .. 110 %",
        ),
        (
            "level L1",
            "confirmation { ratio_tolerance = 20 % }\nlevel L1",
            "s and a: confirmation ratio_tolerance 30 % → 20 %",
        ),
        (
            "level L1",
            'doubt d { code = "standard-area"; over = s; threshold = 50 .. 200 %; reason = "Why" }'
            "\nlevel L1",
            "doubt d: added (code standard-area; over s; threshold 50 .. 200 %; reason Why)",
        ),
        ("calibration {", "calibration { sets = latest;", "a: calibration sets pooled → latest"),
        (
            "each ",
            'advice = "Run it again"; each ',
            'rule check_reads_true: advice none → "Run it again"',
        ),
        (
            "each ",
            'problem = "It is off"; shows = "It is", recovery; each ',
            "rule check_reads_true: findings now have their own words (problem, shows)",
        ),
        ("each ", "over = a; each ", "rule check_reads_true: over every target → a"),
    ],
)
def test_one_change_is_one_line(old, new, expected):
    assert lines(METHOD, METHOD.replace(old, new)) == [expected]


def test_a_group_that_a_rule_shows_is_not_repeated_in_it():
    rule = """rule r { each = result; require = detected; flag = "J"
      shows = if(analyte in g, "Listed", "Not listed") }
    group g { members = a }
    analyte b { ions = 120; at = 2 .. 3 min; against = s }"""
    changed = rule.replace("members = a", "members = a, b")
    assert lines(METHOD + rule, METHOD + changed) == ["group g: members gains b"]


def test_a_plan_of_the_first_release_differs_from_its_source_in_the_default_baseline_alone(capsys):
    folder = Path(__file__).parents[1] / "formats" / "v1"
    said = run_cli(capsys, "diff", folder / "plan.json", folder / "method.meth")[1]
    (line,) = said.splitlines()
    assert line.endswith(": integration baseline drop → auto")


def test_added_and_removed():
    more = METHOD + "analyte b { ions = 120; at = 2 .. 3 min; against = s }"
    assert lines(more, METHOD) == ["b: removed"]
    (added,) = lines(METHOD, more)
    assert added.startswith("b: added as analyte (against s; ")
    assert "ions 120; window 2 .. 3 min" in added


def test_layout_and_defaults_are_no_change():
    other = "# a remark\nacquisition { mode = scan }\n" + METHOD.replace("75 s", "1.25 min")
    assert lines(METHOD, other) == []


def test_a_moved_anchor_does_not_repeat_in_the_windows_on_its_index():
    base = explanation("absurd-index").prefer
    moved = base.replace("31.3 min", "31.4 min")
    assert lines(base, moved) == ["chrysene: window 31.1 .. 31.5 → 31.2 .. 31.6 min"]


def _mutants(value, path=()):
    """Each number, word and truth in a model changed in turn, as its path and a way to build it."""
    if isinstance(value, BaseModel):
        for key in type(value).model_fields:
            for where, make in _mutants(getattr(value, key), (*path, key)):
                yield (
                    where,
                    lambda k=key, m=make: type(value).model_construct(
                        **{f: getattr(value, f) for f in type(value).model_fields} | {k: m()}
                    ),
                )
    elif isinstance(value, dict):
        for key, item in value.items():
            for where, make in _mutants(item, path):
                yield where, lambda k=key, m=make: value | {k: m()}
    elif isinstance(value, tuple):
        for n, item in enumerate(value):
            for where, make in _mutants(item, path):
                yield where, lambda n=n, m=make: (*value[:n], m(), *value[n + 1 :])
    elif isinstance(value, bool):
        yield path, lambda: not value
    elif isinstance(value, int | float):
        yield path, lambda: value + (1 if isinstance(value, int) else 1e-9)
    elif isinstance(value, str) and path[-1] not in ("name", "op"):
        yield path, lambda: value + "x"


def test_a_change_to_any_field_is_named():
    tried = set()
    for code in WITH_EVERY_KIND:
        method = plan_of(explanation(code).prefer).method
        mutants = list(_mutants(method))
        random.Random(7).shuffle(mutants)
        for path, make in mutants:
            if path[-2:] not in tried:
                tried.add(path[-2:])
                changes = method_changes(method, make())
                assert changes and all(c.setting and c.old != c.new for c in changes), path
    assert len(tried) > 80


def test_the_papers_windows(capsys):
    code, out, _ = run_cli(capsys, "diff", "pah_mfpph", "pah_lab_b")
    assert (code, "C4 phenanthrenes: window 375.3 .. 380.8 → 364.7 .. 388.9" in out) == (0, True)


def test_a_batch(capsys, tmp_path):
    old, sequence = write_batch(tmp_path)
    same = run_cli(capsys, "diff", old, old, "--exit-code")
    assert same == (0, "No change in meaning.\n", "")
    new = tmp_path / "new.meth"
    text = METHOD.replace("all = 1 ", "all = 2 ").replace("all = 5", "all = 10")
    new.write_text(text.replace("110 %", "101 %"), encoding="utf-8")
    code, out, _ = run_cli(capsys, "diff", old, new, sequence, "--exit-code")
    assert code == 1
    assert "u: 3 ug/mL → 6 ug/mL (+100.0 %)" in out
    assert "check_reads_true, qc, a: pass → fail" in out
    assert out.endswith("Verdict: passed → failed.\n")
    batch = json.loads(run_cli(capsys, "diff", old, new, sequence, "--format", "json")[1])["batch"]
    assert [r["percent"] for r in batch["results"]] == pytest.approx([100] * 4)
