import math
from statistics import fmean, stdev

import numpy as np
import pytest
from pytest import approx

from methodc.quantify.regression import fit_polynomial, relative_standard_error, solve_for_x
from methodc.quantify.statistics import student_t
from methodc.quantify.uncertainty import inverse_prediction
from tests.quantify.certified import DATA, TNI
from tests.support import EXTERNAL, batch_of, calibrators, injection, levels, plan_of, result_of


def run(name, settings="model = linear", unknown=None):
    x, y = zip(*DATA[name], strict=True)
    plan = plan_of(EXTERNAL, levels(*x), f"calibration {{ {settings} }}")
    return batch_of(plan, [*calibrators(y), injection("u", areas={"a": unknown})])


@pytest.mark.parametrize(
    ("name", "settings", "coefficients", "deviations", "residual", "r2"),
    [
        (
            "Norris",
            "model = linear",
            (-0.262323073774029, 1.00211681802045, 0),
            (0.232818234301152, 0.429796848199937e-03, 0),
            0.884796396144373,
            0.999993745883712,
        ),
        (
            "Pontius",
            "model = quadratic",
            (0.673565789473684e-03, 0.732059160401003e-06, -0.316081871345029e-14),
            (0.107938612033077e-03, 0.157817399981659e-09, 0.486652849992036e-16),
            0.205177424076185e-03,
            0.999999900178537,
        ),
        (
            "NoInt1",
            "model = linear; origin = forced",
            (0, 2.07438016528926, 0),
            (0, 0.165289256198347e-01, 0),
            3.56753034006338,
            0.999365492298663,
        ),
        (
            "NoInt2",
            "model = linear; origin = forced",
            (0, 0.727272727272727, 0),
            (0, 0.420827318078432e-01, 0),
            0.369274472937998,
            0.993348115299335,
        ),
    ],
)
def test_nist(name, settings, coefficients, deviations, residual, r2):
    fit = run(name, settings).curves[0].fit
    found = (*fit.coefficients, *np.sqrt(np.diag(fit.covariance)), fit.residual_sd, fit.r2)
    assert found == approx((*coefficients, *deviations, residual, r2), rel=1e-11, abs=0)


def test_din_32645():
    batch = run("din32645", unknown=3500)
    curve = batch.curves[0]
    limits = {measure.name: measure.value for measure in curve.measures}
    assert [round(value) for value in curve.fit.coefficients[:2]] == [2481, 9662]
    assert round(limits["critical_value"], 4) == 0.0698
    assert round(limits["curve_detection_limit"], 2) == 0.14
    assert round(limits["curve_quantitation_limit"], 3) == 0.212
    assert round(student_t(0.995, 8) * result_of(batch, "u").uncertainty, 5) == 0.07434


@pytest.mark.parametrize(
    ("y", "repeats", "x", "half_width"),
    [(15, 1, 6.09381, 4.906751), (90, 1, 43.93983, 4.908053), (90, 5, 43.93983, 3.168489)],
)
def test_massart_example_1(y, repeats, x, half_width):
    result = result_of(run("massart97ex1", unknown=y), "u")
    budget = result.budget
    of_mean = math.hypot(budget["calibration"], budget["repeatability"] / math.sqrt(repeats))
    assert (result.result, student_t(0.975, 4) * of_mean) == approx((x, half_width), rel=1e-6)


@pytest.mark.parametrize(
    ("y", "weight", "x", "half_width"),
    [(15, 1.67, 5.865367, 2.478285), (90, 0.145, 44.06025, 7.855012)],
)
def test_massart_example_3_with_its_own_weights(y, weight, x, half_width):
    xs = sorted({x for x, _ in DATA["massart97ex3"]})
    repeats = [[y for at, y in DATA["massart97ex3"] if at == level] for level in xs]
    weights = [round(1 / round(stdev(ys), 2) ** 2, 3) for ys in repeats]
    fit = fit_polynomial(xs, [fmean(ys) for ys in repeats], weights, (0, 1))
    found = solve_for_x(fit, y)
    uncertainty = math.hypot(*inverse_prediction(fit, found, weight).values())
    assert (found, student_t(0.975, 4) * uncertainty) == approx((x, half_width), rel=1e-6)


def test_relative_standard_error():
    assert round(relative_standard_error(*zip(*TNI, strict=True), 2), 2) == 12.83
