"""Which curve a sample is read from: sets, the day's check, a second source, a saved one."""

import re

import pytest
from pytest import approx

from methodc.errors import MethodcError
from tests.doubts.bench import METHOD, Bench
from tests.support import marked, open_doubts, result_of

LEVELS = {"L1": 10, "L2": 20, "L3": 50, "L4": 100}
LATE = "late,sample,,1,1,10,50,,May A"


def pyrene(batch, sample):
    return result_of(batch, sample, "pyrene").concentration


def latest(bench):
    return bench.amend("model = average_rf", "model = average_rf; sets = latest")


def recalibrated(response, levels=LEVELS, bench=None):
    """A second round of standards and a sample of 30 ng/mL, after the response has changed."""
    bench = bench or Bench()
    for level in levels:
        bench.add(f"again {level},calibration,{level}", *[LEVELS[level]] * 2, response=response)
    return bench.add(LATE, 30, 30, response=response)


def test_rounds_that_agree_are_pooled_without_a_doubt(tmp_path):
    batch = recalibrated(1.1).run(tmp_path)
    assert (pyrene(batch, "late"), batch.verdict) == (approx(30 * 1.1 / 1.05), "passed")


def test_pooled_rounds_that_disagree_are_a_doubt(tmp_path):
    batch = recalibrated(0.75).run(tmp_path)
    assert {code for code, *_ in open_doubts(batch)} == {"sets-disagree"}
    assert {("west", "pyrene"), ("late", "pyrene")} <= marked(batch, "sets-disagree")


def test_latest_reads_each_sample_from_the_round_before_it(tmp_path):
    batch = latest(recalibrated(0.75)).run(tmp_path)
    assert (pyrene(batch, "west"), pyrene(batch, "late")) == (approx(25), approx(30))
    assert batch.verdict == "passed"
    assert [c.calibration_set for c in batch.curves if c.analyte == "pyrene"] == [
        "cal 10",
        "again L1",
    ]


def test_a_blank_does_not_break_a_round(tmp_path):
    batch = latest(Bench().add("wash,solvent blank", before="cal 50")).run(tmp_path)
    assert [len(curve.points) for curve in batch.curves if curve.analyte == "pyrene"] == [4]


def test_a_lone_standard_between_samples_is_a_doubt(tmp_path):
    batch = latest(recalibrated(1, ["L3"])).run(tmp_path)
    assert {sample for sample, _ in marked(batch, "set-unsure")} >= {"late"}
    assert result_of(batch, "west", "pyrene").review == []


def test_a_response_from_the_days_check(tmp_path):
    bench = Bench().amend("model = average_rf", "model = average_rf; response_from = check")
    bench.add("ccv 2,check,L3", 50, 50, response=0.8).add(LATE, 30, 30, response=0.8)
    batch = bench.run(tmp_path)
    assert (pyrene(batch, "west"), pyrene(batch, "late")) == (approx(25 * 50 / 51), approx(30))
    high = result_of(bench.hold("late", "pyrene", 200).run(tmp_path), "late", "pyrene")
    assert high.review == ["above-range"]


SECOND_SOURCE = """
rule r { each = calibration; when = analyte.is_native
  require = second_source_recovery in 70 .. 130 %; flag = "J" }
"""


@pytest.mark.parametrize("row", ["other vendor,ICV,L3", "ICV-1,check,L3"])
def test_a_second_source_governs_all_that_its_calibration_does(tmp_path, row):
    bench = latest(recalibrated(1)).write(SECOND_SOURCE).add(row, 30, 50, before="ccv")
    batch = bench.add("icv 2,ICV,L3", 50, 50, before="late").run(tmp_path)
    check = batch.samples[4]
    assert (check.type, check.role) == ("check", "second_source")
    rows = [("north", "pyrene"), ("west", "pyrene"), ("west", "chrysene"), ("late", "pyrene")]
    assert [result_of(batch, *row).qualifiers for row in rows] == [["J"], ["J"], [], []]


def test_a_second_source_goes_with_its_saved_calibration(tmp_path):
    saved = Bench().write(SECOND_SOURCE).add("q,ICV,L3", 30, 50, before="ccv").saved(tmp_path)
    batch = Bench().write(SECOND_SOURCE).without("cal").run(tmp_path, saved)
    found = [result_of(batch, "west", name).qualifiers for name in ("pyrene", "chrysene")]
    assert found == [["J"], []]


