"""Gathers the commands, and turns every failure into a message and an exit code."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from methodc.batch.cores import one_blas_thread
from methodc.cli import (
    check,
    compile,
    demo,
    derive,
    diff,
    explain,
    fmt,
    inspect,
    lsp,
    new,
    report,
    review,
    run,
    simulate,
    test,
)
from methodc.cli.terminal import complain, prepare_streams, say
from methodc.errors import MethodcError
from methodc.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    *(check.check, compile.compile, run.run, review.review, report.report, demo.demo),
    *(inspect.inspect, explain.explain),
    *(new.new, fmt.fmt, diff.diff, test.test, simulate.simulate, lsp.lsp, compile.schema),
):
    app.command()(command)
app.add_typer(derive.derive, name="derive")


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"methodc {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Check, compile and run quantitative GC/MS methods."""


def _prepare_process() -> None:
    """Makes the savings that are safe only where the process is this command's own."""
    # Else pydantic reads the metadata of every installed package, to look for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    if sys.argv[1:2] == ["check"]:
        gc.disable()  # it is soon over, and keeps nearly all that it makes


def main(arguments: list[str] | None = None) -> None:
    """Runs the command line, and turns a failure into a message and an exit code."""
    if arguments is None:
        _prepare_process()
    prepare_streams()
    atexit.register(gc.freeze)  # else Python sweeps every object once more on its way out
    try:
        with one_blas_thread():  # as in the workers, so that sums are taken in the same order
            app(arguments, prog_name="methodc")
    except KeyboardInterrupt:
        sys.exit(130)
    except MethodcError as error:
        complain(str(error) if str(error).startswith(("error[", "warning[")) else f"error: {error}")
        sys.exit(2)
    except Exception as error:
        if os.environ.get("METHODC_DEBUG"):
            raise
        complain(f"error: methodc failed ({error!r}).")
        complain(
            "This is a fault in methodc. Set METHODC_DEBUG=1 for details, and please report it."
        )
        sys.exit(2)
