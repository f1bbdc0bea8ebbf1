"""`methodc inspect`."""

import json
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from methodc.cli.terminal import say
from methodc.errors import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel


class InspectFormat(StrEnum):
    text = "text"
    json = "json"


def inspect(
    # The reader explains a path that cannot be opened better than typer's own check does.
    run: Annotated[
        Path, typer.Argument(help="A data file or folder, or a peak table.", readable=False)
    ],
    output_format: Annotated[
        InspectFormat, typer.Option("--format", help="Text to read, or JSON for a program.")
    ] = InspectFormat.text,
    sheet: Annotated[
        str | None, typer.Option(help="The workbook's sheet that holds the peak table.")
    ] = None,
) -> None:
    """Say what a run or a peak table holds: format, ions, times, samples and compounds."""
    try:
        summary, text = _of_run(run)
    except InputError:
        if (table := _of_table(run, sheet)) is None:
            raise
        summary, text = table
    if output_format is InspectFormat.json:
        say(json.dumps(summary.model_dump(mode="json"), indent=2))
    else:
        say(text)


def _of_run(path: Path) -> tuple["BaseModel", str]:
    from methodc.readers.describe import as_text, describe
    from methodc.readers.registry import read_run

    summary = describe(read_run(path))
    return summary, as_text(summary)


def _of_table(path: Path, sheet: str | None) -> tuple["BaseModel", str] | None:
    from methodc.tables.peaks import may_be_table, read_export
    from methodc.tables.peaks.describe import as_text, describe

    export = read_export(path, sheet) if may_be_table(path) else None
    if export is None:
        return None
    summary = describe(export)
    return summary, as_text(summary)