def test_an_unchanged_method_uses_a_saved_curve_without_a_doubt(tmp_path):
    batch = Bench().without("cal").run(tmp_path, Bench().saved(tmp_path))
    assert (pyrene(batch, "west"), batch.verdict) == (approx(25), "passed")


def test_todays_standards_are_not_passed_over_in_silence(tmp_path):
    saved = Bench().saved(tmp_path)
    pooled = recalibrated(0.7, bench=Bench().without("cal")).run(tmp_path, saved)
    assert ("late", "pyrene") in marked(pooled, "calibration-not-used")
    batch = latest(recalibrated(0.7, bench=Bench().without("cal"))).run(tmp_path, saved)
    assert (pyrene(batch, "west"), pyrene(batch, "late")) == (approx(25), approx(30))


def test_another_amount_of_a_surrogate_under_a_saved_curve(tmp_path):
    bench = Bench().without("cal").amend("amount = 40 ng/mL", "amount = 80 ng/mL")
    batch = bench.run(tmp_path, Bench().saved(tmp_path))
    assert open_doubts(batch) == [("saved-changed", "", "sur")]
    assert "was 40 ng/mL" in batch.doubts[0].message


def test_one_changed_setting_under_many_saved_curves_is_one_line(tmp_path):
    more = (
        "analyte c1 { ions = 216(100), 215(20); at = 9 min ± 6 s; against = d10; amount = 9 ng/mL }"
    )
    earlier, today = (Bench().write(more) for _ in range(2))
    for bench in (earlier, today):
        for name, *_ in bench.tables["sequence"][1:]:
            bench.hold(name, "c1", 9 / (5 if name == "south" else 1))
    today.without("cal").write("confirmation { ratio_tolerance = 40 % }")
    assert open_doubts(today.run(tmp_path, earlier.saved(tmp_path))) == [("saved-changed", "", "")]


def test_another_level_refuses_a_saved_curve(tmp_path):
    bench = Bench().without("cal").amend("{ pyrene = 20", "{ pyrene = 25")
    with pytest.raises(MethodcError, match="level L2 of pyrene was 20 ng/mL and is 25 ng/mL"):
        bench.run(tmp_path, Bench().saved(tmp_path))


def test_areas_in_another_unit_than_a_saved_curves(tmp_path):
    bench = Bench().without("cal")
    bench.tables["areas"][0][-1] = "area (counts*min)"
    earlier = Bench()
    earlier.tables["areas"][0][-1] = "area (counts*s)"
    assert ("west", "pyrene") in marked(
        bench.run(tmp_path, earlier.saved(tmp_path)), "other-source"
    )


def test_a_doubt_goes_with_a_saved_curve_until_it_is_reviewed(tmp_path):
    earlier = Bench().hold("cal 50", "pyrene", 100)
    batch = Bench().without("cal").run(tmp_path, earlier.saved(tmp_path))
    assert ("west", "pyrene") in marked(batch, "calibrator-off")
    saved = earlier.edit("cal 50", "pyrene", "reviewed").saved(tmp_path)
    assert Bench().without("cal").run(tmp_path, saved).verdict == "passed"


def test_a_target_with_no_curve(tmp_path):
    earlier = Bench(re.sub(r"; chrysene = \d+ ng/mL|(analyte chrysene|total).*", "", METHOD))
    batch = Bench().without("cal").run(tmp_path, earlier.saved(tmp_path))
    assert open_doubts(batch) == [("no-total", "", "sum"), ("no-curve", "", "chrysene")]
    assert {("west", "chrysene"), ("south", "chrysene")} <= marked(batch, "no-curve")


def test_a_second_source_that_broke_a_labs_own_rule_is_not_forgotten(tmp_path):
    rule = """rule r { each = result; when = sample.type == "check"
      require = recovery in 80 .. 120 %; otherwise = fail }"""
    saved = Bench().write(rule).add("q,ICV,L3", 34, 50, before="ccv").saved(tmp_path)
    batch = Bench().write(rule).without("cal").run(tmp_path, saved)
    assert open_doubts(batch) == [("second-source-failed", "", "pyrene")]


def test_a_sample_from_before_its_saved_calibration(tmp_path):
    saved = Bench().put("cal 100", "acquired", "2026-05-04 12:00").saved(tmp_path)
    batch = Bench().without("cal").put("west", "acquired", "2026-05-02 12:00").run(tmp_path, saved)
    assert {sample for sample, _ in marked(batch, "set-unsure")} == {"west"}
