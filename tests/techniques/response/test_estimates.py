"""From areas to estimated results."""

import math

import pytest
from pytest import approx

from tests.measure.build import codes
from tests.support import batch_of, injection, outcomes, plan_of, result_of

BASE = """
use std.sauter
acquisition { voltage = 100 -> 4 V, 300 -> 6 V }
standard s {
  ions = 188; at = 20 min ± 6 s; amount = 40 ng/uL; formula = "C14D10"; fraction = 50 %
}
"""
PCB = 'ions = 222; at = 21 min ± 6 s; against = s; formula = "C12H8Cl2"; fraction = 23.7 %'
ESTIMATED = f"analyte a {{ {PCB}; response = quadrupole_ei; reporting_limit = 1 ng/uL }}\n"
CALIBRATED = f"""
analyte a {{ {PCB}; estimate = quadrupole_ei }}
level L1 {{ all = 10 ng/uL }}
level L2 {{ all = 40 ng/uL }}
level L3 {{ all = 80 ng/uL }}
calibration {{ model = linear }}
"""
TRANSMISSION = 188 * 5.22 / (222 * 4.88)
RF = TRANSMISSION * 0.474 * (31.042 / 27.402) * (188.29 / 223.10)


def standards(rf):
    return [
        injection(f"c{n}", "calibration", {"s": 40, "a": rf * x, "h": None}, level=f"L{n}")
        for n, x in enumerate((10, 40, 80), 1)
    ]


def test_a_result_has_its_basis_terms_uncertainty_and_limits():
    total = "total t { over = a; non_detects = zero }\n"
    runs = [injection("u", areas={"s": 1000, "a": 500}, dilution=2)]
    batch = batch_of(plan_of(BASE, ESTIMATED, total), runs)
    result = result_of(batch, "u")
    assert (result.basis, result.result_unit, result.reporting_limit) == ("estimated", "ng/uL", 2)
    assert result.result == approx(2 * 20 / RF, rel=1e-4)
    assert result.budget == approx({"response_model": 0.18 * result.result})
    assert result.estimate.terms["transmission"] == approx(TRANSMISSION)
    assert "unverified" in result.note
    assert set(codes(result.estimate)) == {"unverified-input"}
    assert result_of(batch, "u", "t").basis == "estimated"


def test_a_lab_changes_the_exponent_adds_a_term_and_verifies_the_coefficients():
    changes = """
    amend response_model quadrupole_ei { p = 2; term gain = sqrt(analyte.mz / standard.mz) }
    amend cross_sections { constant = 0.082; C = 1.43; H = 0.73; Cl = 3.98 }
    """
    runs = [injection("u", areas={"s": 1, "a": 1})]
    result = result_of(batch_of(plan_of(BASE, ESTIMATED, changes), runs), "u")
    assert result.estimate.rf == approx(RF * TRANSMISSION * math.sqrt(222 / 188), rel=1e-4)
    assert "unverified" not in result.note


def test_a_spike_has_a_recovery_in_its_own_unit():
    plan = plan_of(BASE, ESTIMATED, "level L { a = 20000 ng/mL }\n")
    runs = [injection("q", "check", {"s": 40, "a": 18 * RF}, level="L")]
    assert result_of(batch_of(plan, runs), "q").recovery == approx(90, rel=1e-4)


@pytest.mark.parametrize(("strength", "outcome"), [(1, "pass"), (0.5, "warn"), (2, "warn")])
def test_the_rule_catches_a_standard_of_the_wrong_strength(strength, outcome):
    check = injection("q", "check", {"s": 40, "a": 40 * RF * strength}, level="L2")
    batch = batch_of(plan_of(BASE, CALIBRATED), [*standards(RF * strength), check])
    assert batch.estimates[0].over_observed == approx(1 / strength, rel=1e-4)
    assert (result_of(batch, "q").basis, result_of(batch, "q").result) == ("calibrated", approx(40))
    for rule in ("response_as_estimated", "check_as_estimated"):
        assert list(outcomes(batch, rule).values()) == [outcome]


def test_a_homolog_scales_its_parents_response():
    homolog = """homolog h {
      window = 22 .. 23 min; pattern A = 236(100), 201(50), 165(20)
      formula = "C13H10Cl2"; fraction = 15 %; response = a; estimate = quadrupole_ei
    }
    """
    ratio = (222 * 5.36 / (236 * 5.22)) * (15 / 23.7) * (33.932 / 31.042) * (223.10 / 237.12)
    runs = [*standards(0.5), injection("u", areas={"s": 40, "a": None, "h": 6})]
    result = result_of(batch_of(plan_of(BASE, CALIBRATED, homolog), runs), "u", "h")
    assert (result.basis, result.estimate.rf) == ("estimated", approx(0.5 * ratio, rel=1e-4))
    assert result.result == approx(12 / ratio, rel=1e-4)
    assert result.uncertainty == approx(0.18 * result.result)


def test_a_peak_table_gives_no_measured_fraction():
    plan = plan_of(BASE, ESTIMATED.replace("23.7 %", "measured"))
    result = result_of(batch_of(plan, [injection("u", areas={"s": 1, "a": 1})]), "u")
    assert (result.status, result.result) == ("error", None)
    assert "no full-scan run" in result.note
    assert result.estimate.refusal.code == "no-estimate"


def test_a_distant_standard_is_noted_with_the_nearest():
    late = "standard late { ions = 240; at = 31 min ± 6 s; amount = 40 ng/uL }\n"
    plan = plan_of(BASE, late, ESTIMATED.replace("21 min", "30 min"))
    batch = batch_of(plan, [injection("u", areas={"s": 1, "a": 1, "late": 1})])
    assert (
        "10 min in retention; the nearest declared standard is late" in result_of(batch, "u").note
    )
    assert "far-from-standard" in codes(result_of(batch, "u").estimate)
