"""`methodc check`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.terminal import complain, say
from methodc.errors import MethodcError
from methodc.plan.bulk import without_collection


class CheckFormat(StrEnum):
    text = "text"
    json = "json"
    github = "github"
    sarif = "sarif"


@without_collection()
def check(
    files: Annotated[list[str], typer.Argument(help=".meth files, or bundled methods' names.")],
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    format: Annotated[
        CheckFormat, typer.Option(case_sensitive=False, help="How to print.")
    ] = CheckFormat.text,
    against: Annotated[
        list[Path] | None,
        typer.Option(metavar="RUN", help="Compare with this run too. Can be given again."),
    ] = None,
) -> None:
    """Find the mistakes in methods, with no data or against a run."""
    from methodc.batch.methods import load_method
    from methodc.cli.diagnostic_formats import FORMATS
    from methodc.language.diagnostics import Diagnostic

    if against:  # numpy and the readers are slow to import, and a plain check needs neither
        from methodc.authoring.against import check_against, read_runs

        runs = read_runs(against)
    diagnostics: dict[tuple[str, str], Diagnostic] = {}
    checked = 0
    for file in files:
        try:
            if against:
                found = check_against(file, runs)
            else:
                found = load_method(file, allow_library=True, needs_plan=False).diagnostics
        except MethodcError as error:
            complain(f"error: {error}")
            continue
        checked += 1
        for each in found:  # files may share an import
            earlier = diagnostics.get(key := (each.code, str(each.span)))
            if earlier is None or earlier.severity == "warning":
                diagnostics[key] = each
    if checked and (text := FORMATS[format](list(diagnostics.values()))):
        say(text)
    if checked < len(files):
        raise typer.Exit(2)
    raise typer.Exit(
        int(any(strict or found.severity == "error" for found in diagnostics.values()))
    )
