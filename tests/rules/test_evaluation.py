import pytest

from methodc.plan.base import Amount
from methodc.results.measurement import IonSignal, Measurement
from methodc.rules.facts.scopes import SCOPES
from methodc.rules.index import BatchIndex
from methodc.rules.text import written
from tests.support import (
    INTERNAL,
    batch_of,
    calibrators,
    injection,
    levels,
    outcomes,
    plan_of,
    result_of,
)

BASE = (INTERNAL, levels(1, 2, 4), "calibration { model = average_rf }")
PEAK = Measurement("detected", area=30, ions=[IonSignal("100", 30), IonSignal("101", 18, 0.6, 0.5)])
RUNS = [
    *calibrators([9, 20, 44], s=20),
    injection("u", areas={"a": PEAK, "s": 20}),
    injection("nd", areas={"s": 20}),
    injection("qc", "check", {"a": 24, "s": 20}, level="L1"),
    injection("lost", "check", {"s": 20}, level="L1"),
    injection(
        "soil",
        areas={"a": 30, "s": 20},
        extract_volume=Amount(value=1, unit="mL"),
        sample_amount=Amount(value=10, unit="g"),
    ),
]
SOUND = RUNS[:-2]


def judge(require, each="result", sample="u", extra=""):
    rule = f"rule r {{ each = {each}; require = {require}; otherwise = fail }}"
    batch = batch_of(plan_of(*BASE, extra, rule), RUNS)
    return next(f for f in batch.qc if f.rule == "r" and f.sample in (sample, ""))


@pytest.mark.parametrize(
    ("require", "outcome"),
    [
        ("concentration == 3000 ng/mL", "pass"),
        ("concentration < 3 ug/mL", "fail"),
        ("concentration in 2 ug/mL ± 50 %", "pass"),
        ("concentration in 2 ug/mL ± 900 ng/mL", "fail"),
        ("concentration * 2 mL == 6 ug", "pass"),
        ("2 + 3 * 4 ^ 2 / 8 - -1 == 9", "pass"),
        ("-2 ^ 2 == -4 and 2 ^ 3 ^ 2 == 512", "pass"),
        ("round(2 / 3, 2) == 0.67 and 0.89 in round(0.77 ± 15 %, 2)", "pass"),
        ("area in if(area > 0, 29 .. 31, 0 .. 1)", "pass"),
        ("abs(0 - 3) == max(1, sqrt(9), min(2, 5)) and log10(area / 3) == 1", "pass"),
        ('sample.type in ("blank", "sample") and status != "error"', "pass"),
        ('sample.type not in ("blank", "sample")', "fail"),
        ("analyte == a and analyte != s", "pass"),
        ("if(detected, area, 0) > 0", "pass"),
        ("recovery > 1 %", "not_evaluated"),
        ("not (recovery > 1 %)", "not_evaluated"),
        ("recovery > 1 % and detected", "not_evaluated"),
        ("recovery > 1 % and not detected", "fail"),
        ("recovery > 1 % or detected", "pass"),
        ("recovery > 1 % or not detected", "not_evaluated"),
        ("not known(recovery)", "pass"),
        ("area / (area - 30) > 0", "not_evaluated"),
        ("sqrt(0 - area) > 0", "not_evaluated"),
        ("result > 1 mg/kg", "not_evaluated"),
        ("all(ions, absolute_error == 10 % and relative_error == 20 %)", "pass"),
    ],
)
def test_outcomes(require, outcome):
    assert judge(require).outcome == outcome


def test_a_result_is_compared_in_the_unit_that_its_preparation_gives():
    assert judge("result == 300 ug/kg", sample="soil").outcome == "pass"


def test_a_value_exactly_on_its_limit_passes():
    assert judge("recovery in 80 .. 120 %", sample="qc").outcome == "pass"


def test_a_check_standard_with_no_peak_fails():
    assert judge("recovery in 80 .. 120 %", sample="lost").outcome == "fail"


