"""`methodc inspect`."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class InspectFormat(StrEnum):
    text = "text"
    json = "json"


def inspect(
    # The reader explains a path that cannot be opened better than typer's own check does.
    run: Annotated[Path, typer.Argument(help="A data file or folder.", readable=False)],
    output_format: Annotated[
        InspectFormat, typer.Option("--format", help="Text to read, or JSON for a program.")
    ] = InspectFormat.text,
) -> None:
    """Say what a data file holds: format, mode, time range, ions and segments."""
    from methodc.readers.describe import as_text, describe
    from methodc.readers.registry import read_run

    summary = describe(read_run(run))
    if output_format is InspectFormat.json:
        typer.echo(json.dumps(summary.model_dump(mode="json"), indent=2))
    else:
        typer.echo(as_text(summary))
