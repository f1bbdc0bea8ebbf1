"""Settings that cannot apply, and targets that coelute. The golden files hold the messages."""

import pytest

from methodc.language.compiler import compile_text
from tests.language.helpers import HEADER, codes_of

S = "standard s { ions = 188; at = 9 min ± 6 s; amount = 1 ug/mL }\n"
A = "analyte a { ions = 178(100), 176(20); at = 10 min ± 6 s; against = s }\n"
LEVELS = "level L1 { all = 1 ug/mL }\nlevel L5 { all = 5 ug/mL }\ncalibration { model = linear }\n"
BASE = S + A + LEVELS
B = "analyte b { ions = 202; at = 12 min ± 6 s; against = s; "
MODEL = "response_model flat { term t = analyte.fraction / standard.fraction; uncertainty = 9 % }\n"
ESTIMATED = (
    MODEL + S.replace(" }", "; fraction = 50 % }") + B + "response = flat; fraction = 20 % }\n"
)
LIMITED = """limits { most = 1 }
rule r { each = %s; require = %s; otherwise = warn }
amend %s { limits { most = 2 } }
"""


@pytest.mark.parametrize(
    "body",
    [
        BASE + "confirmation { ratio_tolerance = 20 %; min_ions = all }",  # though not on `s`
        BASE + "integration { follow_drift = no }",
        BASE + "uncertainty { stock = 2 % }",
        BASE + B + "response = a; reporting_limit = 1 ug/mL }",
        BASE + B + "quantify = first; spiked = none; fraction = measured }",
        BASE + "amend analyte a { calibration { model = average_rf } }",  # a `model` is required
        BASE + "acquisition { peak_width = 4 s; resolution = 1000 }",
        BASE + LIMITED % ("result", "area < limits.most", "analyte a"),
        BASE + LIMITED % ("standard", "area < limits.most", "standard s"),
        BASE + LIMITED % ("batch", "all(results, area < limits.most)", "analyte a"),
        BASE + B + "confirmation { unconfirmed = report } }\n"
        "rule r { each = result; require = area > 9; identifies = yes; otherwise = warn }",
        ESTIMATED + "reporting { unit = ug/kg }\nuncertainty { stock = 2 % }",
        "analyte b { ions = 202.08 -> 150; at = 9 min ± 6 s }\nacquisition { tolerance = 0.1 Da }",
    ],
)
def test_a_setting_with_an_effect_on_some_target_is_let_be(body):
    assert codes_of(body) == []


@pytest.mark.parametrize(
    "body",
    [
        BASE + B + "response = a; calibration { model = average_rf; response_from = check } }",
        BASE + B + "confirmation { ratio_margin = 9 %; min_ions = all; unconfirmed = report } }",
        BASE + "acquisition { voltage = 5 V }",
        BASE + "cross_sections { constant = 0.1; C = 1.5 }",
        BASE + "group g { ions = 5; analyte b { ions = 202; at = 12 min ± 6 s; against = s } }",
        BASE + LIMITED % ("result", "area < limits.most", "standard s"),
        BASE + LIMITED % ("sample", "dilution < limits.most", "analyte a"),
        S + A + "calibration { model = average_rf; response_from = check }",
        S
        + A
        + "reporting { unit = ug/kg }\nuncertainty { stock = 2 % }\ncalibration { sets = latest }",
        ESTIMATED + "amend analyte b { estimate = flat }",
        ESTIMATED + "amend analyte b { voltage = 5 V }",
    ],
)
def test_one_idle_setting_or_one_cause_gives_one_message(body):
    assert codes_of(body) == ["no-effect"]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (BASE + B + "confirmation { min_ions = 2; ratio_margin = 9 % } }", "never-confirmed"),
        (
            S + A + B + "reporting_limit = 1 ug/mL }\n" + LEVELS.replace("all", "a"),
            "uncalibrated-analyte",
        ),
        (ESTIMATED.replace("response = flat; ", ""), "unused-declaration"),
        (ESTIMATED.replace("against = s; ", ""), "response-model"),
    ],
)
def test_a_cause_that_another_check_names_is_not_said_twice(body, code):
    assert codes_of(body) == [code]


