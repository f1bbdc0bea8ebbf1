"""What several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from methodc.cli.terminal import complain

if TYPE_CHECKING:
    from methodc.plan.file import Plan

MethodName = Annotated[
    str, typer.Argument(help="A .meth file, a compiled plan or a bundled method's name.")
]


def load_plan(method: str | Path) -> tuple["Plan", tuple[Path, ...]]:
    """The plan and the files that it came from. Shows its warnings; its errors are raised."""
    from methodc.batch.methods import load_method

    compilation = load_method(method)
    plan = compilation.plan_or_raise()
    for warning in compilation.diagnostics:
        complain(warning.render() + "\n")
    return plan, compilation.files
