"""A doubt follows the arithmetic, is listed once, and takes the level that the method gives it."""

import pytest
from pytest import approx

from tests.doubts.bench import Bench
from tests.support import marked, open_doubts, outcomes, result_of

OF_WEST = {("west", name) for name in ("d10", "sur", "pyrene", "chrysene", "sum")}


@pytest.mark.parametrize(("held", "is_doubted"), [(0.2, True), (30, True), (35, False), (80, True)])
def test_a_standard_far_from_its_usual_area_needs_no_rule(tmp_path, held, is_doubted):
    bench = Bench()
    for name, amount in {"d10": 50, "sur": 40, "pyrene": 25, "chrysene": 12}.items():
        bench.hold("west", name, amount * held / 50)
    batch = bench.run(tmp_path)
    assert open_doubts(batch) == [("standard-area", "west", "d10")] * is_doubted
    assert marked(batch, "standard-area") == (OF_WEST if is_doubted else set())
    assert [each.results for each in batch.doubts] == [5] * is_doubted


def test_a_standard_with_something_under_one_ion(tmp_path):
    batch = Bench().hold("west", "d10", 63, ratio=0.2 * 50 / 63).run(tmp_path)
    assert open_doubts(batch) == [("standard-ratio", "west", "d10")]
    assert marked(batch, "standard-ratio") == OF_WEST


def test_a_non_detect_is_doubted_with_its_standard(tmp_path):
    found = result_of(Bench().hold("south", "d10", 20).run(tmp_path), "south", "chrysene")
    assert (found.status, found.review) == ("not_detected", ["standard-area"])


def test_an_excluded_calibrator_is_not_the_standards_usual_area(tmp_path):
    bench = (
        Bench().without("cal 10", "cal 20").add("cal 100,calibration,L4", 100, 100, before="ccv")
    )
    for name in ("sur", "pyrene", "chrysene"):
        bench.hold("cal 50", name, 5).edit("cal 50", name, "exclude")
    batch = bench.hold("cal 50", "d10", 5).run(tmp_path)
    assert batch.references["d10"].area == 50_000
    assert "standard-area" not in result_of(batch, "west", "pyrene").review


def test_a_mislabelled_calibrator_reaches_what_is_read_from_its_curve(tmp_path):
    batch = Bench().hold("cal 50", "pyrene", 100).run(tmp_path)
    assert open_doubts(batch) == [("calibrator-off", "cal 50", "pyrene")]
    assert {("west", "pyrene"), ("west", "sum")} <= marked(batch, "calibrator-off")
    assert {name for _, name in marked(batch, "calibrator-off")} == {"pyrene", "sum"}


def test_the_lowest_calibrator_under_the_next_levels_name(tmp_path):
    batch = Bench().put("cal 10", "level", "L2").run(tmp_path)
    assert ("calibrator-off", "cal 10", "pyrene") in open_doubts(batch)


@pytest.mark.parametrize(("held", "codes"), [(115, []), (125, ["above-range"])])
def test_a_result_above_the_highest_standard(tmp_path, held, codes):
    batch = Bench().hold("west", "pyrene", held).run(tmp_path)
    assert result_of(batch, "west", "pyrene").review == codes


def test_a_reporting_limit_under_the_lowest_standard_doubts_non_detects(tmp_path):
    bench = Bench().amend("at = 8 min ± 0.1 min", "at = 8 min ± 0.1 min; reporting_limit = 1 ng/mL")
    batch = bench.run(tmp_path)
    assert open_doubts(batch) == [("limit-below-curve", "", "chrysene")]
    assert ("south", "chrysene") in marked(batch, "limit-below-curve")
    assert ("west", "chrysene") not in marked(batch, "limit-below-curve")


@pytest.mark.parametrize("sample", ["west", "mb", "ccv", "cal 50"])
def test_an_unconfirmed_peak_never_vanishes_from_the_verdict(tmp_path, sample):
    batch = Bench().hold(sample, "pyrene", 50, ratio=0.6).run(tmp_path)
    assert ("unconfirmed", sample, "pyrene") in open_doubts(batch)
    assert batch.verdict == "review"


def test_an_unconfirmed_peak_in_a_blank_reaches_its_samples_detections(tmp_path):
    batch = Bench().hold("mb", "chrysene", 50, ratio=0.6).run(tmp_path)
    assert ("west", "chrysene") in marked(batch, "unconfirmed")
    assert not {("west", "pyrene"), ("south", "chrysene")} & marked(batch, "unconfirmed")


def test_one_cause_for_many_targets_is_one_line(tmp_path):
    bench = Bench()
    bench.tables["areas"] = [row for row in bench.tables["areas"] if row[1] != "chrysene"]
    assert open_doubts(bench.run(tmp_path)) == [("no-area", "", "chrysene")]


def weak_standard(*blocks):
    bench = Bench().hold("west", "d10", 30)
    for block in blocks:
        bench.write(block)
    return bench


