"""A lab's own files: kept as they were written, and never overwritten unseen."""

import shutil

import pytest
from pytest import approx

from methodc.batch.methods import load_method
from methodc.report.folder import FILES
from methodc.results.file import read_results
from methodc.workbench import saving
from tests.cli.small_batch import METHOD, write_run
from tests.support import methodc, result_table
from tests.workbench.serving import Refused, differing_from_run, serving

REASON = '=Σ "tail"; cut, <b>off</b>'
TYPED = "Sample;Compound;Action;From (s);To (s);Analyst;Reason\r\nu;a;bounds;97,25;103;Zoë;früh\r\n"
TABLES = {
    "windows-1252": TYPED.encode("cp1252"),
    "utf-8 with a mark": TYPED.encode("utf-8-sig"),
    "utf-16 with tabs": TYPED.replace(";", "\t").encode("utf-16"),
    "a title, and no last line end": f"Edits of batch 7\n\n{TYPED.strip()}".replace(
        "\r", ""
    ).encode(),
    "only a heading": b"sep=,\nsample,analyte,action,who,why\n",
}


@pytest.mark.parametrize("saved_as", TABLES)
def test_a_labs_own_edits_table_is_added_to_in_its_own_form(batch, out, tmp_path, saved_as):
    table = batch[1].with_name("edits.csv")
    table.write_bytes(TABLES[saved_as])
    with serving(*batch, output=out) as page:
        earlier = [line["edit"] for line in page("history")["lines"]]
        page.decide("bounds", why=REASON, start_s=98.5, end_s=101.5, heights=[0, 1.125])
        lines = [line["edit"] for line in page("history")["lines"]]
    assert (lines[: len(earlier)], lines[-1]["why"]) == (earlier, REASON)
    assert float(result_table(out)["u", "a"]["result"]) == approx(3 * 0.7887, rel=0.01)
    assert "'=Σ" in saving.TextFile.read(table).text  # or Excel would run it
    assert not batch[1].with_suffix(".edits.csv").exists()  # which would hide this one
    assert differing_from_run(out, tmp_path / "again", *batch) == []


def test_a_table_that_was_changed_meanwhile_is_read_and_not_overwritten(page, batch, out):
    table = batch[1].with_suffix(".edits.csv")
    version = page("status")["version"]
    table.write_text(theirs := "sample,analyte,action,who,why\nqc,a,reject,CD,theirs\n")
    step = {"action": "reject", "sample": "u", "analyte": "a"}
    with pytest.raises(Refused, match="changed meanwhile"):
        page("decide", version=version, who="AB", why="ours", steps=[step])
    assert table.read_text() == theirs
    page.settled()
    page.decide("reject", why="ours")
    assert [line["edit"]["why"] for line in page("history")["lines"]] == ["theirs", "ours"]


def test_a_change_in_the_last_moment_is_not_overwritten_either(page, batch, monkeypatch):
    table, write = batch[1].with_suffix(".edits.csv"), saving.write_durably
    monkeypatch.setattr(saving, "write_durably", lambda *a: (write(*a), table.write_text("x")))
    with pytest.raises(Refused, match="changed meanwhile"):
        page.decide("reject")
    assert table.read_text() == "x"
    assert [path.name for path in table.parent.glob(".*")] == []


@pytest.mark.parametrize("owner", ["~$sequence.edits.csv", ".~lock.sequence.edits.csv#", "a lock"])
def test_a_table_that_is_open_in_excel_is_left_alone(page, batch, monkeypatch, owner):
    page.decide("qualify", qualifier="J")
    table = batch[1].with_suffix(".edits.csv")
    before, opening = table.read_bytes(), type(table).open

    def held(path, mode="r", *arguments, **options):
        if path == table and "+" in mode:
            raise PermissionError
        return opening(path, mode, *arguments, **options)

    if owner == "a lock":
        monkeypatch.setattr(type(table), "open", held)
    else:
        table.with_name(owner).touch()
    with pytest.raises(Refused, match="open in Excel"):
        page.decide("reject")
    assert (table.read_bytes(), len(page("history")["lines"])) == (before, 1)


def test_results_that_excel_has_saved_stay_and_the_edit_is_still_kept(page, out):
    (out / "results.xlsx").write_bytes(b"the lab's own")
    page.decide("reject")
    assert "results.xlsx" in page.settled()["writingProblem"]
    assert (out / "results.xlsx").read_bytes() == b"the lab's own"
    (out / "results.xlsx").unlink()
    page.bench.writer.flush()
    assert result_table(out)["u", "a"]["status"] == "not_detected"


def test_a_curves_model_is_changed_in_the_labs_file_with_its_comments_and_line_ends(batch, out):
    text = "# Approved by QA: ±\n" + METHOD.replace("average_rf }", "average_rf }  # see SOP 12")
    batch[0].write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    with serving(*batch, output=out) as page:
        models = {model["name"]: model for model in page("curve", number=0)["models"]}
        assert models["Linear, weight 1/x"]["worst"] == "0.0"
        assert "3" in models["Quadratic, unweighted"]["problem"]  # of two levels
        draft = page("method_draft", curve={"model": "linear", "weight": "1/x"})
        assert "+calibration { model = linear; weight = 1/x }  # see SOP 12" in draft["diff"]
        assert any("linear" in change for change in draft["changes"])
        page("method_save", who="AB", why="z", text=draft["text"], seen=draft["seen"])
        page.settled()
        assert [m["name"] for m in page("curve", number=0)["models"] if m["isOwn"]] == [
            "Linear, weight 1/x"
        ]
    (line,) = read_results(out).changes
    assert (line.who, line.change.startswith("small.meth: a: calibration")) == ("AB", True)
    wanted = text.replace("average_rf", "linear; weight = 1/x").replace("\n", "\r\n")
    assert batch[0].read_bytes() == wanted.encode("cp1252")


