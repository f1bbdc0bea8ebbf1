"""Totals, against sums that can be worked out on paper. An area of 100 is 1 ng/mL."""

import math
import random
import re
from pathlib import Path

import pytest

from methodc.errors import MethodcError
from methodc.language.compiler import compile_text
from methodc.plan.base import Amount
from methodc.results.measurement import Measurement
from tests.support import HEADER, batch_of, injection, outcomes, plan_of, result_of

TARGETS = """
group both {
  analyte a { ions = 100; at = 5 min ± 6 s; detection_limit = 0.2 ng/mL; property tef = 0.1 }
  analyte b { ions = 110; at = 6 min ± 6 s; detection_limit = 0.4 ng/mL; property tef = 0.03 }
  property benchmark = 500 ug/g
}
level L0 { all = 1 ng/mL }
calibration { model = average_rf }
input toc { unit = % }
"""
ZERO = "non_detects = zero"
TEQ = f"{ZERO}; value = result * analyte.tef; unit = ng/kg"
TOXIC = f"{ZERO}; value = result / sample.toc / analyte.benchmark"
VOLUME = {"extract_volume": Amount(value=2, unit="mL")}
SOLID = VOLUME | {"sample_amount": Amount(value=10, unit="g")}
CARBON = {"inputs": {"toc": Amount(value=2, unit="%")}}
CALIBRATOR = injection("cal", "calibration", {"a": 100, "b": 100}, level="L0")
UNCONFIRMED = Measurement("not_confirmed", area=500)


def source(settings, *more, targets=TARGETS):
    return "\n".join([targets, f"total t {{ over = both; {settings} }}", *more])


def run(settings, a, b, *more, targets=TARGETS, before=(CALIBRATOR,), **sample):
    plan = plan_of(source(settings, *more, targets=targets))
    return batch_of(plan, [*before, injection("x", areas={"a": a, "b": b}, **sample)])


def total(*arguments, **options):
    return result_of(run(*arguments, **options), "x", "t")


def codes(text):
    found = compile_text(HEADER + text).diagnostics
    return [d.code for d in found if d.code != "unused-declaration"]  # few totals read `toc`


@pytest.mark.parametrize(
    ("settings", "stand_in", "words"),
    [
        (ZERO, 0, "zero"),
        ("non_detects = half_limit", 0.2, "half the detection limit"),
        ("non_detects = limit", 0.4, "the detection limit"),
        ("non_detects = half_limit; limit = reporting", 0.5, "half the reporting limit"),
        ("non_detects = limit; limit = reporting", 1, "the reporting limit"),
    ],
)
def test_a_non_detect_follows_the_policy_and_scales_with_the_sample(settings, stand_in, words):
    found = total(settings, 300, None, dilution=5, moisture=0.2, **SOLID)
    assert found.result == pytest.approx((3 + stand_in) * 5 * 2 / 8)
    assert found.concentration == pytest.approx(3 + stand_in)
    assert (found.status, found.result_unit, found.unit) == ("detected", "ng/g", "ng/mL")
    assert found.note == f"1 non-detect of 2 taken as {words}."


def test_with_no_detection_limit_the_reporting_limit_stands_in():
    found = total("non_detects = limit", 300, None, "amend analyte b { drop detection_limit }")
    assert found.result == pytest.approx(4)
    assert "the reporting limit" in found.note


@pytest.mark.parametrize(("policy", "value"), [("zero", None), ("limit", pytest.approx(0.6))])
def test_a_total_of_non_detects_is_a_non_detect(policy, value):
    found = total(f"non_detects = {policy}", None, None)
    assert (found.status, found.result, found.uncertainty) == ("not_detected", value, None)


@pytest.mark.parametrize("confirmation", ["withhold", "report"])
@pytest.mark.parametrize(("policy", "value"), [("non_detect", 3.4), ("include", 8)])
def test_an_unconfirmed_member_follows_the_total_and_is_named(confirmation, policy, value):
    settings = f"non_detects = limit; unconfirmed = {policy}"
    found = total(settings, 300, UNCONFIRMED, f"confirmation {{ unconfirmed = {confirmation} }}")
    assert found.result == pytest.approx(value)
    assert re.search(r"Not confirmed, and [a-z ]+: b\.", found.note)
    assert found.review == ["unconfirmed"]


def test_a_total_of_unconfirmed_peaks_is_not_confirmed():
    assert total(f"{ZERO}; unconfirmed = include", None, UNCONFIRMED).status == "not_confirmed"


