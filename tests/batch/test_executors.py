import os
from contextlib import closing

import pytest

from methodc.batch import executors
from methodc.batch.executors import LocalExecutor, workers_for
from methodc.measure.run import RunTask
from tests.batch.stand_ins import where_measured


@pytest.mark.parametrize(
    ("run_s", "runs", "cores", "workers"),
    [(0.05, 20, 8, 1), (5, 100, 1, 1), (60, 1, 8, 1), (0.1, 100, 2, 2), (0.1, 40, 64, 4)],
)
def test_workers_are_started_only_when_they_pay(run_s, runs, cores, workers):
    assert workers_for(run_s, runs, cores) == workers


@pytest.mark.parametrize(("run_s", "is_pooled"), [(0.001, False), (1.5, True)])
def test_the_first_run_decides_and_workers_serve_every_batch(
    tmp_path, monkeypatch, run_s, is_pooled
):
    clock = iter(run_s * tick for tick in range(100))
    monkeypatch.setattr(executors, "perf_counter", lambda: next(clock))
    monkeypatch.setattr(executors, "usable_cores", lambda: 2)
    with closing(LocalExecutor(None, None, where_measured)) as executor:
        first, second = (dict(executor.measure([RunTask(tmp_path)] * 6)) for _ in range(2))
    assert sorted(first) == sorted(second) == list(range(6))
    assert first[0].source == str(os.getpid())
    workers = {
        (r.source, r.instrument)
        for r in (*first.values(), *second.values())
        if r.source != first[0].source
    }
    assert [threads for _, threads in workers] == ["1", "1"] * is_pooled
