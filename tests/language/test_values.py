"""Quantities, ions, groups, levels, expressions and waivers."""

import pytest

from methodc.language.compiler import compile_text
from tests.language.helpers import HEADER, PEAK, codes_of, method_of, plan_of


@pytest.mark.parametrize(
    "at",
    [
        "10.26 min ± 0.15 min",
        "10.26 min +- 9 s",
        "615.6s +/- 9000 ms",
        "0.171 h ± 9 sec",
        "10.11 .. 10.41 min",
        "606.6 s … 10.41 MIN",
    ],
)
def test_equivalent_times_give_one_plan(at):
    plan, usual = (
        plan_of(f"{HEADER}analyte a {{ ions = 1; at = {v} }}") for v in (at, "615.6 s ± 9 s")
    )
    window = plan.method.targets[0].at
    assert (window.start_s, window.expected_s, window.end_s) == (606.6, 615.6, 624.6)
    assert plan.hash == usual.hash


def test_ions_keep_their_order_and_form():
    body = "analyte a { at = 1 .. 2 min; ions = 342(100),\n 373.8207(80), 362 -> 327(5), 128.0 }"
    ions = method_of(body).targets[0].ions
    assert [(str(i), i.mz.nominal, i.abundance) for i in ions] == [
        ("342", True, 100),
        ("373.8207", False, 80),
        ("362 -> 327", True, 5),
        ("128.0", False, None),
    ]


def test_a_paste_from_a_word_processor_means_the_same():
    pasted = "analyte a “A” { ions = 362 → 327; at = 1\u00a0min ± 6 s; amount = 2 µg/ml }"
    typed = 'analyte a "A" { ions = 362 -> 327; at = 1 min +- 6 s; amount = 2 ug/mL }'
    assert method_of(pasted) == method_of(typed)


def test_the_innermost_default_wins():
    method = method_of("""
        group outer { ions = 1; at = 1 .. 2 min; members = listed
          integration { min_area = 1; smoothing = 3 }
          analyte a { }
          group inner { ions = 2; integration { min_area = 2 }
            analyte b { }
            analyte c { ions = 3; integration { min_area = 3 } } } }
        group listed { members = d; ions = 4 }
        analyte d { }
        integration { baseline = valley; smoothing = 9 }""")
    assert [(t.name, str(t.ions[0]), t.integration.min_area) for t in method.targets] == [
        ("a", "1", 1),
        ("b", "2", 2),
        ("c", "3", 3),
        ("d", "4", 1),
    ]
    assert {(t.integration.smoothing, t.integration.baseline) for t in method.targets} == {
        (3, "valley")
    }
    members = {group.name: "".join(group.members) for group in method.groups}
    assert members == {"outer": "abcd", "inner": "bc", "listed": "d"}


def test_a_target_inherits_its_compound():
    target = method_of(f"""
        compound a "Anthracene" {{ formula = "C14H10"; property tef = 1; property rings = 3 }}
        analyte a {{ {PEAK}; property tef = 0.01 }}""").targets[0]
    assert (target.label, target.identity.formula) == ("Anthracene", "C14H10")
    assert {k: v.value for k, v in target.identity.properties.items()} == {"rings": 3, "tef": 0.01}


def test_a_level_takes_the_narrowest_value_and_leaves_out_the_rest():
    method = method_of(f"""
        group everything {{ {PEAK}; analyte a {{ }}; analyte gone {{ }}
          standard s {{ amount = 9 ug/mL }}; analyte borrower {{ response = a }}
          group g {{ analyte b {{ }}; group h {{ analyte c {{ }}; analyte d {{ }} }} }} }}
        level full {{ d = 4 ng/mL; h = 3 ng/mL; g = 2 ng/mL; all = 1 ng/mL; gone = none }}
        level single {{ b = 5 ng/mL }}""")
    values = {v.name: {k: a.value for k, a in v.amounts.items()} for v in method.levels}
    assert values == {"full": {"a": 1, "b": 2, "c": 3, "d": 4}, "single": {"b": 5}}


@pytest.mark.parametrize(
    ("expression", "code"),
    [
        ("rt + 30 s < 0.2 h", None),
        ("concentration / expected in 80 .. 120 %", None),
        ("concentration <= 10 % * expected", None),
        ("sqrt(rt * rt) > 2 min and rt ^ 2 > 1 s * 1 s", None),
        ("rt in 10 min ± 2 % and recovery not in 0 .. 10 %", None),
        ("if(detected, concentration, 0) < 5 ng/mL", None),
        ("result < 5 mg/kg", None),
        ("5 min + 2 ng > 0", "unit-mismatch"),
        ("rt * rt > 2 min", "unit-mismatch"),
        ("concentration < 5 mg/kg", "unit-mismatch"),
        ("result < 5 min", "unit-mismatch"),
        ("max(rt, concentration) > 0", "unit-mismatch"),
        ("rt > 5", "missing-unit"),
        ("result > 5", "missing-unit"),
        ("recovery in 80 .. 120", "missing-unit"),
        ("recovery in 120 .. 80 %", "reversed-range"),
        ("recovery in 80 - 120 %", "wrong-value"),
        ("result < 5 ppm", "ambiguous-unit"),
        ("detected + 1 > 0", "wrong-type"),
        ("not area", "wrong-type"),
        ("sample.type > 1", "wrong-type"),
        ("count(area) > 1", "wrong-type"),
        ("analyte in nobody", "unknown-name"),
    ],
)
def test_types_and_units_of_expressions(expression, code):
    assert codes_of(f"""
        analyte a {{ {PEAK} }}; level L {{ all = 1 ug/mL }}; calibration {{ model = average_rf }}
        rule r {{ each = result; otherwise = fail; require = {expression} }}
    """) == ([code] if code else [])


@pytest.mark.parametrize(
    ("plain", "bracketed"),
    [
        ("1 + 2 * 3 ^ 2 ^ 4 > 0", "(1 + (2 * (3 ^ (2 ^ 4)))) > 0"),
        ("8 - 2 - 1 > 8 / 2 / 4", "((8 - 2) - 1) > ((8 / 2) / 4)"),
        ("-2 ^ 2 < 0", "(-(2 ^ 2)) < 0"),
        ("true or not 1 > 2\n and false", "true or ((not (1 > 2)) and false)"),
    ],
)
def test_precedence(plain, bracketed):
    rule = "rule r {{ each = batch; otherwise = warn; require = {} }}"
    assert method_of(rule.format(plain)) == method_of(rule.format(bracketed))


def test_a_waiver_silences_its_warning_and_stays_in_the_plan():
    text = HEADER + "analyte a { ions = 373.8207; at = 1 .. 2 min }"
    waived = compile_text(text + "  # waive no-mass-tolerance: a quadrupole")
    assert waived.diagnostics == []
    assert [(w.code, w.reason, w.origin.line) for w in waived.plan.waivers] == [
        ("no-mass-tolerance", "a quadrupole", 2)
    ]
    assert waived.plan.hash == plan_of(text).hash
    elsewhere = compile_text(text + "\n# waive no-mass-tolerance: a quadrupole")
    assert [found.code for found in elsewhere.diagnostics] == ["no-mass-tolerance", "unused-waiver"]