def test_a_method_is_not_saved_with_an_error_or_over_a_change(page, batch):
    seen = page("method_draft")["seen"]
    page.decide("reject")
    for text, cause in (
        (METHOD.replace("5 s;", "5;"), r"error\["),
        (METHOD.replace("L5 ", "L6 "), "does not fit"),
        (METHOD.replace("analyte a", "analyte b"), "no target called `a`"),
    ):
        with pytest.raises(Refused, match=cause):
            raise Refused(page("method_draft", text=text)["errors"][0])
        with pytest.raises(Refused, match="not saved"):
            page("method_save", who="AB", why="z", text=text, seen=seen)
    batch[0].write_text(METHOD + "# theirs\n", encoding="utf-8")
    page.settled()
    with pytest.raises(Refused, match="changed meanwhile"):
        page("method_save", who="AB", why="z", text=METHOD + "# ours\n", seen=seen)
    assert batch[0].read_text("utf-8").endswith("# theirs\n")


def test_a_read_only_method_gets_a_variant_which_the_folder_then_opens_with(batch, out):
    batch[0].chmod(0o444)
    with serving(*batch, output=out) as page:
        page.bench.writer.ask = lambda: None  # as if it were killed before it wrote the results
        draft = page("method_draft", time={"analyte": "a", "apex_s": 102})
        page("method_save", who="AB", why="z", text=draft["text"], seen=draft["seen"])
        page.settled()
    assert batch[0].read_text("utf-8") == METHOD
    assert load_method(out / "our_small.meth").plan.method.target["a"].at.expected_s == approx(102)
    with serving(out) as page:
        assert page("method_draft")["path"] == str(out / "our_small.meth")


def test_a_faulty_sequence_is_mended_on_the_page(batch, out):
    batch[1].write_text("Batch 7\n" + batch[1].read_text().replace("check,L5", "check,L7"))
    with serving(*batch, output=out) as page:
        assert "sequence.csv, line 5" in page("status")["problem"]
        found = page("sequence")
        titles, rows = [*found["titles"], "dilution"], [[*row, ""] for row in found["rows"]]
        asked = {
            "sheet": {"titles": titles, "rows": rows},
            "seen": found["seen"],
            "who": "AB",
            "why": "z",
        }
        assert "L7" in page("sequence_draft", **asked)["errors"][0]
        rows[2][3], rows[3][4] = "L5", "10"
        assert page("sequence_draft", **asked)["errors"] == []
        assert page.settled()["isLive"]
    assert float(result_table(out)["u", "a"]["result"]) == approx(30, rel=1e-3)
    assert batch[1].read_text().startswith("Batch 7\nsample,file,type,level,dilution\nc1,")


def test_a_folder_reopens_after_a_move_and_is_not_rerun_with_other_files_unasked(batch, tmp_path):
    methodc("run", *batch, "-o", batch[0].parent / "results")
    lab = batch[0].parent.rename(tmp_path / "moved")
    out, stored = lab / "results", [(lab / "results" / name).read_bytes() for name in FILES]
    with serving(out) as page:
        assert page("status")["isLive"]
    write_run(lab / "runs" / "u.cdf", 4)
    with serving(out) as page:
        assert (page("status")["isOutdated"], page("status")["isLive"]) == (True, False)
        with pytest.raises(Refused, match="has changed"):
            page.decide("reject")
        assert [(out / name).read_bytes() for name in FILES] == stored
        page("run_again")
        page.settled()
    assert float(result_table(out)["u", "a"]["result"]) == approx(4, rel=1e-3)


def test_results_of_the_first_release_can_be_looked_at(tmp_path, request):
    stored = shutil.copytree(request.config.rootpath / "tests/formats/v1", tmp_path / "v1")
    with serving(stored / "results.json") as page:
        assert "does not say where" in page("status")["problem"]
        assert page("overview")["batch"]["samples"]
        assert page("result", ids=["result-0-0"])["block"]
        assert "<table" in page("table")["html"]
        assert "Calibration of" in page("curve", number=0)["html"]


def test_a_second_set_up_never_replaces_results(batch, out):
    runs = batch[1].parent / "runs"
    methodc("run", *batch, "-o", out)
    with serving("pah16", runs, output=out) as page:
        assert page("overview")["batch"]["method"]["label"] == "A small method"
    write_run(runs / "c1.cdf", 7)
    done = methodc("review", "pah16", runs, "-o", out, "--no-browser")
    assert (done.code, "another batch's results" in done.err) == (2, True)


def test_a_change_to_the_sequence_is_on_record_and_no_row_can_vanish(page, out):
    found = page("sequence")
    titles, rows = found["titles"], found["rows"]
    signed = {"seen": found["seen"], "who": "AB", "why": "mislabelled"}
    with pytest.raises(Refused, match="not the sequence's"):
        page("sequence_draft", sheet={"titles": titles, "rows": rows[1:]}, **signed)
    rows[0][2:] = "", ""
    page("sequence_draft", sheet={"titles": titles, "rows": rows}, **signed)
    page.settled()
    wanted = "sequence.csv: c1: type calibration → none; c1: level L1 → none"
    assert wanted in (out / "report.html").read_text("utf-8")
