"""`methodc demo`."""

from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import load_plan
from methodc.cli.run import run
from methodc.cli.terminal import say
from methodc.errors import InputError, MethodcError
from methodc.resources import bundled_methods
from methodc.wording import listing

DEFAULT_DEMO = "pah_mfpph"
RECIPE = "demo.toml"


def demo(
    name: Annotated[str, typer.Argument(help="A bundled method's name.")] = DEFAULT_DEMO,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The folder for the data and results.")
    ] = Path("methodc-demo"),
) -> None:
    """Simulate a batch for a bundled method, and run it."""
    from methodc.simulate.batch import SEQUENCE, TRUTH, batch_files
    from methodc.simulate.folder import write_batch

    method, data = _method_of(name), output / "data"
    _check_output(output, data)
    # A folder's methods share one batch, so that amending a window does not move the truth.
    plan, _ = load_plan(method.with_stem(method.parent.name))
    write_batch(batch_files(plan.method, method.with_name(RECIPE)), data)
    say(f"This batch is simulated. Its runs are in {data}, with the true values in {TRUTH}.")
    run(str(method), [data / SEQUENCE], output)


def _method_of(name: str) -> Path:
    demos = {
        key: path for key, path in bundled_methods().items() if path.with_name(RECIPE).exists()
    }
    if name.lower() not in demos:
        choices = listing((f"`{key}`" for key in demos), "or", most=len(demos))
        raise MethodcError(f"there is no demo called `{name}`; use {choices}")
    return demos[name.lower()]


def _check_output(output: Path, data: Path) -> None:
    """Refuses an output folder that holds results other than a demo's.

    `run` may replace any earlier results. A demo must not replace those of a real batch.
    """
    from methodc.report.folder import check_destination
    from methodc.simulate.folder import simulated_files

    check_destination(output, [])
    results = output / "results.json"
    if results.exists():
        recorded = results.read_text("utf-8", "replace")
        if not any(f'"{digest}"' in recorded for digest in simulated_files(data).values()):
            raise InputError(
                output, "it holds results that are not a demo's; choose another folder"
            )
