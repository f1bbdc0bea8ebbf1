"""The lines that change no peak: `undo`, `qualify`, a reviewed rule and `signed`."""

import random

import pytest

from methodc.results.file import read_results
from methodc.results.signing import results_hash
from tests.cli.small_batch import METHOD, write_batch
from tests.support import methodc, read_csv, result_table

HEADER = "sample,analyte,action,start (s),end (s),who,why,when,rule,stamp\n"
HIGH = """rule high {
  each = result; when = sample.type == "sample"; require = concentration < 2 ug/mL; otherwise = warn
}"""


@pytest.fixture
def run(tmp_path):
    batch = write_batch(tmp_path)

    def run(*lines):
        (tmp_path / "edits.csv").write_text(HEADER + "\n".join(lines), encoding="utf-8")
        return methodc("run", *batch, "-o", tmp_path / "out")

    return run


def test_an_undo_withdraws_the_line_above_and_both_stay_on_record(run, tmp_path):
    run("u,a,bounds drop,97,103,AB,z")
    wanted = result_table(tmp_path / "out")
    run(
        "u,a,bounds,99,101,AB,first try",
        "u,a,undo bounds,,,CD,too narrow",
        "u,a,bounds drop,97,103,AB,z",
    )
    assert result_table(tmp_path / "out") == wanted
    rows = read_csv(tmp_path / "out" / "edits_applied.csv")
    assert [(row["action"], row["undone"]) for row in rows] == [
        *(("bounds", ""), ("bounds", "edits.csv, line 3"), ("undo bounds", "")),
    ]
    assert "too narrow" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_table_whose_undos_give_their_details_can_be_sorted(run, tmp_path):
    lines = [f"u,a,{verb},{n},103,AB,z" for n in (96, 97) for verb in ("bounds", "undo bounds")]
    lines += ["u,a,bounds,96,103,AB,z", "u,a,reject,,,AB,z", "u,a,undo reject,,,AB,z"]
    for seed in range(4):
        random.Random(seed).shuffle(lines)
        assert run(*lines).code == 0
        assert [a.edit.start_s for a in read_results(tmp_path / "out").edits] == [96]


def test_what_was_undone_may_name_a_target_or_sample_that_is_gone(run):
    assert run("v,b,reject,,,AB,z", "v,b,undo reject,,,AB,z").code == 0


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["u,a,undo reject,,,AB,z"], "line 2: there is no one `reject` line to undo"),
        (["u,a,undo bounds,,,AB,z", "u,a,bounds,96,99,AB,z", "u,a,bounds,97,99,AB,z"], "no one"),
        (["u,a,reject,,,AB,z", "u,a,undo,,,AB,z"], "as in `undo bounds`"),
        (["u,a,qualify,,,AB,z"], "one short word"),
        (["u,a,qualify J and K,,,AB,z"], "one short word"),
        ([",,qualify J,,,AB,z"], "say what is qualified"),
        (["v,a,qualify J,,,AB,z"], "no sample called `v`"),
        (["u,a,reviewed,,,AB,z,,high"], "needs its stamp"),
        ([",,signed,,,AB,z,today"], "`signed` needs its `stamp`"),
        ([",,signed,,,AB,z,today,,ABCDEF"], "not a hash"),
    ],
)
def test_a_faulty_line_is_refused(run, lines, cause):
    done = run(*lines)
    assert (done.code, cause in done.err) == (2, True), done.err


def test_a_qualifier_is_for_a_result_a_sample_or_an_analyte(run, tmp_path):
    run("u,a,qualify J+,,,AB,matrix", "qc,,qualify R,,,AB,vial", ",s,qualify N,,,AB,z")
    rows = result_table(tmp_path / "out")
    assert [
        rows[key]["qualifiers"] for key in (("u", "a"), ("qc", "a"), ("qc", "s"), ("c1", "a"))
    ] == [
        *("J+", "R", "N R", ""),
    ]
    assert "Qualified J+ by AB: matrix." in rows["u", "a"]["note"]


def test_a_reviewed_warning_passes_until_its_numbers_change(run, tmp_path):
    (tmp_path / "small.meth").write_text(METHOD + HIGH, encoding="utf-8")
    assert "need a look" in run().out
    (stamp,) = (row["stamp"] for row in read_csv(tmp_path / "out" / "qc.csv") if row["stamp"])
    line = f"u,a,reviewed,,,AB,known site,,high,{stamp}"
    assert "The batch passed." in run(line).out
    assert "Reviewed by AB: known site." in (tmp_path / "out" / "report.html").read_text("utf-8")
    said = run(line, "u,a,bounds drop,98,102,AB,z").out
    assert "has lapsed" in said and "need a look" in said


def test_a_sign_off_is_judged_again_from_the_stored_results(run, tmp_path):
    run()
    signed = (
        f",,signed,,,A Reviewer,Approved,2026-01-05,,{results_hash(read_results(tmp_path / 'out'))}"
    )
    assert "Signed off by A Reviewer, 2026-01-05." in run(signed).out
    path = tmp_path / "out" / "results.json"
    path.write_bytes(
        path.read_bytes().replace(b'"result":', b'"result":1', 4).replace(b"1null", b"null")
    )
    methodc("report", path)
    assert "has lapsed" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "has lapsed" in run(signed, "u,a,reject,,,AB,z", "u,a,undo reject,,,AB,z").out