def test_only_the_methods_own_lines_are_judged(tmp_path):
    def codes(library, own):
        (tmp_path / "lib.meth").write_text(library, encoding="utf-8")
        found = compile_text(HEADER + 'use "lib.meth"\n' + own, tmp_path / "m.meth").diagnostics
        return [(each.code, each.span.source.portable_name) for each in found]

    assert codes("matching { mode = literal }\nacquisition { tolerance = 5 ppm }", BASE) == []
    assert codes(BASE + "amend analyte a { confirmation { min_ions = 1 } }", "") == []
    strict = "defaults d { confirmation { min_ions = 1 } }\n" + A.replace("; against = s", "")
    assert codes(strict, "amend analyte a { ions = 178 }") == [("never-confirmed", "m.meth")]
    assert compile_text("matching { mode = literal }", allow_library=True).diagnostics == []


def pair(first, second, gap_s, names=("x", "y")):
    return (
        f"analyte {names[0]} {{ at = 600 s ± 9 s; ions = {first} }}\n"
        f"analyte {names[1]} {{ at = {600 + gap_s} s ± 9 s; ions = {second} }}\n"
    )


LABELLED = "standard l { ions = 260, 262; at = 600 s ± 9 s; amount = 1 ug/mL }\n"


@pytest.mark.parametrize(
    "body",
    [
        pair("178, 176", "178, 176", 3),
        pair("178, 176", "176, 178", 1),
        pair("178, 176", "152, 178", 2),
        pair("178, 176; quantify = sum", "152, 176", 0),
        pair("178", "178.1", 0),
        pair("292 -> 222", "292 -> 257, 292 -> 222", 1),
        pair("178", "178", 5) + "acquisition { peak_width = 12 s }",
        pair("58, 91", "58, 92", 1, ("x", "x_d3")),  # a label that the ion has lost
        LABELLED + "analyte n { ions = 262; at = 601 s ± 9 s; against = l }",
    ],
)
def test_targets_that_share_a_signal(body):
    assert codes_of(body) == ["indistinguishable-targets"]


@pytest.mark.parametrize(
    "body",
    [
        pair("178, 176", "178, 176", 7),
        pair("178", "178", 2) + "acquisition { peak_width = 1.5 s }",
        pair("178", "178", 2.5).replace("9 s", "1 s"),
        pair("178, 76", "152, 76", 0),
        pair("292 -> 222", "326 -> 222", 0),
        pair("178.0777", "178.1352", 0) + "acquisition { tolerance = 10 ppm }",
        pair("146, 150", "150, 152", 1, ("x", "x_d4")),
        pair('146, 150; formula = "C6H4Cl2"', '150, 152; formula = "C6D4Cl2"', 1),
        LABELLED + "analyte n { ions = 256, 260; at = 601 s ± 9 s; against = l }",
        pair("184", "188, 184", 0) + "interference i { targets = x; monitor = 188; factor = 0.15 }",
    ],
)
def test_targets_that_can_be_told_apart(body):
    assert codes_of(body) == []


def test_one_compound_on_two_ions_has_one_total_ion_current():
    same = 'against = s; response = flat; fraction = measured; formula = "C12H26"'
    body = MODEL + S.replace(" }", "; fraction = 50 % }") + pair(f"141; {same}", f"170; {same}", 0)
    assert codes_of(body) == []
    assert codes_of(body.replace("C12H26", "C13H28", 1)) == ["indistinguishable-targets"]


@pytest.mark.parametrize(
    ("spiked", "codes"),
    [("20 ng", []), ("10 ug", []), ("20 pg", ["suspect-amount"]), ("1 mg", ["suspect-amount"])],
)
def test_a_spiked_mass_needs_a_likely_extract(spiked, codes):
    assert codes_of(BASE + f"amend standard s {{ spiked = {spiked} }}") == codes
