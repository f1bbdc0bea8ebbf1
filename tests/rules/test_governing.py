"""Which checks, blanks and spikes speak for a sample."""

import random

import pytest

from methodc.plan.base import Amount
from methodc.results.measurement import Measurement
from methodc.rules.index import BatchIndex
from tests.stdlib.clean_batch import Batch, flagged
from tests.support import EXTERNAL, batch_of, injection, levels, plan_of


def names(things):
    return [thing.sample_name for thing in things]


def test_checks_of_other_levels_govern_together_and_a_repeat_replaces_its_first_try():
    batch = Batch().add("low", "check", 2, level="L1", before="ccv2")
    index = BatchIndex(batch.add("first_try", "check", 5, level="L3", before="low").run())
    assert names(index.results["x2", "a"].checks()) == ["ccv2", "low"]
    assert names(index.results["x1", "a"].checks()) == ["ccv1"]
    assert names(index.results["x1", "a"].next_checks()) == ["first_try", "low"]
    assert index.results["early", "a"].check() is None


def test_the_governing_check_is_the_latest_since_the_calibration_in_any_order():
    plan, draw = plan_of(EXTERNAL, levels(1)), random.Random(3)
    for _ in range(40):
        types = draw.choices(["check", "sample", "blank", "calibration"], k=10)
        runs = [
            injection(f"r{i}", t, {"a": 5}, level="L0" if t[0] == "c" else None)
            for i, t in enumerate(types)
        ]
        index, latest = BatchIndex(batch_of(plan, runs)), []
        for sample, _ in runs:
            assert names(index.results[sample.name, "a"].checks()) == latest
            latest = {"check": [sample.name], "calibration": []}.get(sample.type, latest)


def test_a_borrower_is_governed_by_its_lenders_check():
    plan = plan_of(EXTERNAL, "analyte h { ions = 114; at = 6 .. 7 min; response = a }", levels(1))
    runs = [injection("c", "check", {"a": 5}, level="L0"), injection("x", areas={"h": 5})]
    assert BatchIndex(batch_of(plan, runs)).results["x", "h"].check().key == ("c", "a", "")


def test_roles():
    batch = Batch().add("wash", "blank").add("lcsd", "duplicate", 10, level="L3", parent="lcs1")
    for name in ("wash", "mb1"):
        batch.peaks[name] = dict.fromkeys(batch.peaks[name], Measurement("not_detected"))
    samples = BatchIndex(batch.run()).samples
    assert {name: samples[name].role() for name in ("wash", "mb1", "lcs1", "lcsd", "msd1")} == {
        "wash": "solvent_blank",
        "mb1": "method_blank",
        "lcs1": "control_spike",
        "lcsd": "control_spike",
        "msd1": "matrix_spike",
    }


def test_a_blank_before_the_calibration_is_outside_the_clock_unless_it_was_prepared():
    batch = Batch("epa8270e").add("first", "blank", before="cal0")
    assert batch.run().verdict == "passed"
    assert batch.change("first", prep_batch="1").run().verdict == "failed"


def test_a_blank_is_compared_by_the_amount_in_the_extract():
    batch = Batch().set("mb1", "a", 2).change("mb1", extract_volume=Amount(value=1, unit="mL"))
    batch.change("x1", dilution=5, extract_volume=Amount(value=500, unit="uL"))
    assert BatchIndex(batch.run()).results["x1", "a"].times_blank() == pytest.approx(4 * 5 / 2 / 2)


def test_a_blank_of_no_prep_batch_governs_all_and_a_lost_blank_hides_nothing():
    batch = Batch("qualifiers").add("any", "blank", 0.6)
    batch.peaks["mb1"]["a"] = Measurement("error")
    assert flagged(batch.run(), "B") == {"early", "x1", "x2"}


def test_a_tune_governs_until_the_next():
    batch = Batch("epa8270e")
    good = batch.samples["tune"]
    batch.tune({365: 0}).add("again", "tune", before="cal1").change("again", tunes=good.tunes)
    assert flagged(batch.run(), "J") == {"cal0"}
