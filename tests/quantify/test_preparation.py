import pytest
from pytest import approx

from methodc.plan.base import Amount
from tests.support import EXTERNAL, batch_of, calibrators, injection, levels, plan_of, result_of

MODEL = "calibration { model = average_rf }"


def amount(text):
    value, unit = text.split()
    return Amount(value=float(value), unit=unit)


def prepared(unit="ug/mL", **columns):
    columns = {k: amount(v) if isinstance(v, str) else v for k, v in columns.items()}
    plan = plan_of(EXTERNAL, levels(1, unit=unit), MODEL)
    runs = [*calibrators([10]), injection("u", areas={"a": 30}, **columns)]
    return result_of(batch_of(plan, runs), "u")


@pytest.mark.parametrize(
    ("columns", "result", "unit"),
    [
        ({}, 3, "ug/mL"),
        ({"dilution": 5}, 15, "ug/mL"),
        ({"extract_volume": "500 uL"}, 1.5, "ug"),
        ({"extract_volume": "2 mL", "sample_amount": "0.5 L"}, 12, "ug/L"),
        ({"extract_volume": "1 mL", "sample_amount": "10 g", "moisture": 0.25}, 0.4, "ug/g"),
        ({"unit": "pg", "sample_amount": "2 g"}, 1.5, "pg/g"),
        ({"unit": "uM", "extract_volume": "2 mL", "sample_amount": "1 g"}, 0.006, "umol/g"),
    ],
)
def test_the_result_is_in_the_original_sample(columns, result, unit):
    found = prepared(**columns)
    assert (found.concentration, found.result, found.result_unit) == (
        approx(3),
        approx(result),
        unit,
    )


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"sample_amount": "10 g"}, "needs an extract_volume"),
        ({"unit": "pg", "extract_volume": "1 mL"}, "does not apply"),
        ({"moisture": 0.2}, "dry weight"),
    ],
)
def test_columns_that_do_not_lead_to_a_result_give_none(columns, cause):
    found = prepared(**columns)
    assert found.result is None
    assert cause in found.note


def test_isotope_dilution_is_not_changed_by_losses_or_by_diluting_the_extract():
    plan = plan_of(
        "standard rs { ions = 1; at = 1 min ± 1 s; amount = 100 ng/mL }",
        "standard s { ions = 2; at = 2 min ± 1 s; amount = 100 ng/mL; against = rs }",
        "analyte a { ions = 3; at = 3 min ± 1 s; against = s }",
        levels(50, unit="ng/mL"),
        MODEL,
    )
    runs = [
        *calibrators([500], s=1000, rs=1000),
        injection("neat", areas={"a": 1200, "s": 600, "rs": 1000}),
        injection("diluted", areas={"a": 120, "s": 60, "rs": 1000}, dilution=10),
    ]
    batch = batch_of(plan, runs)
    for name in ("neat", "diluted"):
        assert result_of(batch, name).result == approx(200)
        assert result_of(batch, name, "s").recovery == approx(60)


def test_a_spike_is_credited_only_with_what_its_parent_lacks():
    plan = plan_of(EXTERNAL, levels(1, 4), MODEL)
    volume = amount("1 mL")
    runs = [
        *calibrators([10]),
        injection("p", areas={"a": 20}, extract_volume=volume, sample_amount=amount("10 g")),
        injection(
            "ms",
            "spike",
            {"a": 46},
            level="L1",
            parent="p",
            extract_volume=volume,
            sample_amount=amount("5000 mg"),
        ),
    ]
    assert result_of(batch_of(plan, runs), "ms").recovery == approx(90)  # (4.6 − 1) / 4


def test_a_surrogate_follows_the_levels_in_standards_and_its_amount_in_samples():
    surrogate = "analyte a { ions = 100; at = 5 min ± 1 s; amount = 5 ug/mL }"
    runs = [*calibrators([10, 100]), injection("u", areas={"a": 20}, dilution=2)]
    assert result_of(
        batch_of(plan_of(surrogate, levels(1, 10), MODEL), runs), "u"
    ).recovery == approx(80)
