"""Each action is a line of text, and `methodc run` makes the same of it."""

import random
import signal
import sys
from datetime import datetime

import pytest
from pytest import approx

from tests.cli.small_batch import METHOD, write_batch, write_run
from tests.support import methodc, read_csv, result_table
from tests.workbench.serving import Refused, command, differing_from_run, serving, unpacked

NARROW = {"start_s": 98.5, "end_s": 101.5, "baseline": "drop"}
INSIDE = 0.7887  # of a Gaussian lie within ±1.25 σ
WARNING = "rule low { each = result; require = concentration < 4 ug/mL; otherwise = warn }"


def result_of(page, out, sample="u"):
    page.settled()
    return result_table(out)[sample, "a"]


def lines_of(batch):
    return read_csv(batch[1].with_suffix(".edits.csv"))


def test_the_area_shown_while_dragging_is_the_one_that_is_saved(page, batch, out, tmp_path):
    shown = page("preview", sample="u", analyte="a", **NARROW)
    assert not batch[1].with_suffix(".edits.csv").exists()
    page.decide("bounds", why="a shoulder", **NARROW)
    row = result_of(page, out)
    assert float(row["result"]) == approx(3 * INSIDE, rel=0.01)
    assert float(shown["area"].replace("\u202f", "")) == approx(float(row["area"]), rel=5e-5)
    (line,) = lines_of(batch)
    assert (line["action"], line["who"], line["why"]) == ("bounds drop", "AB", "a shoulder")
    assert datetime.fromisoformat(line["when"]).tzinfo
    assert differing_from_run(out, tmp_path / "again", *batch) == []


def test_a_dragged_baseline_takes_off_its_trapezoid(page, out):
    whole = float(result_of(page, out)["area"])
    page.decide("bounds", start_s=93, end_s=108, heights=[100, 300.123])
    assert float(result_of(page, out)["area"]) == approx(whole - 15 * 200.06, rel=1e-3)


def test_a_second_fix_and_an_undo_only_add_lines(page, batch, out):
    table, before = batch[1].with_suffix(".edits.csv"), result_of(page, out)["result"]
    page.decide("bounds", **NARROW)
    first, text = result_of(page, out)["result"], table.read_bytes()
    page.decide("bounds", start_s=99, end_s=101)
    page.signed("take_back")
    assert result_of(page, out)["result"] == first
    page.signed("take_back")
    assert result_of(page, out)["result"] == before
    assert table.read_bytes().startswith(text)
    actions = [line["action"].removesuffix(" drop") for line in lines_of(batch)]
    assert actions == ["bounds", "undo bounds"] * 3
    with pytest.raises(Refused, match="nothing to take back"):
        page.signed("take_back")


@pytest.mark.parametrize("seed", range(2))
def test_any_series_of_actions_gives_the_bytes_of_a_run(page, batch, out, tmp_path, seed):
    chance, done = random.Random(seed), 0
    for _ in range(25):
        place = {"sample": chance.choice(["c1", "c5", "qc", "u"]), "analyte": chance.choice("as")}
        at_s = 100 if place["analyte"] == "a" else 75
        drawn = {"start_s": at_s - 4 * chance.random(), "end_s": at_s + 4 * chance.random()}
        action, more = chance.choice(
            [
                ("bounds", drawn | {"baseline": chance.choice(["drop", "level", "valley"])}),
                ("bounds", drawn | {"heights": [chance.random() * 999, 1.125]}),
                ("qualify", {"qualifier": chance.choice(["J", "J-"])}),
                ("undo", {"actions": ["bounds", "exclude", "qualify", "reject"]}),
                *((name, {}) for name in ("reject", "accept", "exclude", "back", "review")),
            ]
        )
        try:
            if action == "review" and (queue := page.queue()):
                page.accept(chance.choice(queue))
            elif action in ("back", "review"):
                page.signed("take_back")
            else:
                page.decide(action, **place, **more)
            done += 1
        except Refused:
            pass
    page.sign()
    page.settled()
    assert done > 10
    assert differing_from_run(out, tmp_path / "again", *batch) == []
    assert "Signed off by Reviewer" in (tmp_path / "again" / "report.html").read_text("utf-8")


def test_bounds_for_all_follow_the_standard_and_pass_over_a_blank(batch, out):
    write_run(batch[1].parent / "runs" / "qc.cdf", 0)
    with serving(*batch, output=out) as page:
        rows, _ = unpacked(page("preview_in_all", sample="u", analyte="a", **NARROW)["block"])
        cautions = {row["drawn"]["sample"]: row["caution"] for row in rows}
        assert cautions == {"c1": "", "c5": "", "qc": "no clear peak", "u": ""}
        steps = [{"action": "bounds", **row["drawn"]} for row in rows if not row["caution"]]
        page.signed("decide", steps=steps)
        row = result_of(page, out)
    assert float(row["result"]) == approx(3, rel=1e-3)  # the standards lose the same share
    assert len(lines_of(batch)) == 3