@pytest.mark.parametrize("status", ["error", "not_acquired"])
@pytest.mark.parametrize("policy", ["zero", "half_limit", "limit"])
def test_a_member_that_was_not_measured_leaves_no_total(status, policy):
    batch = run(f"non_detects = {policy}", 300, Measurement(status))
    found = result_of(batch, "x", "t")
    assert (found.status, found.result, batch.verdict) == (status, None, "review")
    assert "b could not be measured" in found.note


@pytest.mark.parametrize("area", [None, 200])
def test_a_member_with_no_calibration_is_not_taken_as_zero(area):
    blind = injection("cal", "calibration", {"a": 100}, level="L0")
    found = total(ZERO, 300, area, before=[blind])
    assert found.result is None
    assert found.status in ("error", "not_acquired")


def test_an_internal_standard_in_the_group_leaves_no_total():
    standard = "standard s { ions = 90; at = 1 min ± 6 s; amount = 1 ng/mL }"
    plan = plan_of(source(ZERO, targets=TARGETS.replace("both {", "both {\n" + standard)))
    batch = batch_of(plan, [CALIBRATOR, injection("x", areas={"a": 300, "b": 200, "s": 100})])
    assert result_of(batch, "x", "t").note == "There is no total: there is no calibration for s."


def test_a_member_counts_once_and_in_a_common_unit():
    text = source(ZERO, "amend level L0 { b = 0.001 ug/mL }").replace("= both", "= both, a")
    batch = batch_of(plan_of(text), [CALIBRATOR, injection("x", areas={"a": 300, "b": 200})])
    found = result_of(batch, "x", "t")
    assert (found.result, found.result_unit) == (pytest.approx(5), "ng/mL")


def test_teq_and_toxic_units():
    teq = total(TEQ, 300, 200, **SOLID)  # 600 and 400 ng/kg
    assert (teq.result, teq.result_unit) == (pytest.approx(60 + 12), "ng/kg")
    toxic = total(TOXIC, 300, 200, **SOLID, **CARBON)  # 0.05 ug/g of carbon
    assert (toxic.result, toxic.result_unit) == (pytest.approx(1e-4), "")
    assert teq.concentration is toxic.concentration is None


@pytest.mark.parametrize(
    ("settings", "sample", "words"),
    [
        (TEQ, {}, "ng/mL, not ng/kg"),
        (TEQ, VOLUME, "ng, not ng/kg"),
        (TOXIC, CARBON, "not a plain number"),
        (TOXIC, VOLUME | CARBON, "not a plain number"),
        (TOXIC, {"sample_amount": SOLID["sample_amount"]} | CARBON, "result is not known"),
        (TOXIC, SOLID, "sample.toc is not known"),
        (TOXIC, SOLID | {"inputs": {"toc": Amount(value=0, unit="%")}}, "divides by zero"),
    ],
)
def test_a_forgotten_weight_or_carbon_gives_no_number(settings, sample, words):
    batch = run(settings, 300, 200, **sample)
    found = result_of(batch, "x", "t")
    assert (found.result, batch.verdict) == (None, "review")
    assert words in found.note


def test_a_standard_solution_needs_no_weight():
    assert run(TEQ, 300, 200, **SOLID).verdict == "passed"


def test_a_wet_weight_among_dry_ones_is_noted():
    dry = injection("dry", areas={"a": 100}, moisture=0.2, **SOLID)
    assert "not by dry weight" in total(ZERO, 300, 200, before=[CALIBRATOR, dry], **SOLID).note


def test_a_default_input_is_noted():
    default = "amend input toc { default = 20 g/kg }"
    found = total(f"{ZERO}; value = result / sample.toc", 300, 200, default, **SOLID, **CARBON)
    assert found.note == "Its toc is 2 %, the method's default."


@pytest.mark.parametrize("borrows", [False, True])
def test_the_uncertainty_has_a_closed_form(borrows):
    """One point: 4 % from the injection, 4 % from the curve, and 2 % that all share."""
    more = ["uncertainty { repeatability = 4 %; stock = 2 % }"]
    more += ["amend analyte b { response = a }"] * borrows
    plan, draw = plan_of(source(TEQ, *more)), random.Random(1)
    for _ in range(20):
        areas = {"a": draw.uniform(10, 1e4), "b": draw.uniform(10, 1e4)}
        batch = batch_of(plan, [CALIBRATOR, injection("x", areas=areas, **SOLID)])
        a, b = 2 * areas["a"] * 0.1, 2 * areas["b"] * 0.03
        curves = a + b if borrows else math.hypot(a, b)
        expected = math.hypot(0.04 * a, 0.04 * b, 0.04 * curves, 0.02 * (a + b))
        found = result_of(batch, "x", "t")
        assert (found.result, found.uncertainty) == pytest.approx((a + b, expected))
        assert found.basis == ("borrowed" if borrows else "calibrated")


