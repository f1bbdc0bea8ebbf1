"""What is said of a run as a whole."""

import numpy as np

from methodc.measure.run import RunTask, measure_file
from methodc.measure.tune import measure_tune
from methodc.readers.run import Chromatogram, Run
from methodc.rules.index import BatchIndex
from tests.measure.build import TIMES, codes
from tests.support import EXTERNAL, batch_of, injection, plan_of

TUNE = "use std.epa8270e"


def test_an_unreadable_run_withholds_every_target_for_one_cause(tmp_path):
    (tmp_path / "a.cdf").write_text("not a run")
    run = measure_file(plan_of(EXTERNAL).method, RunTask(tmp_path / "a.cdf"))
    found = run.measurements["a"]
    assert (found.status, codes(found)) == ("error", ["unreadable"])
    placed = found.doubts[0].at("s", "a")
    assert (placed.level, placed.sample, placed.analyte) == ("withheld", "s", "")


def test_a_tune_without_scans_is_told_from_one_without_a_run():
    plan = plan_of(TUNE, EXTERNAL)
    sim = Run("test", chromatograms=(Chromatogram("sim", "198", TIMES, np.ones(len(TIMES)), 198),))
    assert measure_tune(plan.method.tunes[0], sim).refusal.code == "no-tune-spectrum"
    index = BatchIndex(batch_of(plan, [injection("t", "tune")]))
    (facts,) = index.things("tune")
    assert (facts.spectrum.refusal.code, facts.found()) == ("no-tune-run", None)