def test_the_queue_has_the_worst_first_and_a_review_settles_no_failure(batch, out):
    batch[0].write_text(METHOD + WARNING, encoding="utf-8")
    write_run(batch[1].parent / "runs" / "qc.cdf", 4.2)
    with serving(*batch, output=out) as page:
        queue = page.queue()
        assert [(item["urgency"], item["sample"]) for item in queue] == [
            *(("fail", "qc"), ("warn", "c5"), ("warn", "qc")),
        ]
        for item in queue:
            page.accept(item)
        assert (page.queue(), page("overview")["verdict"][0]) == ([], "fail")
        page.decide("bounds", "qc", start_s=97, end_s=103)  # other numbers, so its reviews lapse
        assert [item["sample"] for item in page.queue()] == ["qc", "qc"]


def test_a_sign_off_holds_until_anything_changes(page, batch, out, tmp_path):
    def is_signed():
        page.settled()
        report = (out / "report.html").read_text("utf-8")
        assert ("has lapsed" in report) != ("Signed off by Reviewer" in report)
        return page("overview")["signedBy"] == ["Reviewer"]

    with pytest.raises(Refused, match="nothing was signed"):
        page.signed("sign", hash="0" * 64)
    changes = (
        lambda: page.decide("qualify", qualifier="J"),
        lambda: page.decide("undo", actions=["qualify"]),
        lambda: batch[0].write_text(METHOD.replace("110 %", "111 %"), encoding="utf-8"),
        lambda: batch[1].write_text(batch[1].read_text().replace("u,", "soil,")),
    )
    for change in changes:
        page.sign()
        assert is_signed()
        assert "not authentication" in (out / "report.html").read_text("utf-8")
        change()
        assert not is_signed()
    write_run(batch[1].parent / "runs" / "u.cdf", 2)
    with pytest.raises(Refused, match="a run has changed"):
        page.sign()
    assert float(result_of(page, out, "soil")["result"]) == approx(2, rel=1e-3)


@pytest.mark.skipif(sys.platform == "win32", reason="there a process cannot be asked to end")
def test_a_killed_server_loses_nothing_and_one_that_is_ended_writes_its_folder(batch, out):
    with command(*batch, "-o", out) as (process, page):
        assert page.address.startswith(f"http://127.0.0.1:{page.port}/?token=")
        page.settled()
        page.decide("reject", why="carry-over")
        process.kill()
    with command(out) as (process, page):
        assert page.settled()["isLive"]
        assert result_table(out)["u", "a"]["status"] == "not_detected"
        page.decide("undo", actions=["reject"])
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
    assert result_table(out)["u", "a"]["status"] == "detected"


def test_edits_of_a_read_only_batch_are_kept_with_the_results_and_not_lost_silently(
    batch, out, tmp_path
):
    batch[1].parent.chmod(0o555)
    try:
        with serving(*batch, output=out) as page:
            page.decide("reject")
            assert page("to_sign")["command"].count("review.edits.csv") == 1
        assert differing_from_run(out, tmp_path / "again", *batch, out / "review.edits.csv") == []
        assert "edits-not-applied" in methodc("run", *batch, "-o", out).out
        with serving(*batch, output=out) as page:
            assert (result_of(page, out)["status"], page.queue()) == ("not_detected", [])
        (tmp_path / "next").mkdir()
        done = methodc("review", *write_batch(tmp_path / "next"), "-o", out, "--no-browser")
        assert (done.code, "another batch's" in done.err) == (2, True)
    finally:
        batch[1].parent.chmod(0o755)


def test_whatever_is_in_the_queue_can_be_accepted(batch, out, tmp_path):
    """Here with a tune, and with the points of a calibration that is another batch's."""
    fits = "rule fits { each = point; require = expected > 2 ug/mL; otherwise = warn }"
    batch[0].write_text(f"use std.epa8270e\n{METHOD}{fits}", encoding="utf-8")
    methodc("run", *batch, "-o", tmp_path / "earlier")
    batch[1].write_text("sample,file,type\nt,runs/qc.cdf,tune\nu,runs/u.cdf,\n")
    with serving(*batch, output=out, calibration=tmp_path / "earlier") as page:
        queue = page.queue()
        assert {"t", "c1"} <= {item["sample"] for item in queue}
        keys = ("sample", "analyte", "stamp", "code", "rule")
        page.signed(
            "decide", steps=[{"action": "reviewed"} | {k: i[k] for k in keys} for i in queue]
        )
        assert page.queue() == []


def test_a_sample_called_na_is_not_taken_for_all_samples(batch, out):
    batch[1].write_text(batch[1].read_text().replace("u,", "NA,"))
    with serving(*batch, output=out) as page, pytest.raises(Refused, match="not be read back"):
        page.decide("qualify", "NA", qualifier="R")
