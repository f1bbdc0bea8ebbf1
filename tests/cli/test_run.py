import hashlib
import json

import pytest
from pytest import approx

from methodc.results.file import read_results, results_to_json
from tests.cli.small_batch import SEQUENCE, TRUTH, write_batch, write_run
from tests.support import measure_table, methodc, read_csv, result_table

TABLES = ("results.csv", "measures.csv", "qc.csv")


@pytest.fixture
def batch(tmp_path):
    return write_batch(tmp_path)


def contents(folder, names=TABLES):
    return [(folder / name).read_bytes() for name in names]


def test_the_output_folder(batch, tmp_path):
    out = tmp_path / "out"
    finished = methodc("run", *batch, "-o", out)
    assert (finished.code, "The batch passed" in finished.out) == (0, True)
    results = result_table(out)
    assert {name: float(results[name, "a"]["result"]) for name in TRUTH} == approx(TRUTH, rel=1e-3)
    assert float(results["u", "a"]["area"]) == approx(3e4 * 1.2 * 2.5066, rel=5e-3)
    assert float(results["u", "a"]["rt_min"]) == approx(100 / 60, abs=1e-3)
    assert measure_table(out)["qc", "a", "recovery"] == approx(102, rel=1e-3)
    assert [row["outcome"] for row in read_csv(out / "qc.csv")] == ["pass"]
    assert "A small method" in (out / "report.html").read_text(encoding="utf-8")
    hashes = {
        i["name"]: i["sha256"] for i in json.loads((out / "results.json").read_bytes())["inputs"]
    }
    for name in ("sequence.csv", "runs/u.cdf"):
        assert hashes[name] == hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
    assert results_to_json(read_results(out)) == (out / "results.json").read_bytes()


def test_a_compiled_plan_and_a_process_pool_give_the_same_output(batch, tmp_path):
    methodc("run", *batch, "-o", tmp_path / "source")
    methodc("compile", batch[0], "-o", tmp_path / "plan.json")
    batch[0].unlink()
    methodc("run", tmp_path / "plan.json", batch[1], "-o", tmp_path / "plan", "--jobs", 2)
    names = (*TABLES, "results.json")
    assert contents(tmp_path / "plan", names) == contents(tmp_path / "source", names)


@pytest.mark.parametrize("damage", ["cut", "missing", "empty"])
def test_one_unreadable_run_leaves_the_others_intact(batch, tmp_path, damage):
    methodc("run", *batch, "-o", tmp_path / "whole")
    run = tmp_path / "runs" / "u.cdf"
    run.write_bytes(run.read_bytes()[: 3000 * (damage == "cut")])
    if damage == "missing":
        run.unlink()
    finished = methodc("run", *batch, "-o", tmp_path / "out")
    assert (finished.code, "u.cdf" in finished.out) == (1, True)
    whole, damaged = result_table(tmp_path / "whole"), result_table(tmp_path / "out")
    assert {key for key in whole if whole[key] != damaged[key]} == {("u", "a"), ("u", "s")}
    assert (damaged["u", "a"]["status"], damaged["u", "a"]["area"]) == ("error", "")


def test_a_broken_fail_rule_exits_with_1_and_still_writes_results(batch, tmp_path):
    write_run(tmp_path / "runs" / "qc.cdf", 6)
    finished = methodc("run", *batch, "-o", tmp_path / "out")
    assert (finished.code, "recovery is 120 %, outside 90 .. 110 %" in finished.out) == (1, True)
    assert result_table(tmp_path / "out")["u", "a"]["result"]


def test_a_folder_of_runs_gives_areas_for_samples_named_after_the_files(batch, tmp_path):
    assert methodc("run", batch[0], tmp_path / "runs", "-o", tmp_path / "out").code == 0
    rows = [row for row in read_csv(tmp_path / "out" / "results.csv") if row["analyte"] == "a"]
    assert [(r["sample"], r["type"], r["result"]) for r in rows] == [
        (n, "sample", "") for n in TRUTH
    ]


def test_paths_may_be_written_as_on_windows(batch, tmp_path):
    methodc("run", *batch, "-o", tmp_path / "plain")
    batch[1].write_text(SEQUENCE.replace("runs/", ".\\RUNS\\").replace(".cdf", ".CDF"))
    methodc("run", *batch, tmp_path / "runs", "-o", tmp_path / "out")
    assert contents(tmp_path / "out") == contents(tmp_path / "plain")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("check,L5", "check,", "line 4: a check needs a level"),
        ("u.cdf,,", "u.cdf,,L1", "line 5: a sample has no level"),
        ("runs/u.cdf", "", "line 5: the sample `u` has no file"),
        ("sample,file", "x,y", "a sequence has the columns"),
    ],
)
def test_a_faulty_sequence_stops_before_any_work(batch, tmp_path, old, new, message):
    batch[1].write_text(SEQUENCE.replace(old, new))
    finished = methodc("run", *batch, "-o", tmp_path / "out")
    assert (finished.code, message in finished.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_a_method_that_does_not_compile_exits_with_2(batch, tmp_path):
    batch[0].write_text("method m {}\nanalyte a { ions = 1; at = 5 }")
    finished = methodc("run", *batch, "-o", tmp_path / "out")
    assert (finished.code, "error[missing-unit]" in finished.err) == (2, True)


def test_someone_elses_results_are_not_overwritten_but_ours_are(batch, tmp_path):
    out = tmp_path / "out"
    assert [methodc("run", *batch, "-o", out).code for _ in range(2)] == [0, 0]
    (tmp_path / "results.csv").write_text("mine")
    assert methodc("run", *batch, "-o", tmp_path).code == 2
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_a_name_cannot_become_a_formula_in_excel(batch, tmp_path):
    batch[1].write_text(SEQUENCE.replace("u,runs", "=1+1,runs"))
    methodc("run", *batch, "-o", tmp_path / "out")
    assert ("'=1+1", "a") in result_table(tmp_path / "out")
