from contextlib import closing

import pytest

from methodc.batch import executors
from methodc.batch.executors import LocalExecutor
from methodc.batch.head_start import early_workers
from methodc.batch.workers import Workers
from methodc.measure.run import RunTask
from tests.batch.stand_ins import where_measured


@pytest.mark.parametrize(
    ("suffix", "runs", "megabytes", "most", "workers"),
    [
        (".CDF", 12, 6, 8, 3),
        (".mzML.gz", 12, 6, 2, 2),
        (".cdf", 12, 6, 1, 0),
        (".cdf", 40, 0, 8, 0),
        (".cdf", 3, 20, 8, 0),
        (".pdf", 12, 6, 8, 0),
    ],
)
def test_only_many_large_runs_start_workers_early(tmp_path, suffix, runs, megabytes, most, workers):
    paths = [tmp_path / f"{n}{suffix}" for n in range(runs)]
    for path in paths:
        with path.open("wb") as file:
            file.truncate(megabytes * 10**6)
    for inputs in (paths, [tmp_path], [tmp_path / "sequence.csv"]):
        assert early_workers(inputs, most) == workers
    assert early_workers([tmp_path / "missing" / "sequence.csv"], most) == 0


def test_early_workers_are_used_replaced_if_dead_and_added_to_if_runs_are_slow(
    tmp_path, monkeypatch
):
    clock = iter(range(0, 1000, 5))
    monkeypatch.setattr(executors, "perf_counter", lambda: next(clock))
    monkeypatch.setattr(executors, "usable_cores", lambda: 3)
    with closing(Workers()) as workers:
        alive, dead = (workers.processes[workers.start()] for _ in range(2))
        dead.kill()
        dead.join()
        with closing(LocalExecutor(None, None, where_measured, workers)) as executor:
            runs = [run for _, run in executor.measure([RunTask(tmp_path)] * 12)]
        assert not workers.processes
    used = {run.source for run in runs}
    assert len(runs) == 12
    assert len(used) == 3
    assert str(alive.pid) in used
