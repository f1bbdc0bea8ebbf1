"""On a real Dask cluster of two processes, on loopback."""

import logging
import socket
import sys

import pytest

from methodc.batch import cluster
from methodc.batch.cache import Cache
from methodc.report.folder import FILES
from tests.batch.stand_ins import die_once_at
from tests.cli.small_batch import write_batch
from tests.support import methodc

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "silence_logs": logging.CRITICAL}
    with (
        distributed.LocalCluster(
            host="127.0.0.1",
            dashboard_address=None,
            # The scheduler's status pages are served even with no dashboard.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            **options,
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def call(tmp_path, monkeypatch):
    """With relative paths, which mean nothing to a worker."""
    write_batch(tmp_path)
    monkeypatch.chdir(tmp_path)
    methodc("run", "small.meth", "sequence.csv", "-o", "serial", "--jobs", 1)
    return "run", "small.meth", "sequence.csv", "-o", "out", "--scheduler"


def is_as_serial(folder):
    out, serial = ([(folder / o / name).read_bytes() for name in FILES] for o in ("out", "serial"))
    return out == serial


def test_the_same_bytes_as_a_serial_run(client, call, tmp_path):
    assert methodc(*call, client.scheduler.address).code == 0
    assert is_as_serial(tmp_path)


def test_an_interrupted_job_resumes(client, call, tmp_path, monkeypatch):
    store, stored = Cache.store, []

    def interrupted(self, task, run):
        store(self, task, run)
        stored.extend([] if task.is_for_learning else [task.path])
        if len(stored) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(Cache, "store", interrupted)
    assert methodc(*call, client.scheduler.address).code == 130
    assert "2 unchanged runs" in methodc(*call, client.scheduler.address).out
    assert len(stored) == len(set(stored)) == 4
    assert is_as_serial(tmp_path)


def test_another_version_is_refused(client, call, monkeypatch):
    here = iter(["0.0.1"] * 9)
    check = cluster._check_stamp
    monkeypatch.setattr(cluster, "_check_stamp", lambda who, its, _: check(who, its, next(here)))
    finished = methodc(*call, client.scheduler.address)
    assert (finished.code, "this computer has 0.0.1" in finished.err) == (2, True)
    with pytest.raises(cluster.ClusterError, match="a worker has methodc"):  # one that joins later
        client.submit(cluster._measure, "0.0.1", None, b"").result()


def test_a_killed_worker_changes_nothing(client, call, tmp_path):
    client.run(die_once_at, "qc", str(tmp_path / "killed"))
    assert methodc(*call, client.scheduler.address).code == 0
    assert (tmp_path / "killed").exists()
    assert is_as_serial(tmp_path)


def test_an_unreachable_scheduler(call, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as ours:  # bound, and not listening
        ours.bind(("127.0.0.1", 0))
        finished = methodc(*call, f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert (finished.code, "cannot be reached" in finished.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_no_address_and_no_dask(call, monkeypatch):
    assert "needs an address" in methodc(*call, "").err
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "methodc[dask]" in methodc(*call, "").err
