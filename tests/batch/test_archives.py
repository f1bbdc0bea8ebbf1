import shutil

import pytest
from pytest import approx

from methodc.batch.archives import find_batches
from methodc.batch.cache import Cache
from tests.cli.small_batch import SEQUENCE, TRUTH, write_batch, write_run
from tests.support import EXTERNAL, methodc, plan_of, read_csv, result_table

EDITS = "sample,analyte,action,who,why\nu,a,reject,analyst,carry-over\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """In `feb` the instrument responds twice as strongly to the analyte."""
    monkeypatch.chdir(tmp_path)
    for name in ("jan", "feb"):
        (tmp_path / "archive" / name).mkdir(parents=True)
        method, _ = write_batch(tmp_path / "archive" / name)
    for name, concentration in TRUTH.items():
        write_run(tmp_path / "archive/feb/runs" / f"{name}.cdf", 2 * concentration)
    return lambda *rest, out="out": methodc("run", method, *rest, "-o", out)


def verdicts(folder):
    return {row["batch"]: row["verdict"] for row in read_csv(folder / "batches.csv")}


@pytest.mark.parametrize("given", ["archive", "archive/*", "archive/*/seq*.csv", "**/sequence.csv"])
def test_each_batch_has_its_own_calibration(run, tmp_path, given):
    assert run(given).code == 0
    assert verdicts(tmp_path / "out") == {"feb": "passed", "jan": "passed"}
    rows = read_csv(tmp_path / "out/results.csv")
    unknowns = [float(r["result"]) for r in rows if (r["sample"], r["analyte"]) == ("u", "a")]
    assert unknowns == approx([3, 3], rel=1e-3)
    for table in ("results.csv", "qc.csv"):
        assert read_csv(tmp_path / "out" / table) == [
            {"batch": name} | row
            for name in ("feb", "jan")
            for row in read_csv(tmp_path / "out" / name / table)
        ]


def test_the_table_opens_in_pandas_and_an_output_is_no_batch(run, tmp_path):
    assert [run("archive", out="archive/out").code for _ in range(2)] == [0, 0]
    frame = pytest.importorskip("pandas").read_csv(tmp_path / "archive/out/results.csv")
    assert frame.groupby("batch").size().to_dict() == {"feb": 8, "jan": 8}
    assert frame["result"].dtype == float


@pytest.mark.parametrize("text", [SEQUENCE.replace("L5", "L9"), "\0\1", "x,y\n1,2\n"])
def test_a_faulty_batch_stops_no_other(run, tmp_path, text):
    (tmp_path / "archive/feb/sequence.csv").write_text(text)
    assert run("archive").code == 1
    assert verdicts(tmp_path / "out") == {"feb": "error", "jan": "passed"}
    assert {row["batch"] for row in read_csv(tmp_path / "out/results.csv")} == {"jan"}


def test_runs_without_a_sequence_are_pointed_out(run, tmp_path):
    (tmp_path / "archive/feb/sequence.csv").unlink()
    assert "no batch used the runs in" in run("archive").out


def test_edits_stay_with_their_batch(run, tmp_path):
    (tmp_path / "archive/jan/edits.csv").write_text(EDITS)
    run("archive/*/*.csv")
    found = [result_table(tmp_path / "out" / name)["u", "a"]["status"] for name in ("jan", "feb")]
    assert found == ["not_detected", "detected"]
    shutil.copy("archive/jan/edits.csv", "whose.csv")
    assert "--one-batch" in run("archive", "whose.csv").err
    shutil.copy("archive/jan/sequence.csv", "archive/jan/again.csv")
    assert "several sequences are beside it" in run("archive").err


def test_one_batch_joins_sequences(run, tmp_path):
    (tmp_path / "archive/feb/sequence.csv").write_text("sample,file\nlate,runs/u.cdf\n")
    assert run("archive", "--one-batch").code == 0
    assert float(result_table(tmp_path / "out")["late", "a"]["result"]) == approx(6, rel=1e-3)
    assert run("archive").code == 2  # and these results are not replaced by another kind


def test_an_interrupted_job_leaves_no_old_table_and_resumes(run, tmp_path, monkeypatch):
    run("archive", "--no-cache")
    whole, store, stored = (tmp_path / "out/results.csv").read_bytes(), Cache.store, []

    def interrupted(self, task, found):
        store(self, task, found)
        stored.append(task)
        if sum(not each.is_for_learning for each in stored) == 6:
            raise KeyboardInterrupt

    monkeypatch.setattr(Cache, "store", interrupted)
    assert run("archive").code == 130
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["feb", "jan"]
    assert "jan: passed (4 injections, 2 reused)" in run("archive").out
    assert (len(stored), (tmp_path / "out/results.csv").read_bytes()) == (8 + 6, whole)


def test_names_are_safe_and_unique(tmp_path):
    for name in ("a b.csv", "A_b.csv", "=1+1.csv", "nul .csv", "results.csv.csv", "+.csv"):
        (tmp_path / name).write_text(SEQUENCE)
    names = find_batches(plan_of(EXTERNAL).method, [tmp_path]).batches
    assert list(names) == ["batch", "1_1", "a_b", "A_b-2", "nul_", "results_csv"]


def test_a_wildcard_that_matches_nothing(run):
    assert "nothing matches" in run("archive/*.xlsx").err
