"""`methodc run`."""

import os
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import Jobs, MethodName, load_plan
from methodc.cli.progress import progress
from methodc.cli.terminal import say
from methodc.errors import MethodcError
from methodc.wording import counted


def run(
    method: MethodName,
    inputs: Annotated[
        list[Path], typer.Argument(help="Sequences, runs, folders of either, peak tables or edits.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")],
    jobs: Jobs = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook to read.")] = None,
    calibration: Annotated[
        Path | None, typer.Option(help="An earlier output folder, whose calibration is used.")
    ] = None,
    template: Annotated[Path | None, typer.Option(help="Your own template for the report.")] = None,
    one_batch: Annotated[
        bool, typer.Option("--one-batch", help="Join several sequences into one batch.")
    ] = False,
    no_cache: Annotated[
        bool, typer.Option("--no-cache", help="Measure every run, and keep nothing for reuse.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Measure on this Dask cluster.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 unless the batch has passed.")
    ] = False,
) -> None:
    """Run a method on a batch, or on many, and write the results and reports."""
    from methodc.batch.head_start import head_start

    if jobs and scheduler is not None:
        raise MethodcError("--jobs is for this computer; leave it out with --scheduler")
    # An earlier job's folder may hold every measurement, and then no worker is needed.
    is_measured_here = scheduler is None and (no_cache or not os.path.lexists(output))
    with ExitStack() as stack:
        workers = stack.enter_context(closing(head_start(inputs if is_measured_here else (), jobs)))
        from methodc.batch.archives import find_batches
        from methodc.batch.inputs import Inputs, gather_inputs
        from methodc.batch.job import Job, executor_for
        from methodc.cli.summary import summary
        from methodc.report.lab_template import check_template

        def gather(*paths: Path) -> Inputs:
            return gather_inputs(plan, paths, sheet, calibration)

        plan, sources = load_plan(method)
        found = find_batches(plan.method, inputs, sheet, one_batch)
        if template:
            check_template(template)
            sources += (template,)
        executor = stack.enter_context(closing(executor_for(plan.method, jobs, scheduler, workers)))
        job = Job(plan, executor, sources, template, not no_cache)
        if found.batches:
            from methodc.cli.archive import run_archive

            raise typer.Exit(int(run_archive(job, found, gather, output, strict)))
        with progress() as show:
            batch, reused = job.run(gather(*found.paths), output, show)
    if reused:
        say(f"Reused the measurements of {counted(reused, 'unchanged run')}.")
    say(summary(batch, output))
    raise typer.Exit(int(batch.verdict != "passed" if strict else batch.has_failed))