@pytest.mark.parametrize(
    ("each", "require", "message"),
    [
        ("calibration", "rsd <= limits.most", "rsd is 10 %, above 5 % (limits.most)"),
        ("result", "area in 1 .. 2 and detected", "area is 30, outside 1 .. 2"),
        ("result", "area / 30.0001 >= 1", "area / 30.0001 is 0.999997, below 1"),
        ("result", "recovery > 1 %", "recovery is not known"),
        ("calibration", "all(all_points, error < 5 %)", "cal2: error is 10 %, not below 5 %"),
        ("ion", "ratio < 55 %", "m/z 101: ratio is 60 %, not below 55 %"),
    ],
)
def test_a_message_gives_the_value_and_the_limit(each, require, message):
    assert judge(require, each, extra="limits { most = 5 % }").message == message


def test_a_target_can_have_its_own_limit():
    extra = "limits { most = 5 % }\namend analyte a { limits { most = 15 % } }"
    assert judge("rsd <= limits.most", "calibration", extra=extra).outcome == "pass"


def test_a_rule_can_count_the_outcomes_of_another():
    inner = "rule z { each = point; require = abs(error) < 5 %; otherwise = warn }"
    finding = judge("share(all_points, failed(z)) <= 10 %", "calibration", extra=inner)
    assert (finding.outcome, "66.67 %" in finding.message) == ("fail", True)


def test_when_leaves_out_what_it_excludes_and_doubts_what_it_cannot_tell():
    rule = "rule r { each = result; when = area > 40; require = true; otherwise = fail }"
    found = outcomes(batch_of(plan_of(*BASE, rule), RUNS), "r")
    assert found == {("cal2", "a"): "pass"} | dict.fromkeys(
        [("nd", "a"), ("lost", "a")], "not_evaluated"
    )


@pytest.mark.parametrize(
    ("each", "require", "flagged"),
    [
        ("result", 'sample.name != "u"', {("u", "a")}),
        ("ion", "false", {("u", "a")}),
        ("standard", 'sample.name != "u"', {("u", "a"), ("u", "s")}),
        ("sample", 'name != "u"', {("u", "a"), ("u", "s")}),
        ("calibration", "false", {(sample.name, "a") for sample, _ in SOUND}),
        ("batch", "false", {(sample.name, name) for sample, _ in SOUND for name in "as"}),
    ],
)
def test_a_flag_reaches_the_results_that_its_scope_affects(each, require, flagged):
    rule = f'rule r {{ each = {each}; require = {require}; flag = "Q" }}'
    batch = batch_of(plan_of(*BASE, rule), SOUND)
    assert {(r.sample, r.analyte) for r in batch.results if r.qualifiers == ["Q"]} == flagged
    assert batch.verdict == "passed"


def test_a_batch_with_no_calibration_runs_does_not_pass_its_calibration_rule():
    rule = "rule r { each = calibration; require = r2 > 0.9; otherwise = fail }"
    batch = batch_of(plan_of(*BASE, rule), RUNS[3:4])
    assert (batch.qc[0].outcome, batch.verdict) == ("not_evaluated", "review")
    assert result_of(batch, "u").concentration is None


def test_every_fact_can_be_asked_of_every_thing():
    index = BatchIndex(batch_of(plan_of(*BASE), RUNS))
    doubts = [doubt for result in index.results.values() for doubt in result.doubts()]
    others = {"analyte": index.analytes.values(), "doubt": doubts}
    for scope, facts in SCOPES.items():
        things = others.get(scope) or index.things(scope)
        for fact in facts.catalogue.values():
            assert fact.doc
            for value in (fact.get(thing) for thing in things):
                assert value is None or isinstance(value, bool) == (fact.type.kind == "truth")


@pytest.mark.parametrize(
    "text",
    ["(area - (1 - area)) * 2 > (area ^ 2) ^ 3", "not (detected or area in 1 .. 2) and detected"],
)
def test_an_expression_is_written_back_as_it_was_meant(text):
    plan = plan_of(*BASE, f"rule r {{ each = result; require = {text}; otherwise = fail }}")
    assert written(plan.method.rules[0].require) == text
