"""Closing a doubt with a `reviewed` line, and the files and exit code that show doubts."""

import pytest

from tests.doubts.bench import Bench
from tests.support import HEADER, marked, methodc, open_doubts, read_csv, result_table


def doubted(held=30):
    return Bench().hold("west", "d10", held)


def command(bench, folder, *flags):
    paths = bench.files(folder)
    (folder / "m.meth").write_text(HEADER + bench.method, encoding="utf-8")
    return methodc("run", folder / "m.meth", *paths, "-o", folder / "out", *flags)


def test_the_files_show_a_doubt_once_and_on_each_row_that_it_reaches(tmp_path):
    printed = command(doubted(), tmp_path).out
    assert printed.count("standard-area, west, d10") == 1
    (line,) = read_csv(tmp_path / "out" / "doubts.csv")
    assert list(line)[:6] == ["code", "level", "sample", "analyte", "message", "closed_by"]
    assert list(line.values())[:4] == ["standard-area", "review", "west", "d10"]
    rows = result_table(tmp_path / "out")
    assert list(rows["west", "sum"])[-1] == "review"
    assert (rows["west", "sum"]["review"], rows["east", "sum"]["review"]) == ("standard-area", "")
    assert line["message"] in rows["west", "pyrene"]["note"]


def test_a_rule_that_only_repeats_an_open_doubt_gets_no_line_of_its_own(tmp_path):
    rule = "rule strong { each = standard; require = area > 40000; otherwise = warn }"
    assert "strong" not in command(doubted().write(rule), tmp_path).out
    assert "warn" in [row["outcome"] for row in read_csv(tmp_path / "out" / "qc.csv")]
    reviewed = doubted().write(rule).edit("west", "d10", "reviewed")
    assert "warn: strong, west, d10" in command(reviewed, tmp_path).out


def test_strict_is_exit_code_1_unless_the_batch_passed(tmp_path):
    assert command(doubted(), tmp_path).code == 0
    assert command(doubted(), tmp_path, "--strict").code == 1
    assert command(Bench(), tmp_path, "--strict").code == 0


def test_a_review_at_the_cause_closes_all_that_it_reaches(tmp_path):
    batch = doubted().edit("west", "d10", "reviewed", "spiked by hand").run(tmp_path)
    assert (batch.verdict, marked(batch, "standard-area")) == ("passed", set())
    assert batch.doubts[0].doubt.closed_by == "AB: spiked by hand"


def test_a_review_of_one_result_leaves_the_others_open(tmp_path):
    batch = doubted().edit("west", "pyrene", "reviewed").run(tmp_path)
    assert open_doubts(batch) == [("standard-area", "west", "d10")]
    assert ("west", "pyrene") not in marked(batch, "standard-area")
    assert ("west", "chrysene") in marked(batch, "standard-area")


def test_a_code_alone_does_not_close_every_such_doubt(tmp_path):
    batch = doubted().edit("", "", "reviewed", code="standard-area").run(tmp_path)
    assert batch.verdict == "review"


def test_a_review_of_another_code_closes_nothing(tmp_path):
    batch = doubted().edit("west", "d10", "reviewed", code="saturated").run(tmp_path)
    assert [each.doubt.code for each in batch.doubts] == ["standard-area", "review-idle"]
    assert batch.verdict == "review"


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        (lambda bench: bench.hold("east", "pyrene", 16), "passed"),
        (lambda bench: bench.hold("west", "d10", 29), "review"),
        (lambda bench: bench.hold("west", "pyrene", 26), "review"),
        (lambda bench: bench.put("west", "moisture", 45), "review"),
        (lambda bench: bench.hold("cal 50", "pyrene", 52), "review"),
    ],
)
def test_a_stamped_review_lapses_if_a_number_changes(tmp_path, change, verdict):
    stamp = doubted().run(tmp_path).doubts[0].stamp
    bench = change(doubted().edit("west", "d10", "reviewed", stamp=stamp))
    assert bench.run(tmp_path).verdict == verdict


def test_a_review_with_no_stamp_is_held_to_the_numbers_of_its_first_run(tmp_path):
    for held, code in ((30, 0), (30, 0), (20, 1), (20, 1), (30, 0)):
        bench = doubted(held).hold("west", "sur", 24).edit("west", "d10", "reviewed")
        assert command(bench, tmp_path, "--strict").code == code


def test_a_review_gives_no_number_where_there_was_none(tmp_path):
    batch = doubted(None).edit("west", "d10", "reviewed").run(tmp_path)
    assert {r.status for r in batch.results if (r.sample, r.kind) == ("west", "analyte")} == {
        "error"
    }
