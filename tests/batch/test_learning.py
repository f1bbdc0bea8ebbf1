"""What the standards teach reaches every run, is saved, and is the only thing that runs share."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from methodc.results.file import read_results
from tests.cli.small_batch import SEQUENCE, write_batch
from tests.measure.build import emg
from tests.readers.writers_andi import write_ms
from tests.support import methodc, read_csv, result_table

FORMATS = Path(__file__).parents[1] / "formats"
HEADER = SEQUENCE.splitlines()[0]


@pytest.fixture
def run(tmp_path):
    method, _ = write_batch(tmp_path)
    times = 60 + 0.5 * np.arange(120)
    for name, sigma_s in (("wide", 2.2), ("tailing", 1.2)):
        a, s = emg(99, 9e4, sigma_s, 1.5, times), emg(75, 3e4, 1.2, 0.1, times)
        scans = [[(100, y), (101, y / 2), (110, z)] for y, z in zip(a, s, strict=True)]
        write_ms(tmp_path / "runs" / f"{name}.cdf", scans)

    def run(name, sequence, *options):
        (tmp_path / f"{name}.csv").write_text(sequence)
        methodc("run", method, tmp_path / f"{name}.csv", *options, "-o", tmp_path / name)
        return result_table(tmp_path / name)

    return run


@pytest.mark.parametrize("type", ["sample", "blank", "check"])
def test_another_injection_changes_no_number(run, type):
    sequence = SEQUENCE + "t,runs/tailing.cdf,,\n"
    level = "L5" * (type == "check")
    before, after = (
        run("before", sequence),
        run("after", f"{sequence}w,runs/wide.cdf,{type},{level}"),
    )
    for key, row in before.items():
        assert [after[key][column] for column in ("area", "result")] == [row["area"], row["result"]]


def test_a_saved_calibration_keeps_the_standards_peaks(run, tmp_path):
    samples = "t,runs/tailing.cdf,,\nw,runs/wide.cdf,,\n"
    monday = run("monday", SEQUENCE + samples)
    tuesday = run("tuesday", f"{HEADER}\n{samples}", "--calibration", tmp_path / "monday")
    assert tuesday == {key: monday[key] for key in tuesday}
    assert "unusual-width" in tuesday["w", "a"]["review"]
    saved = read_results(tmp_path / "tuesday" / "results.json").usual_peaks
    assert saved["a"].width_s.usual == approx(1.2 * 2.355, rel=0.02)


def test_a_calibration_of_the_first_release_keeps_its_baseline_and_says_so(run, tmp_path):
    old = shutil.copytree(FORMATS / "v1" / "from_runs", tmp_path / "old")
    rows = run(
        "today", f"{HEADER}\nqc,runs/qc.cdf,check,L5\nu,runs/u.cdf,,\n", "--calibration", old
    )
    assert float(rows["u", "a"]["result"]) == approx(3, rel=0.002)
    said = {d["code"]: d for d in read_csv(tmp_path / "today" / "doubts.csv")}
    assert "an earlier integrator" in said["other-integrator"]["message"]
    assert "changed" not in said["saved-calibration"]["message"]
    assert {d["level"] for d in said.values()} == {"info"}


def test_the_stored_peak_shapes_and_baselines_of_format_2_are_still_read(run, tmp_path):
    old = shutil.copytree(FORMATS / "v2" / "from_runs", tmp_path / "old")
    sequence = f"{HEADER}\nqc,runs/qc.cdf,check,L5\nu,runs/u.cdf,,\nw,runs/wide.cdf,,\n"
    rows = run("today", sequence, old / "edits.csv", "--calibration", old)
    assert float(rows["u", "a"]["result"]) == approx(3, rel=0.002)
    assert "unusual-width" in rows["w", "a"]["review"]
    applied = read_csv(tmp_path / "today" / "edits_applied.csv")
    assert [edit["baseline"] for edit in applied] == ["drop", "heights"]
