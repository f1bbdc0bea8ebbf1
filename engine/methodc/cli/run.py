"""`methodc run`."""

from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import MethodName, load_plan
from methodc.cli.terminal import say


def run(
    method: MethodName,
    inputs: Annotated[list[Path], typer.Argument(help="Sequence tables, runs or folders of runs.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")],
    jobs: Annotated[int, typer.Option("--jobs", "-j", min=1, help="Runs to measure at once.")] = 1,
) -> None:
    """Run a method on a batch, and write its results and report."""
    from methodc.batch.inputs import gather_inputs
    from methodc.batch.pipeline import run_batch
    from methodc.cli.summary import summary
    from methodc.report.folder import check_destination, write_folder

    plan, sources = load_plan(method)
    gathered = gather_inputs(plan.method, inputs)
    runs = [injection.path for injection in gathered.injections if injection.path]
    check_destination(output, [*sources, *(path for path in inputs if path.is_file()), *runs])
    batch = run_batch(plan, gathered, jobs)
    write_folder(batch, output)
    say(summary(batch, output))
    raise typer.Exit(int(batch.has_failed))
