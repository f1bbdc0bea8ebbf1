"""Writes the output folder, without harm to anything else and never by halves."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from methodc.errors import InputError
from methodc.report import tables
from methodc.results.batch import BatchResult
from methodc.results.file import is_results, results_to_json

FILES = (
    "results.csv",
    "measures.csv",
    "qc.csv",
    "edits_applied.csv",
    "report.html",
    "results.json",
)
_PARTIAL = ".partial"


def check_destination(folder: Path, inputs: Iterable[Path]) -> None:
    """Called before the work, so that a refusal is quick."""
    if folder.exists() and not folder.is_dir():
        raise InputError(folder, "this is a file; -o needs a folder")
    written = {(folder / name).resolve() for name in FILES}
    for path in inputs:
        if path.resolve() in written or folder.resolve().is_relative_to(path.resolve()):
            raise InputError(folder, f"writing here would change the input {path}; choose another")
    present = [name for name in FILES if (folder / name).exists()]
    if present and not is_results(folder / "results.json"):
        cause = f"it has a {present[0]} that methodc did not write; choose another folder"
        raise InputError(folder, cause)


def write_folder(batch: BatchResult, folder: Path) -> None:
    from methodc.report.html import render_report

    contents = {
        "results.json": results_to_json(batch),
        "results.csv": tables.as_csv(tables.RESULT_COLUMNS, tables.result_rows(batch)),
        "measures.csv": tables.as_csv(tables.MEASURE_COLUMNS, tables.measure_rows(batch)),
        "qc.csv": tables.as_csv(tables.QC_COLUMNS, tables.qc_rows(batch)),
        "edits_applied.csv": tables.as_csv(tables.EDIT_COLUMNS, tables.edit_rows(batch)),
        "report.html": render_report(batch).encode("utf-8", "replace"),
    }
    write_files({folder / name: content for name, content in contents.items()})


def write_files(contents: Mapping[Path, bytes]) -> None:
    """All are written in full under other names before any is replaced."""
    partial = {path: path.with_name(f".{path.name}{_PARTIAL}") for path in contents}
    path = next(iter(contents))
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists():
                path.open("ab").close()  # fails now, before any change, if Excel holds it
            with partial[path].open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for path in contents:
            partial[path].replace(path)
    except PermissionError:
        cause = "it cannot be written. If it is open in Excel or another program, close it"
        raise InputError(path, cause) from None
    except OSError as error:
        raise InputError(path, f"it cannot be written ({error.strerror})") from None
    finally:
        for leftover in partial.values():
            with suppress(OSError):
                leftover.unlink()