@pytest.mark.parametrize(
    ("value", "expected"), [("area", 500), ("result - blank.result", 4), ("blank.result", 1)]
)
def test_no_uncertainty_is_claimed_where_the_budgets_do_not_cover_the_value(value, expected):
    before = [CALIBRATOR, injection("blank", "blank", {"a": 50, "b": 50})]
    declared = "uncertainty { repeatability = 4 % }"
    found = total(f"{ZERO}; value = {value}", 300, 200, declared, before=before)
    assert found.result == pytest.approx(expected)
    assert found.uncertainty is found.concentration is None


@pytest.mark.parametrize(
    ("a", "outcome"),
    [(300, "fail"), (100, "pass"), (None, "pass"), (Measurement("error"), "not_evaluated")],
)
def test_a_rule_judges_a_total_by_its_own_limit(a, outcome):
    rule = """limits { most = 1 ng/kg }
    rule low { each = total; require = result <= limits.most; otherwise = fail; flag = "H" }"""
    batch = run(f"{TEQ}\nlimits {{ most = 0.05 ng/g }}", a, None, rule, **SOLID)
    assert outcomes(batch, "low")["x", "t"] == outcome
    if outcome != "not_evaluated":
        assert result_of(batch, "x", "t").qualifiers == ["H"] * (outcome == "fail")
    assert result_of(batch, "x", "a").qualifiers == []


def test_a_total_inherits_the_qualifiers_of_the_results_in_it():
    rules = """
    rule u { each = result; require = detected; flag = "U" }
    rule j { each = result; when = detected; require = result >= reporting_limit; flag = "J" }"""
    batch = run("non_detects = limit", 50, None, rules)
    assert [result_of(batch, "x", name).qualifiers for name in "abt"] == [["J"], ["U"], ["J"]]


def test_an_unverified_value_is_reported_where_it_is_used():
    targets = TARGETS.replace("0.03", "unverified(0.03)")
    rule = "rule r { each = result; require = analyte.tef < 1; otherwise = warn }"
    assert codes(source(TEQ, targets=targets)) == ["unverified-value"]
    assert codes(source(ZERO, rule, targets=targets)) == ["unverified-value"]
    assert codes(source(ZERO, targets=targets)) == []
    assert codes(source(TEQ, "amend analyte b { property tef = 0.03 }", targets=targets)) == []
    assert "unverified value for b" in total(TEQ, 300, 200, targets=targets, **SOLID).note
    assert "unverified" not in total(TEQ, 300, None, targets=targets, **SOLID).note


def test_a_missing_property_is_an_error_unless_the_value_provides_for_it():
    targets = TARGETS.replace("; property tef = 0.03", "")
    assert codes(source(TEQ, targets=targets)) == ["missing-property"]
    provided = TEQ.replace("analyte.tef", "if(known(analyte.tef), analyte.tef, 0)")
    assert total(provided, 300, 200, targets=targets, **SOLID).result == pytest.approx(60)


@pytest.mark.parametrize(
    "text",
    [
        source("value = result"),
        source(f"{ZERO}; value = detected"),
        source(f"{ZERO}; value = rt; unit = ng/kg"),
        source(f"{ZERO}; unit = min"),
        source(f"{ZERO}; unit = ppm"),
        source(ZERO, f"total u {{ over = t; {ZERO} }}"),
    ],
    ids=["no policy", "truth", "time as content", "content as time", "ppm", "total"],
)
def test_a_total_that_could_never_work_is_refused(text):
    with pytest.raises(MethodcError):
        plan_of(text)


def test_the_examples_of_the_manual_compile():
    page = (Path(__file__).parents[2] / "docs" / "totals.md").read_text(encoding="utf-8")
    examples = re.findall(r"```meth\n(.*?)```", page, re.DOTALL)
    assert [len(plan_of(example).method.totals) for example in examples] == [2, 1]
