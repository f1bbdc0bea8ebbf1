from decimal import Decimal, getcontext

import numpy as np
import pytest
from pytest import approx

from methodc.quantify.regression import solve_for_x
from methodc.results.curves import Fit
from methodc.results.measurement import Measurement
from tests.support import (
    EXTERNAL,
    INTERNAL,
    batch_of,
    calibrators,
    injection,
    levels,
    plan_of,
    result_of,
)

X = (1, 2, 5, 10, 20, 50)


def run(settings, responses, unknown=None, x=X):
    plan = plan_of(EXTERNAL, levels(*x), f"calibration {{ {settings} }}")
    return batch_of(plan, [*calibrators(responses), injection("u", areas={"a": unknown})])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("origin", ["free", "forced"])
@pytest.mark.parametrize(("weight", "power"), [("none", 0), ("1/x", 1), ("1/x^2", 2)])
@pytest.mark.parametrize(("model", "degree"), [("linear", 1), ("quadratic", 2)])
def test_curves_agree_with_numpy(model, degree, weight, power, origin, seed):
    x = np.array(X, dtype=float)
    y = (30 + 100 * x + 0.4 * x**2) * np.random.default_rng(seed).normal(1, 0.02, len(x))
    batch = run(f"model = {model}; weight = {weight}; origin = {origin}", y.tolist(), 1500)
    terms = list(range(origin == "forced", degree + 1))
    expected = np.polynomial.polynomial.polyfit(x, y, terms, w=x ** (-power / 2))
    assert batch.curves[0].fit.coefficients[: degree + 1] == approx(expected, rel=1e-9)
    found = result_of(batch, "u").concentration
    assert np.polynomial.polynomial.polyval(found, expected) == approx(1500)


def test_average_rf_is_the_mean_of_the_response_factors():
    batch = run("model = average_rf", [90, 200, 550], 300, x=(1, 2, 5))
    curve = batch.curves[0]
    assert (curve.rf, curve.rsd, curve.rse) == approx((100, 10, 10))
    assert [point.error for point in curve.points] == approx([-10, 0, 10])
    assert result_of(batch, "u").concentration == approx(3)


def test_an_internal_standard_cancels_the_injected_volume():
    plan = plan_of(INTERNAL, levels(1000, 4000, unit="ng/mL"), "calibration { model = average_rf }")
    half = injection("u", areas={"a": 375, "s": 500})
    batch = batch_of(plan, [*calibrators([250, 1000], s=1000), half])
    assert batch.curves[0].rf == approx(0.5)  # 250 / 1000 × 2000 / 1000, with units converted
    assert (result_of(batch, "u").concentration, result_of(batch, "u").unit) == (
        approx(3000),
        "ng/mL",
    )


def test_a_lost_standard_is_an_error_even_with_no_peak():
    plan = plan_of(INTERNAL, levels(1), "calibration { model = average_rf }")
    others = [injection("peak", areas={"a": 5}), injection("empty"), injection("solvent", "blank")]
    batch = batch_of(plan, [*calibrators([10], s=10), *others])
    statuses = [result_of(batch, name).status for name in ("peak", "empty", "solvent")]
    assert statuses == ["error", "error", "not_detected"]
    assert result_of(batch, "peak").concentration is None
    assert result_of(batch, "peak").review == ["standard-lost"]


def test_a_calibrator_with_no_peak_is_left_out_and_named():
    batch = run("model = linear", [100, None, 500, 1000, 2000, 5000], 700)
    assert [point.used for point in batch.curves[0].points] == [True, False, True, True, True, True]
    assert "cal1" in batch.curves[0].notes[0]
    assert result_of(batch, "u").concentration == approx(7)


@pytest.mark.parametrize(
    ("settings", "responses", "cause"),
    [
        ("model = quadratic", [100, 200, None, None, None, None], "needs 3 levels"),
        ("model = quadratic", [3000 - x * x - x for x in X], "does not rise"),
        ("model = linear", [100] * 6, "does not rise"),
        ("model = quadratic", [x * (60 - x) for x in X], "turns over at 30 ug/mL"),
    ],
)
def test_a_curve_that_cannot_be_read_is_refused(settings, responses, cause):
    batch = run(settings, responses, 150)
    result = result_of(batch, "u")
    assert (result.status, result.concentration) == ("error", None)
    assert cause in result.note
    assert batch.verdict == "review"


def test_a_falling_line_is_read_as_vendors_read_it_but_never_in_silence():
    batch = run("model = linear", [600 - 10 * x for x in X], 500)
    result = result_of(batch, "u")
    assert (result.concentration, "FALLS" in result.note, batch.verdict) == (
        approx(10),
        True,
        "review",
    )


def test_a_response_above_the_top_of_a_parabola_gets_no_number():
    result = result_of(run("model = quadratic", [x * (200 - x) for x in X], 10_001), "u")
    assert (result.status, result.concentration) == ("error", None)


def test_a_peak_under_the_intercept_is_not_a_negative_concentration():
    result = result_of(run("model = linear", [50 + 10 * x for x in X], 40), "u")
    assert (result.status, result.concentration) == ("not_detected", None)
    assert result.measures[0].value == approx(-1)


def test_the_quadratic_root_is_stable_when_the_curve_is_nearly_straight():
    getcontext().prec = 60
    square, y = 1e-17, 1234.5
    exact = ((1 + 4 * Decimal(square) * Decimal(y)).sqrt() - 1) / (2 * Decimal(square))
    assert solve_for_x(Fit((0, 1, square), 3, None), y) == approx(float(exact), rel=1e-15)


@pytest.mark.parametrize(("policy", "concentration"), [("withhold", None), ("report", 3)])
def test_an_unconfirmed_peak_gets_a_number_only_on_request(policy, concentration):
    settings = f"calibration {{ model = average_rf }}\nconfirmation {{ unconfirmed = {policy} }}"
    doubtful = injection("u", areas={"a": Measurement("not_confirmed", area=30)})
    batch = batch_of(plan_of(EXTERNAL, levels(1), settings), [*calibrators([10]), doubtful])
    result = result_of(batch, "u")
    assert (result.status, result.concentration) == ("not_confirmed", approx(concentration))


def test_each_analyte_can_have_its_own_model():
    other = "analyte b { ions = 120; at = 6 min ± 1 s; calibration { model = linear } }"
    plan = plan_of(EXTERNAL, other, levels(1, 3), "calibration { model = average_rf }")
    runs = [
        injection("c0", "calibration", {"a": 20, "b": 20}, level="L0"),
        injection("c1", "calibration", {"a": 30, "b": 30}, level="L1"),
        injection("u", areas={"a": 27, "b": 27}),
    ]
    found = [result_of(batch_of(plan, runs), "u", name).concentration for name in "ab"]
    assert found == approx([1.8, 2.4])


def test_a_borrowed_response_is_marked_and_uses_the_lenders_standard():
    borrower = "analyte b { ions = 120; at = 6 min ± 1 s; response = a }"
    plan = plan_of(INTERNAL, borrower, levels(1), "calibration { model = average_rf }")
    batch = batch_of(plan, [*calibrators([10], s=10), injection("u", areas={"b": 15, "s": 5})])
    result = result_of(batch, "u", "b")
    assert (result.concentration, result.basis) == (approx(3), "borrowed")
    assert [curve.analyte for curve in batch.curves] == ["a"]
