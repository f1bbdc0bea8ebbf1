"""`methodc new`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.new_files import NewFile, refuse_existing, write_new
from methodc.errors import InputError, MethodcError

_METHOD_TEXT = re.compile(rb"^\s*(method\s+\w+[^\n,;]*\{|use\s+[\"\w]+\.)|\A\s*\{", re.MULTILINE)


def new(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            help="A method, a compound table, a folder of runs, or a method and a standard's run."
        ),
    ] = None,
    output: NewFile = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook to read.")] = None,
) -> None:
    """Start a method or a sequence."""
    refuse_existing(output)
    write_new(_text(sources or [], output, sheet), output)


def _text(sources: list[str], output: Path | None, sheet: str | None) -> str:
    from methodc.authoring import starters
    from methodc.batch.methods import load_method, locate_method

    kinds = sorted((_kind(path), path) for path in map(locate_method, sources))
    if sheet and [kind for kind, _ in kinds] != ["table"]:
        raise MethodcError("--sheet is for a compound table in a workbook")
    match kinds:
        case []:
            return starters.starter(output)
        case [("table", table)]:
            from methodc.authoring.from_table import method_from_table

            return method_from_table(table, sheet, output)
        case [("method", source)]:
            return starters.variant(load_method(source).plan_or_raise().method, source, output)
        case [("method", source), ("run", run)]:
            from methodc.authoring.own_times import variant_from_run

            return variant_from_run(load_method(source).plan_or_raise().method, source, run, output)
        case [("folder", folder)] | [("folder", folder), ("method", _)]:
            from methodc.authoring.new_sequence import starter_sequence

            method = load_method(kinds[1][1]).plan_or_raise().method if kinds[1:] else None
            return starter_sequence(folder, method, output)
        case [("run", run)]:
            raise InputError(run, "this is one run; give a method with it, or give its folder")
    raise MethodcError(
        "give one method, compound table or folder of runs, or a method with one run or folder"
    )


def _kind(path: Path) -> str:
    from methodc.readers.registry import is_run
    from methodc.tables.grid import LARGEST_TABLE
    from methodc.textfiles import read_bytes

    if not path.exists():
        raise InputError(path, "there is no such file or folder")
    if is_run(path):
        return "run"
    if path.is_dir():
        return "folder"
    # Without the zeros of UTF-16 and a byte-order mark, any encoding reads as ASCII here.
    head = read_bytes(path, LARGEST_TABLE)[:100_000].replace(b"\0", b"")
    is_method = _METHOD_TEXT.search(head.lstrip(b"\xef\xbb\xbf\xff\xfe"))
    return "method" if path.suffix.lower() == ".meth" or is_method else "table"
