"""The tables across many batches. Rows wait on disk, so that no batch has to stay in memory."""

import os
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from methodc.errors import InputError
from methodc.report import tables
from methodc.report.folder import check_not_held, check_writable, starts_with_columns, worded
from methodc.report.locking import locked
from methodc.results.batch import BatchResult

EXCEL_ROWS = 1_048_576
# batches.csv comes last: a folder that has it is complete.
_COLUMNS = {
    "results.csv": ("batch", *tables.RESULT_COLUMNS),
    "qc.csv": ("batch", *tables.QC_COLUMNS),
    "doubts.csv": ("batch", *tables.DOUBT_COLUMNS),
    "batches.csv": (
        *("batch", "verdict", "sequence", "injections", "unreadable", "qc_failures"),
        *("plan_hash", "problem"),
    ),
}


class AcrossBatches:
    def __init__(self, folder: Path, files: Mapping[str, IO[bytes]]) -> None:
        self._folder, self._files = folder, files
        self.rows: Counter[str] = Counter()

    def add(self, name: str, sequence: Path, batch: BatchResult) -> None:
        self._append("results.csv", name, tables.result_rows(batch))
        self._append("qc.csv", name, tables.qc_rows(batch))
        self._append("doubts.csv", name, tables.doubt_rows(batch))
        unreadable = sum(bool(sample.error) for sample in batch.samples)
        failures = sum(finding.outcome == "fail" for finding in batch.qc)
        counts = len(batch.samples), unreadable, failures
        row = batch.verdict, sequence.as_posix(), *counts, batch.plan_hash, ""
        self._append("batches.csv", name, [row])

    def add_fault(self, name: str, sequence: Path, problem: str) -> None:
        row = "error", sequence.as_posix(), None, None, None, "", " ".join(problem.split())
        self._append("batches.csv", name, [row])

    def _append(self, table: str, name: str, rows: Iterable[Sequence[tables.Value]]) -> None:
        named = [(name, *row) for row in rows]
        self.rows[table] += len(named)
        with worded(self._folder):
            self._files[table].write(tables.as_csv(_COLUMNS[table], named).partition(b"\n")[2])


def check_across(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuses a folder where the tables across batches cannot be written, or would do harm."""
    check_writable(folder, _COLUMNS, inputs)
    for name, columns in _COLUMNS.items():
        if os.path.lexists(path := folder / name):
            with worded(path):
                check_not_held(path)
                is_ours = starts_with_columns(path, columns)
            if path.is_symlink() or not is_ours:
                cause = f"its {name} is not methodc's table across batches; choose another folder"
                raise InputError(folder, cause)


@contextmanager
def across_batches(folder: Path) -> Iterator[AcrossBatches]:
    """Gathers the rows of many batches, and publishes the tables when the block ends.

    The old tables go first: after an interruption they would contradict the subfolders.
    """
    with ExitStack() as stack:
        with worded(folder):
            folder.mkdir(parents=True, exist_ok=True)
            files = {name: stack.enter_context(TemporaryFile(dir=folder)) for name in _COLUMNS}
            with locked(folder):
                _clear(folder)
        yield AcrossBatches(folder, files)
        with worded(folder), locked(folder):
            _clear(folder)
            for name, rows in files.items():
                _publish(folder / name, rows)


def _clear(folder: Path) -> None:
    check_across(folder, [])
    for name in reversed(_COLUMNS):
        (folder / name).unlink(missing_ok=True)


def _publish(path: Path, rows: IO[bytes]) -> None:
    partial = path.with_name(f".{path.name}.partial")
    partial.unlink(missing_ok=True)
    try:
        with partial.open("xb") as file:
            file.write(tables.as_csv(_COLUMNS[path.name], []))
            rows.seek(0)
            shutil.copyfileobj(rows, file)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
