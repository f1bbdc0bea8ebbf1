"""Writes the output folder, without harm to anything else and never by halves."""

import errno
import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from methodc.errors import InputError
from methodc.plan.bulk import without_collection
from methodc.report import tables
from methodc.report.locking import locked
from methodc.report.replacing import is_interrupted, recover, replace_together, write_durably
from methodc.report.workbook import WORKBOOK_MARK, render_workbook
from methodc.results.batch import BatchResult
from methodc.results.file import is_results, prepare_json, results_to_json

_TABLES = {
    "results.csv": (tables.RESULT_COLUMNS, tables.result_rows),
    "measures.csv": (tables.MEASURE_COLUMNS, tables.measure_rows),
    "qc.csv": (tables.QC_COLUMNS, tables.qc_rows),
    "doubts.csv": (tables.DOUBT_COLUMNS, tables.doubt_rows),
    "edits_applied.csv": (tables.EDIT_COLUMNS, tables.edit_rows),
}
# results.json comes last: a folder that has it is complete.
FILES = (*_TABLES, "results.xlsx", "report.html", "results.json")
_PAGE_MARK = b"\n<!-- Written by methodc, which may replace this file. -->\n"


def check_destination(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuses an output folder that may not be written, after undoing any unfinished write.

    It is called before the work, so that a refusal is quick.
    """
    check_writable(folder, FILES, inputs)
    with worded(folder):
        if folder.exists():
            with locked(folder):
                recover(folder.resolve(), FILES)
                _check_replaceable(folder)


def check_writable(folder: Path, names: Collection[str], inputs: Iterable[Path]) -> None:
    """Refuses a folder that cannot be written, or where these files would change an input."""
    with worded(folder):
        nearest = next(p for p in (folder, *folder.absolute().parents) if os.path.lexists(p))
        if not nearest.is_dir():
            raise InputError(nearest, "this is a file; -o needs a folder")
        if not os.access(nearest, os.W_OK):
            raise InputError(nearest, "you may not write in this folder; choose another")
        for path in inputs:
            if any(_would_change(folder / name, path) for name in names):
                cause = f"writing here would change the input {path}; choose another"
                raise InputError(folder, cause)


def restore_folder(folder: Path) -> None:
    """Puts back the earlier results, if a run was killed while it replaced them."""
    if is_interrupted(folder):
        with worded(folder), locked(folder):
            recover(folder.resolve(), FILES)


def prepare_writing(template: Path | None) -> Iterator[None]:
    """Does the part of `write_folder` that needs no results, in short steps.

    Any of them may be left undone.
    """
    import_module("xlsxwriter")
    yield
    prepare_json()
    yield
    if not template:
        from methodc.report.html import prepare_report

        yield from prepare_report()


@without_collection()
def write_folder(batch: BatchResult, folder: Path, template: Path | None = None) -> None:
    """Writes a batch's tables, workbook, report and results.json, replacing the old ones as one."""
    contents = {name: tables.as_csv(head, rows(batch)) for name, (head, rows) in _TABLES.items()}
    contents["results.xlsx"] = render_workbook(batch)
    contents["report.html"] = report_page(batch, template)
    contents["results.json"] = results_to_json(batch)
    with worded(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            recover(folder.resolve(), FILES)
            _check_replaceable(folder)
            replace_together(folder.resolve(), contents)


def report_page(batch: BatchResult, template: Path | None) -> bytes:
    if template:
        from methodc.report.lab_template import render_template

        return page(render_template(template, batch))
    from methodc.report.html import render_report

    return page(render_report(batch))


def page(html: str) -> bytes:
    return html.encode("utf-8", "replace") + _PAGE_MARK


def check_document(path: Path, inputs: Iterable[Path]) -> None:
    """Refuses a path for one page or workbook, unless it is free or holds another of ours."""
    with worded(path):
        for source in inputs:
            if _would_change(path, source):
                raise InputError(path, "this is an input; choose another name with -o")
        if os.path.lexists(path):
            _check_file(path)


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Writes files, all in full under other names before any is replaced."""
    partial = {path: path.with_name(f".{path.name}.{os.getpid()}.partial") for path in contents}
    try:
        for path, content in contents.items():
            with worded(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                if path.exists():
                    check_not_held(path)
                partial[path].unlink(missing_ok=True)
                write_durably(partial[path], content)
        for path in contents:
            with worded(path):
                partial[path].replace(path)
    finally:
        for leftover in partial.values():
            with suppress(OSError):
                leftover.unlink()


def _would_change(output: Path, source: Path) -> bool:
    if output.resolve().is_relative_to(source.resolve()):
        return True
    return output.exists() and source.exists() and output.samefile(source)


def _check_replaceable(folder: Path) -> None:
    for path in (folder / name for name in FILES if os.path.lexists(folder / name)):
        if not is_results(folder / "results.json"):
            cause = f"it has a {path.name} that methodc did not write; choose another folder"
            raise InputError(folder, cause)
        _check_file(path)


def _check_file(path: Path) -> None:
    if path.is_file():
        check_not_held(path)
    if path.is_symlink() or not path.is_file() or not _is_ours(path):
        cause = "methodc did not write this, or another program has saved it since"
        raise InputError(path, f"{cause}; rename it, or choose another place with -o")


def _is_ours(path: Path) -> bool:
    if path.name == "results.json":
        return is_results(path)
    if path.name in _TABLES:
        columns, _ = _TABLES[path.name]
        return starts_with_columns(path, columns)
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 200, 0))
        return file.read().endswith((_PAGE_MARK, WORKBOOK_MARK))


def starts_with_columns(path: Path, columns: Sequence[str]) -> bool:
    """Says whether a file starts with the first three of these headings, as our table would."""
    with path.open("rb") as file:
        return file.read(200).startswith(",".join(columns[:3]).encode())


def check_not_held(path: Path) -> None:
    """Raises InputError if a file cannot be opened for writing, as when Excel has it open."""
    try:
        path.open("r+b").close()
    except PermissionError:
        # Excel's owner file outlives a crash, so it only chooses the words.
        if path.with_name(f"~${path.name}").exists():
            raise InputError(path, "it is open in Excel; close it, and try again") from None
        cause = "it cannot be written. If it is open in Excel or another program, close it"
        raise InputError(path, cause) from None


@contextmanager
def worded(path: Path) -> Iterator[None]:
    """Turns an OSError in the block into an InputError that says why `path` cannot be written."""
    try:
        yield
    except PermissionError:
        cause = "it cannot be written. If a file is open in Excel or another program, close it"
        raise InputError(path, cause) from None
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        reason = "the disk is full" if is_full else error.strerror
        raise InputError(path, f"it cannot be written ({reason})") from None
