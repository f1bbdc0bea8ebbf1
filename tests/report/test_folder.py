import os
import signal
import subprocess
import sys
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest

from methodc.batch.executors import LocalExecutor
from methodc.batch.methods import load_method
from methodc.measure.run import RunTask
from methodc.report import locking, tables
from methodc.report.folder import FILES
from methodc.report.replacing import CACHE
from tests.cli.small_batch import write_batch, write_run
from tests.report.dying import measure_or_die
from tests.support import methodc

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork, links or resource limits")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name in FILES}


@pytest.fixture
def again(tmp_path):
    """The call for a second, different run into a folder that must stay as it is."""
    call = ("run", *write_batch(tmp_path), "-o", tmp_path / "out")
    methodc(*call)
    before = contents(tmp_path / "out")
    write_run(tmp_path / "runs" / "u.cdf", 4)
    yield call
    assert contents(tmp_path / "out") == before
    assert {path.name for path in (tmp_path / "out").iterdir()} == {*FILES, CACHE}


@posix
@pytest.mark.parametrize("shared", [False, True])
def test_a_kill_before_any_step_never_mixes_old_and_new(tmp_path, shared):
    script = Path(__file__).with_name("dying.py")
    done = subprocess.run([sys.executable, script, tmp_path, "x" * shared], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert int(done.stdout) > 20


@posix
def test_a_file_size_limit_leaves_the_old_results(again):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    command = [sys.executable, "-B", "-m", "methodc", *again]
    done = subprocess.run(command, capture_output=True, preexec_fn=limit)
    assert (done.returncode, b"cannot be written" in done.stderr) == (2, True)


@pytest.mark.parametrize("step", [1, 7, 8, 14])
def test_ctrl_c_among_the_renames_is_undone(again, monkeypatch, step):
    rename, calls = Path.rename, count(1)

    def interrupted(path, target):
        if next(calls) == step:
            signal.raise_signal(signal.SIGINT)
        return rename(path, target)

    monkeypatch.setattr("methodc.report.replacing._swapped", lambda *_: False)
    monkeypatch.setattr(Path, "rename", interrupted)
    finished = methodc(*again)
    assert (finished.code, finished.out) == (130, "")


def test_a_file_that_excel_holds_is_refused_before_the_work(again, monkeypatch):
    opened = Path.open

    def held(path, mode="r", *rest, **named):
        if path.name == "results.xlsx" and mode == "r+b":
            raise PermissionError
        return opened(path, mode, *rest, **named)

    monkeypatch.setattr(Path, "open", held)
    finished = methodc(*again)
    assert (finished.code, "Excel" in finished.err, "Measured" in finished.err) == (2, True, False)


def test_a_second_writer_waits_its_turn(again, monkeypatch):
    monkeypatch.setattr(locking, "PATIENCE_S", 0.1)
    with locking.locked(again[-1]):
        assert "another methodc" in methodc(*again).err


@posix
def test_an_input_is_kept_under_any_name(again, tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "out")
    os.link(tmp_path / "out" / "results.json", tmp_path / "saved.json")
    for saved in ("link", "saved.json"):
        assert "would change the input" in methodc(*again, "--calibration", tmp_path / saved).err


@pytest.mark.parametrize("name", ["results.xlsx", "qc.csv", "report.html"])
def test_someone_elses_file_among_ours_is_kept(tmp_path, name):
    call = ("run", *write_batch(tmp_path), "-o", tmp_path)
    (tmp_path / "~$results.xlsx").touch()  # left by a crash, and no reason to refuse
    assert [methodc(*call).code for _ in range(2)] == [0, 0]
    (tmp_path / name).write_text("mine")
    assert (methodc(*call).code, (tmp_path / name).read_text()) == (2, "mine")


def test_a_dead_worker_costs_its_run_alone(tmp_path):
    method = load_method(write_batch(tmp_path)[0]).plan_or_raise().method
    tasks = [RunTask(tmp_path / "runs" / f"{name}.cdf") for name in ("c1", "qc", "c5", "u")]
    with closing(LocalExecutor(method, 2, measure_or_die)) as pool:
        runs, alone = dict(pool.measure(tasks)), dict(LocalExecutor(method, 1).measure(tasks))
    assert "qc.cdf: the process" in runs.pop(1).error
    assert runs == {position: alone[position] for position in (0, 2, 3)}


def test_names_stay_text_in_csv():
    written = tables.as_csv(["x"], [[" =1"], ["a\x1b\u202e"], ["-1"], ["µ"]]).decode()
    assert written.splitlines() == ["x", "' =1", "a\\x1b\\u202e", "-1", "µ"]
