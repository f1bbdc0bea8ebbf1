"""Measurements that are kept in an output folder, a file for each run.

Each is written as soon as it is measured, so it outlives an interrupted job. It needs neither a
lock nor a flush: one that is cut short fails its checksum. A fault here only costs time.
"""

import hashlib
import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from methodc.batch.keys import method_key, task_key
from methodc.batch.records import run_from_json, run_to_json
from methodc.errors import InputError
from methodc.measure.run import MeasuredRun, RunTask
from methodc.plan.method import Method
from methodc.readers.registry import fingerprint
from methodc.report.replacing import CACHE
from methodc.textfiles import read_bytes

_ENTRY = re.compile(r"[0-9a-f]{16}-[0-9a-f]{16}\.json")  # short, for Windows's limit on paths
_LARGEST_ENTRY = 2**30


class Cache:
    def __init__(self, output: Path, method: Method) -> None:
        self._folder, self._method = output / CACHE, method_key(method)
        self._used: set[str] = set()
        self._reused: dict[Path, bool] = {}  # a standard may be asked for twice

    @property
    def reused(self) -> int:
        """The runs that were not measured at all."""
        return sum(self._reused.values())

    def load(self, task: RunTask) -> MeasuredRun | None:
        key, run = task_key(self._method, task), None
        if key[:16] in self._earlier:  # or else the run need not be hashed
            with suppress(InputError, ValueError, TypeError, LookupError):
                run = self._read(key, fingerprint(task.path))
        self._reused[task.path] = run is not None and self._reused.get(task.path, True)
        return run

    def store(self, task: RunTask, run: MeasuredRun) -> None:
        if run.error or not run.sha256 or self._folder.is_symlink():
            return
        key = task_key(self._method, task)
        path = self._path(key, run.sha256)
        with suppress(OSError, ValueError):
            body = run_to_json(run) + b"}"
            self._folder.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            with path.open("xb") as file:
                file.writelines((_head(key, run.sha256, body), body))
            self._used.add(path.name)

    def prune(self) -> None:
        """Removes what this job did not use. Called once its results are written."""
        for name in self._entries() - self._used:
            with suppress(OSError):
                (self._folder / name).unlink()

    def _read(self, key: str, sha256: str) -> MeasuredRun | None:
        path = self._path(key, sha256)
        if not path.is_file():
            return None
        head, end, body = read_bytes(path, _LARGEST_ENTRY).partition(b"\n")
        if head + end != _head(key, sha256, body):
            return None
        self._used.add(path.name)
        return run_from_json(body[:-1])

    @cached_property
    def _earlier(self) -> set[str]:
        return {name[:16] for name in self._entries()}

    def _entries(self) -> set[str]:
        with suppress(OSError):
            if not self._folder.is_symlink():
                return {p.name for p in self._folder.iterdir() if _ENTRY.fullmatch(p.name)}
        return set()

    def _path(self, key: str, sha256: str) -> Path:
        return self._folder / f"{key[:16]}-{sha256[:16]}.json"


def _head(key: str, sha256: str, body: bytes) -> bytes:
    """Makes an entry's first line, which holds its checksum.

    The checksum covers the whole key, so an entry is worthless under any other name.
    """
    checksum = hashlib.sha256(f"{key}{sha256}".encode())
    checksum.update(body)
    return f'{{"checksum":"{checksum.hexdigest()}","run":\n'.encode()
