"""Isomers from a peak table, through `methodc run`."""

import numpy as np
import pytest
from pytest import approx

from methodc.techniques.isomers.equations import amplification, fit_matrix, have_opposite_ratios
from tests.techniques.isomers.batches import (
    FACTORS,
    estimate,
    measure,
    method_text,
    pure,
    run_table,
)

# Zeng, Chou and Yu 2002, Table 4: the areas, then PCB 153 and 168 as printed.
TABLE_4 = {
    "fish2": ((21394, 18126), 17, -0.2),
    "fish3": ((17030, 14855), 13, 0.1),
    "fish4": ((29663, 24129), 23, -1.1),
    "fish5": ((33396, 29550), 25, 0.6),
    "fish6": ((23656, 20154), 18, -0.2),
    "fish7": ((27611, 24058), 21, 0.2),
}
RF = "rf first = 1311, 1130; rf second = 660, 1876; rf_unit = ng/mL"
EXACT = f"{RF}; rf_uncertainty = 0 %"
MIX = {"mix": np.dot([30, 70], FACTORS)}
TOTAL = "total {} {{ over = {}; non_detects = zero }}\n"


@pytest.mark.parametrize("how", [{"levels": pure()}, {"inside": RF}], ids=["runs", "declared"])
def test_table_4(tmp_path, how):
    _, rows = run_table(tmp_path, {name: row[0] for name, row in TABLE_4.items()}, **how)
    for name, ((a1, a2), printed_153, printed_168) in TABLE_4.items():
        first, second = rows[name, "first"], rows[name, "second"]
        if name == "fish2":  # these factors are a least-squares fit, and just miss its rounding
            assert first.concentration == approx(16.44, abs=0.005)
        else:
            assert round(first.concentration) == printed_153
        assert round(estimate(second), 1) == printed_168
        eq_13 = (a1 * 1876 - a2 * 660) / (1311 * 1876 - 1130 * 660)
        eq_14 = (a1 * 1130 - a2 * 1311) / (1130 * 660 - 1311 * 1876)
        assert (first.concentration, estimate(second)) == approx((eq_13, eq_14))
        assert (second.status, second.result) == ("not_detected", None)
        assert second.detection_limit_basis == "partners"
        assert "not as zero" in first.note
        assert rows[name, "hexa"].result == approx(eq_13 + eq_14)


def test_factors_half_a_percent_lower_give_every_printed_digit_of_table_4(tmp_path):
    samples = {name: row[0] for name, row in TABLE_4.items()}
    _, rows = run_table(tmp_path, samples, pure(), FACTORS * [[0.995], [1]])
    for name, (_, *printed) in TABLE_4.items():
        assert [
            round(rows[name, "first"].result),
            round(estimate(rows[name, "second"]), 1),
        ] == printed


def test_average_rf_of_pure_runs_is_the_mean_rf():
    known = np.array(pure())
    areas = known @ FACTORS * np.random.default_rng(1).normal(1, 0.1, (6, 2))
    means = (areas / known.sum(axis=1, keepdims=True)).reshape(2, 3, 2).mean(axis=1)
    assert fit_matrix(known, areas, 2, intercept=False).coefficients == approx(means, rel=1e-12)


@pytest.mark.parametrize(
    ("ratios", "gain"), [((0.6475, 3.7825), 2.0), ((0.575, 1.6725), 2.8), ((1.4125, 0.925), 6.8)]
)
def test_the_pairs_of_table_2_are_separable(ratios, gain):
    """Their mean ratios. Each gain is eqs 13 and 14, differentiated."""
    factors = np.array([[1, ratio] for ratio in ratios])
    assert have_opposite_ratios(factors)
    assert amplification(factors) == approx(gain, abs=0.1)
    assert not have_opposite_ratios(factors * [1, 10])


def test_the_factors_own_error_is_in_the_limit_and_the_uncertainty(tmp_path):
    _, rows = run_table(tmp_path, {"s": 100 * FACTORS[0]}, inside=f"{RF}; rf_uncertainty = 5 %")
    # Eq 14 again, with 5 % on each factor besides the 2 % on each area.
    sd = 100 * np.sqrt(2) * 1311 * 1130 / np.linalg.det(FACTORS)
    assert rows["s", "second"].detection_limit == approx(
        2 * 2.326 * sd * np.hypot(0.02, 0.05), rel=1e-2
    )
    # Eq 13 for the member that is there.
    gain = np.hypot(1311 * 1876, 1130 * 660) / np.linalg.det(FACTORS)
    assert rows["s", "first"].budget["response_factors"] == approx(5 * gain, rel=1e-2)


def test_the_detection_limit_grows_with_the_partner(tmp_path):
    _, rows = run_table(tmp_path, {"low": 10 * FACTORS[0], "high": 100 * FACTORS[0]}, inside=EXACT)
    # Eq 14 with 2 % on each area, at α = β = 1 %.
    sd = 0.02 * np.sqrt(2) * 1311 * 1130 / np.linalg.det(FACTORS)
    for name, partner in (("low", 10), ("high", 100)):
        assert rows[name, "second"].detection_limit == approx(2 * 2.326 * sd * partner, rel=1e-3)
    _, rows = run_table(tmp_path, {"trace": np.dot([100, 1], FACTORS)}, inside=EXACT)
    assert "unmixed" in [doubt.code for doubt in rows["trace", "second"].doubts]