def block(settings):
    return f'doubt own {{ code = "standard-area"; {settings}; reason = "our validation" }}'


def test_a_method_may_widen_a_threshold(tmp_path):
    assert weak_standard(block("threshold = 50 .. 200 %")).run(tmp_path).verdict == "passed"
    narrow = weak_standard(block("threshold = 90 .. 110 %")).run(tmp_path)
    assert "60 % of that in the calibration; 90 to 110 % is expected" in narrow.doubts[0].message


def test_what_a_method_waves_through_is_still_listed(tmp_path):
    batch = weak_standard(block("level = info")).run(tmp_path)
    assert (batch.verdict, [(d.doubt.level, d.setting) for d in batch.doubts]) == (
        "passed",
        [("info", "own")],
    )


def test_a_method_may_withhold_the_numbers_of_some_targets(tmp_path):
    batch = weak_standard(block("level = withheld; over = pyrene")).run(tmp_path)
    found = [result_of(batch, "west", name) for name in ("pyrene", "sum", "chrysene")]
    assert [(each.status, each.result) for each in found] == [
        ("error", None),
        ("error", None),
        ("detected", approx(12 / 0.6 / 5)),
    ]


@pytest.mark.parametrize("require", ["not doubted", 'not any(doubts, code == "standard-area")'])
def test_a_rule_reads_doubts(tmp_path, require):
    rule = f'rule r {{ each = result; require = {require}; otherwise = fail; flag = "X" }}'
    batch = weak_standard(rule).run(tmp_path)
    assert {sample for (sample, _), found in outcomes(batch, "r").items() if found == "fail"} == {
        "west"
    }


def test_a_peak_that_breaks_a_rule_of_identification_stays_out_of_the_total(tmp_path):
    rule = (
        "rule r { each = ion; identifies = yes; require = ratio in 19 .. 21 %; otherwise = warn }"
    )
    batch = Bench().hold("west", "pyrene", 25, ratio=0.22).write(rule).run(tmp_path)
    found = result_of(batch, "west", "pyrene")
    assert (found.status, found.review) == ("not_confirmed", ["unconfirmed"])
    assert [cause.code for cause in found.doubts[0].causes] == ["not-identified"]
    assert result_of(batch, "west", "sum").result == approx(12 / 5)


def test_one_target_far_off_in_a_check_is_a_doubt_until_a_rule_judges_it(tmp_path):
    bench = Bench().hold("ccv", "pyrene", 30)
    batch = bench.run(tmp_path)
    assert open_doubts(batch) == [("check-unjudged", "ccv", "pyrene")]
    assert ("west", "pyrene") in marked(batch, "check-unjudged")
    rule = 'rule r { each = result; require = recovery > 80 %; flag = "J" }'
    assert open_doubts(bench.write(rule).run(tmp_path)) == []


def timed(bench, **west):
    """With the times of another column, which are a minute from the method's in every run."""
    usual = {"d10": 6, "sur": 7, "pyrene": 8, "chrysene": 9}
    for row in bench.tables["areas"]:
        times = usual | (west if row[0] == "west" else {})
        row.append(str(times.get(row[1], "rt")))
    return bench


@pytest.mark.parametrize(
    ("west", "strays"),
    [
        ({}, []),
        ({"pyrene": 8.05}, []),
        ({"pyrene": 8.3}, ["pyrene"]),
        ({"d10": 3}, ["d10"]),
        ({"d10": 6.3, "sur": 7.3, "pyrene": 8.3, "chrysene": 9.3}, []),
    ],
)
def test_a_tables_peak_away_from_its_usual_time(tmp_path, west, strays):
    batch = timed(Bench(), **west).run(tmp_path)
    assert open_doubts(batch) == [("wrong-peak", "west", name) for name in strays]


def test_one_peak_of_a_table_given_to_two_isomers(tmp_path):
    bench = Bench().amend("228(100), 226(20); at = 8 min", "202(100), 200(20); at = 7.1 min")
    bench.hold("west", "chrysene", 25)
    for row in bench.tables["areas"]:
        row[2] = {"228": "202", "226": "200"}.get(row[2], row[2])
        is_late = row[1] == "chrysene" and row[0] != "west"
        row.append({"analyte": "rt", "d10": "5", "sur": "6"}.get(row[1], "7.1" if is_late else "7"))
    assert open_doubts(bench.run(tmp_path)) == [("wrong-peak", "west", "chrysene")]


@pytest.mark.parametrize(("other", "codes"), [("5000", ["area-missing"]), ("50", [])])
@pytest.mark.parametrize("cell", ["0", "N.D."])
def test_a_non_detect_whose_confirming_ion_is_plainly_there(tmp_path, cell, other, codes):
    bench = Bench()
    first, second = (row for row in bench.tables["areas"] if row[:2] == ["west", "pyrene"])
    first[3], second[3] = cell, other
    assert result_of(bench.run(tmp_path), "west", "pyrene").review == codes
