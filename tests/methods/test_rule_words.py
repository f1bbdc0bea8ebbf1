"""The bundled rules speak a chemist's words, and every method watches its standards."""

import re
from functools import cache

import pytest

from methodc.authoring.starters import starter
from methodc.language.compiler import compile_text
from methodc.language.loader import libraries
from methodc.resources import bundled_methods
from methodc.rules.facts.scopes import SCOPES
from tests.language.helpers import HEADER, codes_of, method_of, plan_of
from tests.methods.demos import demo_folder
from tests.support import batch_of, injection, outcomes, read_csv

METHODS = bundled_methods()
DEMOS = [name for name, path in METHODS.items() if path.parent.name == name]
WATCHING = [name for name in METHODS if name != "pcb_1668"]  # its rule set has tests of its own


@cache
def plan_using(library):
    return plan_of(HEADER + f"use {library}")


def unworded(method):
    rules = method.rules
    return [rule.name for rule in rules if not (rule.problem and rule.advice)]


@pytest.mark.parametrize("library", libraries())
def test_every_rule_says_what_happened_and_what_to_do(library):
    assert unworded(plan_using(library).method) == []


def test_so_does_a_new_method():
    compiled = compile_text(starter(None))
    assert (compiled.diagnostics, unworded(compiled.plan.method)) == ([], [])


@pytest.mark.parametrize("name", DEMOS)
def test_a_demos_findings_name_no_fact_or_limit(name, tmp_path_factory):
    names = {fact for scope in SCOPES.values() for fact in scope.catalogue}
    names |= plan_using(f"methods.{name}").method.limits.keys()
    findings = read_csv(demo_folder(name, tmp_path_factory) / "qc.csv")
    messages = {row["message"] for row in findings}
    assert findings
    assert [m for m in messages if names.intersection(re.findall(r"\w+_\w+", m))] == []


def watched(name):
    plan = plan_using(f"methods.{name}")
    (rule,) = (rule for rule in plan.method.rules if rule.each == "standard")
    return plan, rule


def run(plan, name, type="sample", standards=1000, **fields):
    areas = {t.name: standards if t.kind == "standard" else 1000 for t in plan.method.targets}
    return injection(name, type, areas, **fields)


@pytest.mark.parametrize("name", WATCHING)
def test_a_lost_or_odd_standard_breaks_a_rule(name):
    plan, rule = watched(name)
    areas = {"lost": None, "tiny": 4, "low": 490, "fair": 510, "ample": 1990, "high": 2010}
    runs = [
        run(plan, "cal", "calibration", level=plan.method.levels[0].name),
        injection("solvent", "blank"),
        injection("tune", "tune"),
        run(plan, "blank", "blank", standards=4, prep_batch="1"),
        *(run(plan, sample, standards=area) for sample, area in areas.items()),
    ]
    batch = batch_of(plan, runs)
    expected = dict.fromkeys(("cal", "fair", "ample"), "pass")
    expected |= dict.fromkeys(("blank", "lost", "tiny", "low", "high"), "warn")
    standards = [t.name for t in plan.method.targets if t.kind == "standard"]
    assert outcomes(batch, rule.name) == {
        (sample, standard): outcome
        for sample, outcome in expected.items()
        for standard in standards
    }
    said = next(f.message for f in batch.qc if (f.rule, f.sample) == (rule.name, "tiny"))
    assert "is 0.4 % of" in said and "50 to 200 %" in said


@pytest.mark.parametrize("name", WATCHING)
def test_with_no_calibration_no_area_is_judged(name):
    plan, rule = watched(name)
    assert outcomes(batch_of(plan, [run(plan, "u")]), rule.name) == {}


@pytest.mark.parametrize("name", WATCHING)
def test_the_doubt_has_the_rules_range(name):
    _, rule = watched(name)
    amended = f"use methods.{name}\namend limits {{ {rule.name} = 30 .. 300 % }}"
    (doubt,) = (each for each in method_of(amended).doubts if each.code == "standard-area")
    assert (doubt.over, str(doubt.threshold)) == (rule.over, "30 .. 300 %")


@pytest.mark.parametrize(
    "body",
    [
        "use methods.pah16\ndrop standard naphthalene_d8\ndrop analyte naphthalene",
        "use methods.pah16\nuse std.epa8270e",
        "use methods.aroclor_cleanup\ndrop standard ocn\namend group resolved { against = none }\n"
        "amend mixture aroclor_1242 { drop against }\namend mixture aroclor_1260 { drop against }",
        "use methods.estimated_rf\ndrop limits\n"
        "drop rule steady_response, response_as_estimated, check_as_estimated",
        "use methods.pah16\namend rule check_standard { require = recovery in 70 .. 130 % }\n"
        "amend limits { drop check_recovery }",
    ],
)
def test_a_lab_may_drop_what_the_rules_are_about(body):
    assert codes_of(body) == []
