"""What a library's defaults, named limits and words mean beside a lab's own settings."""

from html import unescape
from pathlib import Path

import pytest

from methodc.language.compiler import compile_text
from methodc.language.formatter import format_text
from methodc.language.kinds import input as input_kind
from methodc.language.stored_plans import load_plan
from methodc.plan.file import plan_to_json
from methodc.report.procedure import render_procedure
from tests.language.helpers import HEADER, codes_of, method_of, plan_of
from tests.support import batch_of, injection

TARGETS = """
standard s { ions = 110(100), 112(50); at = 4 min ± 6 s; amount = 2 ug/mL }
analyte a { ions = 100(100), 102(50); at = 5 min ± 6 s; against = s }
analyte b { ions = 120(100), 122(50); at = 6 min ± 6 s; against = s }
level L1 { all = 1 ug/mL }
level L5 { all = 5 ug/mL }
"""
LIBRARY = """
limits { lib_ratio = 25 %; lib_area = 50 .. 200 %; lib_most = 500 }
defaults lib_defaults {
  calibration { sets = latest }
  confirmation { ratio_tolerance = limits.lib_ratio; min_ions = all }
  integration { min_signal_to_noise = 10 }
}
doubt lib_doubt { code = "standard-area"; threshold = limits.lib_area; reason = "As in the text" }
rule lib_small {
  each = result; require = not detected or area <= limits.lib_most; otherwise = warn
  problem = "The peak is large"; advice = "Dilute it"
  shows = "Its area is", if(detected, area, "nil"), "(at most", limits.lib_most, ")"
}
"""
LINEAR = "calibration { model = linear }\n"


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "lib.meth").write_text(LIBRARY, encoding="utf-8")

    def compiled(own):
        found = compile_text(HEADER + 'use "lib.meth"' + TARGETS + own, tmp_path / "m.meth")
        assert [each.render() for each in found.diagnostics] == []
        return found.plan

    return compiled


def test_a_librarys_margin_does_not_undo_the_methods_own_tolerance():
    margins = [
        method_of(f"use std.epa8270e{TARGETS}{LINEAR}{own}").target["a"].confirmation.ratio_margin
        for own in ("", "confirmation { ratio_tolerance = 20 % }")
    ]
    assert margins == [0.3, 0.05]


def test_defaults_lie_under_the_methods_own_settings(lab):
    own = (
        "confirmation { min_ions = 1 }\namend analyte b { integration { min_signal_to_noise = 5 } }"
    )
    a, b = (lab(LINEAR + own).method.target[name] for name in "ab")
    assert (a.calibration.model, a.calibration.sets) == ("linear", "latest")
    assert (a.confirmation.min_ions, a.confirmation.ratio_tolerance) == (1, 0.25)
    assert (a.integration.min_signal_to_noise, b.integration.min_signal_to_noise) == (10, 5)
    pooled = lab("calibration { model = linear; sets = pooled }")
    assert pooled.method.target["a"].calibration.sets == "pooled"


def test_a_setting_follows_an_amended_limit_and_a_targets_own(lab):
    own = """amend limits { lib_ratio = 15 %; lib_area = 40 .. 160 % }
    amend analyte b { limits { lib_ratio = 40 % } }"""
    method = lab(LINEAR + own).method
    assert [method.target[name].confirmation.ratio_tolerance for name in "ab"] == [0.15, 0.4]
    assert str(method.doubts[0].threshold) == "40 .. 160 %"


def messages(plan):
    batch = batch_of(plan, [injection("u", areas={"s": 100, "a": 600})])
    return {found.analyte: found.message for found in batch.qc if found.rule == "lib_small"}


def test_shows_may_choose_between_a_number_and_a_text(lab):
    plan = lab(LINEAR + "amend limits { lib_most = 550 }")
    plan = load_plan(plan_to_json(plan), Path("plan.json"))
    assert messages(plan) == {
        "a": "The peak is large. Its area is 600 (at most 550). Dilute it.",
        "b": "Its area is nil (at most 550).",
    }


def test_shows_is_set_aside_with_the_requirement_that_it_states(lab):
    amended = LINEAR + "amend rule lib_small { require = area <= 300; %s }"
    plan = lab(amended % "")
    assert plan.method.rules[0].shows == ()
    assert "300" in messages(plan)["a"] and "500" not in messages(plan)["a"]
    assert "Ours: 600" in messages(lab(amended % 'shows = "Ours:", area'))["a"]
    assert lab(LINEAR + "amend rule lib_small { otherwise = fail }").method.rules[0].shows


def test_sets_alone_leave_the_model_at_its_default():
    body = TARGETS + "calibration { sets = latest }"
    curve = method_of(body).target["a"].calibration
    assert (curve.model, curve.sets) == ("average_rf", "latest")
    assert codes_of(body) == ["no-calibration"]


def test_an_input_wins_over_a_fact_that_was_added_later(monkeypatch):
    body = """input readable { default = 3 }
    rule r { each = result; require = sample.readable < 2; otherwise = warn }"""
    assert codes_of(TARGETS + LINEAR + body)[0] == "reserved-name"
    monkeypatch.setattr(input_kind, "_FIRST_FACTS", input_kind._FIRST_FACTS - {"readable"})
    (rule,) = method_of(TARGETS + LINEAR + body).rules
    assert (rule.require.args[0].op, rule.require.args[0].name) == ("input", "readable")


def test_the_procedure_states_them(lab):
    own = """calibration { model = average_rf }
    amend standard s { spiked = 2 ug }
    amend analyte b { calibration { response_from = check } }
    rule seen { each = result; require = rt > 1 min; identifies = yes; flag = "N" }
    doubt quiet { code = "standard-ratio"; over = s; level = info; reason = "Known overlap" }"""
    page = unescape(render_procedure(lab(own))).replace("µ", "u")
    expected = [
        "2 ug in each sample, before extraction; 2 ug/mL in standards",
        "The latest round of calibration runs before the sample",
        "The latest check standard that holds it",
        "ratio tolerance: 25 %",
        "The peak is not confirmed; Flag N",
        *("The peak is large", "Dilute it"),
        *("No doubt within 50 to 200 %", "As in the text"),
        *("It is only recorded", "Known overlap"),
    ]
    assert [text for text in expected if text not in page] == []


def test_fmt_lays_them_out_and_keeps_their_meaning():
    rule = 'rule r {\neach=result\nshows="Half is",area/2,\n"of",limits . most\n}\n'
    assert 'shows = "Half is", area / 2,\n          "of", limits.most\n' in format_text(rule, "m")
    whole = HEADER + TARGETS + LINEAR + LIBRARY
    assert plan_of(format_text(whole, "m")).hash == plan_of(whole).hash
