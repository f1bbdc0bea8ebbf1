"""`methodc run`."""

from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import MethodName, load_plan
from methodc.cli.progress import progress
from methodc.cli.terminal import say


def run(
    method: MethodName,
    inputs: Annotated[
        list[Path], typer.Argument(help="Sequences, runs, folders of runs, peak tables or edits.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")],
    jobs: Annotated[int, typer.Option("--jobs", "-j", min=1, help="Runs to measure at once.")] = 1,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook to read.")] = None,
    calibration: Annotated[
        Path | None, typer.Option(help="An earlier output folder, whose calibration is used.")
    ] = None,
    template: Annotated[Path | None, typer.Option(help="Your own template for the report.")] = None,
) -> None:
    """Run a method on a batch, and write its results and report."""
    from methodc.batch.inputs import gather_inputs
    from methodc.batch.pipeline import run_batch
    from methodc.cli.summary import summary
    from methodc.report.folder import check_destination, write_folder
    from methodc.report.lab_template import check_template

    plan, sources = load_plan(method)
    gathered = gather_inputs(plan, inputs, sheet, calibration)
    check_destination(output, [*sources, *gathered.paths, *filter(None, [template])])
    if template:
        check_template(template)
    with progress() as show:
        batch = run_batch(plan, gathered, jobs, show)
        write_folder(batch, output, template)
    say(summary(batch, output))
    raise typer.Exit(int(batch.has_failed))
