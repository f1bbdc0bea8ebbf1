import math

import numpy as np
import pytest
from pytest import approx

from methodc.plan.base import Amount
from methodc.quantify.replicates import instrument_detection_limit, limit_from_blanks
from methodc.quantify.statistics import student_t
from methodc.results.measurement import Measurement
from tests.support import EXTERNAL, batch_of, calibrators, injection, levels, plan_of, result_of

RF = "calibration { model = average_rf }"
SOIL = {
    "dilution": 2,
    "extract_volume": Amount(value=1, unit="mL"),
    "sample_amount": Amount(value=10, unit="g"),
    "moisture": 0.5,
}


@pytest.mark.parametrize(
    ("settings", "parameters", "spread"),
    [
        ("model = average_rf", 1, lambda x: 3 * x),
        ("model = linear", 2, lambda x: 40 + 0 * x),
        ("model = quadratic; weight = 1/x", 3, lambda x: 12 * np.sqrt(x)),
    ],
)
def test_the_95_percent_interval_covers_the_truth_that_often(settings, parameters, spread):
    x = np.array([5.0, 10, 20, 30, 50, 70, 100, 40])  # the last is the unknown
    plan = plan_of(EXTERNAL, levels(*x[:-1].tolist()), f"calibration {{ {settings} }}")
    random, covered = np.random.default_rng(1), []
    for _ in range(400):
        *y, unknown = random.normal(100 * x, spread(x)).tolist()
        result = result_of(
            batch_of(plan, [*calibrators(y), injection("u", areas={"a": unknown})]), "u"
        )
        covered.append(
            abs(result.result - 40) < student_t(0.975, 7 - parameters) * result.uncertainty
        )
    assert np.mean(covered) == approx(0.95, abs=0.03)


def test_the_budget_of_a_mean_response_factor():
    plan = plan_of(EXTERNAL, levels(1, 2, 5), RF, "uncertainty { stock = 2 % }")
    peak = Measurement("detected", area=300, area_uncertainty=3)
    runs = [*calibrators([90, 200, 550]), injection("u", areas={"a": peak}, **SOIL)]
    result = result_of(batch_of(plan, runs), "u")
    shares = {
        "calibration": 0.1 / math.sqrt(3),
        "repeatability": 0.1,
        "integration": 0.01,
        "stock": 0.02,
    }
    assert result.budget == approx({name: 1.2 * share for name, share in shares.items()})
    assert result.uncertainty == approx(1.2 * math.hypot(*shares.values()))


@pytest.mark.parametrize(
    ("declared", "uncertainty"),
    [("", None), ("uncertainty { repeatability = 5 % }", 0.15 * 2**0.5)],
)
def test_a_single_point_has_an_uncertainty_only_if_repeatability_is_declared(declared, uncertainty):
    peak = Measurement("detected", area=30)
    runs = [*calibrators([10]), injection("u", areas={"a": peak})]
    result = result_of(batch_of(plan_of(EXTERNAL, levels(1), RF, declared), runs), "u")
    assert result.uncertainty == approx(uncertainty)


@pytest.mark.parametrize(
    ("declared", "detection", "reporting"),
    [
        ("", 80, 400),
        ("amend analyte a { detection_limit = 50 ng/mL; reporting_limit = 2 ug/mL }", 20, 800),
    ],
)
def test_limits_scale_with_the_preparation(declared, detection, reporting):
    plan = plan_of(EXTERNAL, levels(1, 2), RF, declared, "reporting { unit = ug/L, ug/kg }")
    nothing = Measurement("not_detected", detectable_area=2)
    runs = [*calibrators([10, 20]), injection("u", areas={"a": nothing}, **SOIL)]
    result = result_of(batch_of(plan, runs), "u")
    assert (result.result, result.result_unit) == (None, "ug/kg")
    assert (result.detection_limit, result.reporting_limit) == approx((detection, reporting))


def test_the_idl_and_its_interval_for_seven_replicates():
    """Robbat and Wilton 2014: t = 3.143, and limits of 0.64 and 2.20 × IDL."""
    values = [1, 2, 3, 4, 5, 6, 7]
    limit, low, high = instrument_detection_limit(values)
    assert limit / np.std(values, ddof=1) == approx(3.143, abs=5e-4)
    assert (round(low / limit, 2), round(high / limit, 2)) == (0.64, 2.20)


@pytest.mark.parametrize(
    ("blanks", "limit"),
    [
        ([None] * 7, None),
        ([None, 0.2, None, 0.5], 0.5),
        ([1, 2, 3], 2 + 6.965),  # t for 2 degrees of freedom
        ([None] * 100 + list(range(1, 101)), 98),
    ],
)
def test_the_limit_from_blanks(blanks, limit):
    assert limit_from_blanks(blanks) == approx(limit, abs=5e-4)


def study(areas, blank):
    runs = [injection(f"r{i}", "replicate", {"a": a}, level="L0") for i, a in enumerate(areas)]
    runs += [injection(f"h{i}", "replicate", {"a": a}, level="L1") for i, a in enumerate([19, 21])]
    runs += [injection("b1", "blank"), injection("b2", "blank", {"a": blank})]
    return batch_of(plan_of(EXTERNAL, levels(1, 2), RF), [*calibrators([10, 20]), *runs]).replicates


@pytest.mark.parametrize(("blank", "mdl"), [(None, 0.3143), (2, 0.3143), (5, 0.5)])
def test_the_mdl_is_the_larger_of_the_spikes_and_the_blanks(blank, mdl):
    low, high = study([9, 9, 9, 10, 11, 11, 11], blank)
    limits = {measure.name: measure.value for measure in low.limits}
    assert (limits["idl"], limits["mdl"]) == approx((0.3143, mdl), abs=5e-5)
    assert (low.rsd, low.recovery, high.limits) == (approx(10), approx(100), [])


def test_a_non_detect_among_the_replicates_gives_no_limit_at_all():
    low, high = study([9, None, 11], None)
    assert (low.sd, low.limits, high.limits) == (None, [], [])


def test_a_duplicate_is_compared_with_its_parent():
    runs = [
        *calibrators([10]),
        injection("p", areas={"a": 90}),
        injection("d", "duplicate", {"a": 55}, parent="p", dilution=2),
    ]
    assert result_of(batch_of(plan_of(EXTERNAL, levels(1), RF), runs), "d").rpd == approx(20)


def test_several_standards_give_their_mean_area():
    plan = plan_of(
        "group g { amount = 2 ug/mL; at = 4 min ± 1 s",
        "standard s { ions = 1 }; standard t { ions = 2 } }",
        "analyte a { ions = 100; at = 5 min ± 1 s; against = s, t }",
        levels(1),
        RF,
    )
    runs = [*calibrators([10], s=10, t=30), injection("u", areas={"a": 30, "s": 5, "t": 15})]
    assert result_of(batch_of(plan, runs), "u").result == approx(6)
