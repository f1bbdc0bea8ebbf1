"""Processes that really die. As a script: kills a writer before each of its steps in turn."""

import os
import signal
import sys
from itertools import count
from pathlib import Path

from methodc.measure.run import measure_file
from methodc.report.folder import FILES
from methodc.report.locking import locked
from methodc.report.replacing import CACHE, recover, replace_together


def measure_or_die(method, task):
    if task.path.stem == "qc":
        os._exit(1)
    return measure_file(method, task)


def write(folder, content):
    with locked(folder):
        recover(folder, FILES)
        if content:
            replace_together(folder, dict.fromkeys(FILES, content))


def killed_at(step, folder, content):
    if child := os.fork():
        return os.WIFSIGNALED(os.waitpid(child, 0)[1])
    steps = count()
    sys.addaudithook(lambda *_: next(steps) == step and os.kill(os.getpid(), signal.SIGKILL))
    write(folder, content)
    os._exit(0)


def seen(folder):
    return [(folder / name).read_bytes() for name in FILES if (folder / name).exists()]


def kill_at_every_step(folder, shared):
    (folder / CACHE).mkdir(parents=True)
    (folder / CACHE / "entry").touch()
    if shared:
        (folder / "notes.txt").touch()
    for step in count():
        write(folder, b"old")
        if not killed_at(step, folder, b"new"):
            assert seen(folder) == [b"new"] * len(FILES)
            return step
        whole = (folder / "results.json").exists()
        assert len(set(seen(folder))) <= 1 and (not whole or len(seen(folder)) == len(FILES))
        assert whole or shared or sys.platform != "linux"
        expected = seen(folder) if whole else [b"old"] * len(FILES)
        killed_at(step % 17, folder, None)  # the recovery is killed too
        assert len(set(seen(folder))) <= 1
        write(folder, None)
        assert seen(folder) == expected
        assert len(list(folder.parent.rglob("*"))) == 3 + len(FILES) + shared
        assert (folder / CACHE / "entry").exists()


if __name__ == "__main__":
    print(kill_at_every_step(Path(sys.argv[1]) / "out", bool(sys.argv[2])))
