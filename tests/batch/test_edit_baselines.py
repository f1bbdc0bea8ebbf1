"""An analyst's bounds on one of three fused Gaussians, with each kind of baseline."""

import numpy as np
import pytest
from pytest import approx

from tests.measure.build import gaussian
from tests.readers.writers_andi import write_ms
from tests.support import HEADER, methodc, read_csv, result_table

COLUMNS = "sample,analyte,action,start (s),end (s),baseline,start height,end height,who,why"
TIMES = 60 + 0.5 * np.arange(160)
AREA, BACKGROUND = 1e5, 200
VALLEY = 2 * gaussian(2.5, AREA, 1.2, np.zeros(1))[0]  # above the background, at 97.5 and 102.5 s


@pytest.fixture
def edit(tmp_path):
    values = BACKGROUND + sum(gaussian(at_s, AREA, 1.2, TIMES) for at_s in (95, 100, 105))
    run = write_ms(tmp_path / "run.cdf", [[(100, y), (101, y / 2)] for y in values])
    method = tmp_path / "m.meth"
    method.write_text(HEADER + "analyte a { ions = 100(100), 101(50); at = 100 s ± 2 s }", "utf-8")

    def edit(action, baseline=",,", times="97.5,102.5"):
        (tmp_path / "mine.csv").write_text(f"{COLUMNS}\nrun,a,{action},{times},{baseline},AB,why")
        return methodc("run", method, run, tmp_path / "mine.csv", "-o", tmp_path / "out")

    return edit


@pytest.mark.parametrize(
    ("action", "baseline", "area", "rule"),
    [
        ("bounds", ",,", AREA - 5 * VALLEY, "valley"),
        ("bounds", "drop,,", AREA, "drop"),
        ("bounds drop", ",,", AREA, "drop"),
        ("Bounds", "Perpendicular,,", AREA, "drop"),
        ("bounds", ",200,200", AREA, "heights"),
        ("bounds", "heights,200,1200", AREA - 5 * 500, "heights"),
    ],
)
def test_each_baseline(edit, tmp_path, action, baseline, area, rule):
    edit(action, baseline)
    row = result_table(tmp_path / "out")["run", "a"]
    assert (row["status"], float(row["area"])) == ("detected", approx(area, rel=0.01))
    assert read_csv(tmp_path / "out" / "edits_applied.csv")[0]["baseline"] == rule
    assert ("a dropped baseline would give" in row["note"]) == (rule == "valley")


def test_a_level_baseline_is_level_with_the_lower_end(edit, tmp_path):
    edit("bounds level", times="97.5,115")
    row = result_table(tmp_path / "out")["run", "a"]
    assert (row["status"], float(row["area"])) == ("detected", approx(2 * AREA, rel=0.01))


@pytest.mark.parametrize(
    ("action", "baseline", "cause"),
    [
        ("bounds", "sloped,,", "`sloped` is not a kind of baseline"),
        ("bounds", "level,1,2", "either the baseline `level` or two heights"),
        ("bounds", ",5,", "needs `start height` and `end height`"),
        ("bounds", ",5 min,6", "in the run's own counts"),
        ("reject", "drop,,", "`reject` takes no baseline"),
    ],
)
def test_a_baseline_that_makes_no_sense_is_refused(edit, action, baseline, cause):
    done = edit(action, baseline)
    assert (done.code, cause in done.err, "mine.csv, line 2" in done.err) == (2, True, True)
