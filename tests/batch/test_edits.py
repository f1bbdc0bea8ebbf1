import json

import pytest
from pytest import approx

from tests.cli.small_batch import METHOD, write_batch, write_run
from tests.support import measure_table, methodc, read_csv, result_table

HEADER = "sample,analyte,action,start (s),end (s),who,why\n"


@pytest.fixture
def run(tmp_path):
    batch = write_batch(tmp_path)

    def run(*lines, name="edits.csv"):
        methodc("run", *batch, "-o", tmp_path / "before")
        (tmp_path / name).write_text(HEADER + "\n".join(lines))
        return methodc("run", *batch, "-o", tmp_path / "after")

    return run


def changed(folder):
    before, after = result_table(folder / "before"), result_table(folder / "after")
    return {key: after[key] for key in before if before[key] != after[key]}


def test_bounds_touch_one_peak_and_keep_the_value_before(run, tmp_path):
    assert run("u,a,bounds,98.5,101.5,AB,interference on the tail").code == 0
    ((key, row),) = changed(tmp_path).items()
    # Within ±1.25 σ lie 78.87 % of a Gaussian, and 45.66 % of it are under the chord.
    assert (key, float(row["result"])) == (("u", "a"), approx(3 * (0.7887 - 0.4566), rel=0.04))
    assert "Bounds set by AB: interference on the tail." in row["note"]
    (edit,) = read_csv(tmp_path / "after" / "edits_applied.csv")
    assert (float(edit["result_before"]), edit["result_after"]) == (
        approx(3, rel=1e-3),
        row["result"],
    )
    assert measure_table(tmp_path / "after")["u", "a", "result_before_edits"] == approx(3, rel=1e-3)
    recorded = json.loads((tmp_path / "after" / "results.json").read_bytes())
    assert ("edits.csv", "edits") in [(i["name"], i["role"]) for i in recorded["inputs"]]


def test_a_rejected_peak_is_a_non_detect(run, tmp_path):
    run("u,a,reject,,,AB,carry-over", name="sequence.edits.csv")
    ((key, row),) = changed(tmp_path).items()
    assert (key, row["status"], row["result"], row["area"]) == (("u", "a"), "not_detected", "", "")


def test_an_accepted_peak_gets_its_number(run, tmp_path):
    (tmp_path / "small.meth").write_text(METHOD.replace("101(50)", "101(10)"), encoding="utf-8")
    run(*(f"{name},a,accept,,,AB,library ratio is off" for name in ("c1", "u")))
    after = result_table(tmp_path / "after")
    assert float(after["u", "a"]["result"]) == approx(3, rel=1e-3)
    assert after["qc", "a"]["status"] == "not_confirmed"


def test_leaving_out_a_point_refits_the_curve(run, tmp_path):
    write_run(tmp_path / "runs" / "c1.cdf", 2)
    assert run("c1,a,exclude,,,AB,pipetted twice").code == 0
    assert float(result_table(tmp_path / "after")["u", "a"]["result"]) == approx(3, rel=1e-3)
    assert measure_table(tmp_path / "after")["u", "a", "result_before_edits"] == approx(2, rel=1e-3)
    assert {analyte for _, analyte in changed(tmp_path)} == {"a"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["u,a,reject,,,,dirty"], "line 2, column who: every edit needs its `who`"),
        (["u,a,reject,,,AB,"], "every edit needs its `why`"),
        (["v,a,reject,,,AB,x"], "line 2: the batch has no sample called `v`"),
        (["u,b,reject,,,AB,x"], "there is no target called `b`"),
        (["u,a,rejet,,,AB,x"], "did you mean `reject`"),
        (["u,a,bounds,102,98,AB,x"], "an end after it"),
        (["u,a,bounds,500,600,AB,x"], "these bounds cannot be used"),
        (["u,a,exclude,,,AB,x"], "not a calibration point"),
        (["c1,s,exclude,,,AB,x"], "is no point of a curve"),
        (["u,a,accept,,,AB,x", "u,a,reject,,,CD,y"], "line 3: this peak is also edited on line 2"),
    ],
)
def test_an_edit_that_cannot_be_applied_stops_the_run(run, lines, message):
    finished = run(*lines)
    assert (finished.code, "edits.csv" in finished.err, message in finished.err) == (2, True, True)