@pytest.mark.parametrize("model", ["average_rf", "linear", "linear; weight = 1/x; origin = forced"])
def test_mixtures_calibrate_and_members_have_curves(tmp_path, model):
    levels = [(20, 20), (40, 100), (100, 40), (200, 150)]
    batch, rows = run_table(tmp_path, MIX, levels, calibration=f"model = {model}")
    assert np.array(batch.matrices[0].factors) == approx(FACTORS)
    assert [rows["mix", n].result for n in ("first", "second", "hexa")] == approx([30, 70, 100])
    assert {c.analyte: c.highest for c in batch.curves} == {
        "hexa": 350,
        "first": 200,
        "second": 150,
    }
    assert rows["cal1", "second"].recovery == approx(100)


def test_a_saved_calibration_is_reused(tmp_path):
    run_table(tmp_path / "monday", {}, pure())
    options = ("--calibration", tmp_path / "monday" / "out")
    batch, rows = run_table(tmp_path / "today", MIX, options=options, text=method_text(pure()))
    assert rows["mix", "second"].result == approx(70)
    assert all(curve.saved for curve in batch.curves)


def test_a_saved_calibration_widens_the_limit_but_hides_no_member(tmp_path):
    minor = {"mix": np.dot([100, 15], FACTORS)}
    _, fresh = run_table(tmp_path / "monday", minor, pure())
    options = ("--calibration", tmp_path / "monday" / "out")
    _, saved = run_table(tmp_path / "today", minor, options=options, text=method_text(pure()))
    assert saved["mix", "second"].result == approx(15)
    assert saved["mix", "second"].detection_limit > 2 * fresh["mix", "second"].detection_limit


@pytest.mark.parametrize(
    ("factors", "how", "reason"),
    [
        ([[1000, 500], [1000, 530]], {"levels": pure()}, "max_amplification"),
        ([[1000, 500], [1000, 500]], {"levels": pure()}, "proportions"),
        (FACTORS, {"levels": [(6, 14), (60, 140)]}, "do not fix"),
        (
            [[1000, 500], [1000, 530]],
            {"inside": "rf first = 1000, 500; rf second = 1000, 530; rf_unit = ng/mL"},
            "max_amplification",
        ),
    ],
)
def test_an_inseparable_group_gives_only_its_sum(tmp_path, factors, how, reason):
    after = TOTAL.format("both", "first, second") + TOTAL.format("part", "first")
    samples = {"mix": np.dot([30, 70], factors) * [1.02, 0.98]}
    _, rows = run_table(tmp_path, samples, factors=factors, after=after, **how)
    assert rows["mix", "hexa"].result == approx(100, rel=0.02)
    assert reason in rows["mix", "hexa"].note
    whole = rows["mix", "hexa"].doubts[0]
    assert (whole.code, whole.causes[0].code) == ("sum-only", "inseparable")
    for name in ("first", "second", "part"):
        assert (rows["mix", name].status, rows["mix", name].result) == ("error", None)
    assert rows["mix", "both"].result == rows["mix", "hexa"].result


def test_a_total_counts_a_group_once_and_knows_that_errors_cancel(tmp_path):
    after = TOTAL.format("twice", "hexa, first") + TOTAL.format("both", "first, second")
    after += "uncertainty { repeatability = 3 % }"
    _, rows = run_table(tmp_path, MIX, inside=RF, after=after)
    assert rows["mix", "twice"].result == approx(100)
    # A total takes one correlation for all the parts of the budget, which is nearly exact.
    assert rows["mix", "both"].uncertainty == approx(rows["mix", "hexa"].uncertainty, rel=1e-3)


def test_a_spare_ion_reveals_a_stranger(tmp_path):
    factors = np.array([[1311, 1130, 300], [660, 1876, 500]])
    clean = np.dot([30, 70], factors)
    samples = {"clean": clean, "dirty": clean + np.array([5000, 5000, 40000])}
    _, rows = run_table(tmp_path, samples, pure(), factors)
    assert measure(rows["clean", "first"], "lack_of_fit") == approx(0, abs=1e-9)
    assert rows["dirty", "hexa"].status == "not_confirmed"
    assert rows["dirty", "first"].result is None
    assert "something else" in rows["dirty", "first"].note


def test_a_ratio_that_no_mixture_has_gives_no_numbers(tmp_path):
    _, rows = run_table(tmp_path, {"odd": (50000, 20000), "none": (0, 0)}, pure())
    assert [rows["odd", name].result for name in ("first", "second", "hexa")] == [None] * 3
    assert {rows["none", name].status for name in ("first", "second", "hexa")} == {"not_detected"}


def test_a_member_may_lack_the_first_ion(tmp_path):
    _, rows = run_table(tmp_path, {"s": (0, 9000)}, pure(), [[1000, 400], [0, 900]])
    assert (rows["s", "first"].status, rows["s", "second"].result) == ("not_detected", approx(10))


def test_rules_see_the_facts(tmp_path):
    facts = "separated and distinct_ratios and opposite_ratios and amplification in 2 .. 3"
    facts += " and level_ratio_rsd < 1 % and calibration.rsd < 1 % and condition_number < 5"
    rule = f"rule r {{ each = result; require = {facts}; otherwise = fail }}"
    batch, _ = run_table(tmp_path, MIX, pure(), after=rule)
    assert [f.outcome for f in batch.qc if f.sample == "mix"] == ["pass"] * 3
    assert "amplification" in (tmp_path / "out" / "measures.csv").read_text(encoding="utf-8-sig")
    assert "Pure first" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
