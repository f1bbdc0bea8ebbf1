"""`methodc check`."""

from enum import StrEnum
from typing import Annotated

import typer

from methodc.cli.terminal import complain, say
from methodc.errors import MethodcError


class Format(StrEnum):
    text = "text"
    json = "json"
    github = "github"
    sarif = "sarif"


def check(
    files: Annotated[list[str], typer.Argument(help=".meth files, or bundled methods' names.")],
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    format: Annotated[
        Format, typer.Option(case_sensitive=False, help="How to print.")
    ] = Format.text,
) -> None:
    """Find the mistakes in methods, with no data."""
    from methodc.batch.methods import load_method
    from methodc.cli.diagnostic_formats import FORMATS
    from methodc.language.diagnostics import Diagnostic

    diagnostics: dict[tuple[str, str], Diagnostic] = {}
    checked = 0
    for file in files:
        try:
            found = load_method(file, allow_library=True).diagnostics
        except MethodcError as error:
            complain(f"error: {error}")
            continue
        checked += 1
        diagnostics |= {(d.code, str(d.span)): d for d in found}  # files may share an import
    if checked and (text := FORMATS[format](list(diagnostics.values()))):
        say(text)
    if checked < len(files):
        raise typer.Exit(2)
    raise typer.Exit(
        int(any(strict or found.severity == "error" for found in diagnostics.values()))
    )
