"""What several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from methodc.cli.terminal import complain

if TYPE_CHECKING:
    from methodc.plan.file import Plan
    from methodc.results.batch import BatchResult

MethodName = Annotated[
    str, typer.Argument(help="A .meth file, a compiled plan or a bundled method's name.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, help="Runs to measure at once. Default: as many as pay."),
]


def load_plan(method: str | Path) -> tuple["Plan", tuple[Path, ...]]:
    """Loads a method's plan, and the files that it came from. Shows warnings and raises errors."""
    from methodc.batch.methods import load_method

    compilation = load_method(method)
    plan = compilation.plan_or_raise()
    for warning in compilation.diagnostics:
        complain(warning.render() + "\n")
    return plan, compilation.files


def load_results(source: Path) -> tuple["BatchResult", Path]:
    """Reads a batch from results.json or its folder, and gives it with the file that was read."""
    from methodc.report.folder import restore_folder
    from methodc.results.file import read_results

    path = source / "results.json" if source.is_dir() else source
    if not path.exists():
        restore_folder(path.parent)
    return read_results(path), path
