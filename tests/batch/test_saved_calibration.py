import hashlib

import pytest

from methodc.results.file import read_results
from tests.cli.small_batch import METHOD, write_batch
from tests.support import methodc, read_csv, result_table

DAILY = "sample,file,type,level\nqc,runs/qc.cdf,check,L5\nu,runs/u.cdf,,\n"


@pytest.fixture
def later(tmp_path):
    method, sequence = write_batch(tmp_path)
    methodc("run", method, sequence, "-o", tmp_path / "monday")
    (tmp_path / "daily.csv").write_text(DAILY)

    def later(name, source="monday", table="daily.csv"):
        saved = ("--calibration", tmp_path / source)
        return methodc("run", method, tmp_path / table, *saved, "-o", tmp_path / name)

    return later


def test_a_later_batch_gets_the_same_numbers_and_says_where_its_curve_is_from(later, tmp_path):
    assert (later("tuesday").code, later("wednesday", source="tuesday").code) == (0, 0)
    original = hashlib.sha256((tmp_path / "monday" / "results.json").read_bytes()).hexdigest()
    for day in ("tuesday", "wednesday"):
        assert result_table(tmp_path / day)["u", "a"] == result_table(tmp_path / "monday")["u", "a"]
        assert [row["outcome"] for row in read_csv(tmp_path / day / "qc.csv")] == ["pass"]
        saved = read_results(tmp_path / day).curves[0].saved
        assert (saved.file, saved.sha256, set(saved.runs)) == (
            "monday/results.json",
            original,
            {"c1", "c5"},
        )


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("90 .. 110 %", "80 .. 120 %", 0),
        ("100 s ± 5 s", "101 s ± 5 s", 0),
        ("100(100), 101(50)", "101(50), 100(100)", 2),
        ("ions = 110", "ions = 111", 2),
        ("; against = s", "", 2),
        ("average_rf", "linear", 2),
        ("all = 5 ug/mL", "all = 5.2 ug/mL", 2),
    ],
)
def test_a_change_that_the_curve_depends_on_is_refused(later, tmp_path, old, new, code):
    (tmp_path / "small.meth").write_text(METHOD.replace(old, new), encoding="utf-8")
    finished = later("tuesday")
    assert (finished.code, "has changed since" in finished.out + finished.err) == (code, True)


def test_unused_calibration_runs_are_pointed_out(later):
    assert "not this batch's own calibration runs" in later("again", table="sequence.csv").out


def test_the_saved_calibration_is_not_overwritten(later):
    assert "would change the input" in later("monday").err


def test_a_changed_amount_of_standard_is_pointed_out(later, tmp_path):
    changed = METHOD.replace("amount = 1 ug/mL", "amount = 1.02 ug/mL")
    (tmp_path / "small.meth").write_text(changed, encoding="utf-8")
    assert "s was 1 ug/mL in the saved calibration, and is 1.02" in later("tuesday").out
