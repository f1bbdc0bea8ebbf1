"""`methodc diff`."""

import json
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import Jobs, MethodName
from methodc.cli.terminal import say


class DiffFormat(StrEnum):
    text = "text"
    json = "json"


def diff(
    old: MethodName,
    new: MethodName,
    inputs: Annotated[
        list[Path] | None, typer.Argument(help="A batch to run with both, as for `run`.")
    ] = None,
    format: Annotated[
        DiffFormat, typer.Option(case_sensitive=False, help="How to print.")
    ] = DiffFormat.text,
    exit_code: Annotated[
        bool, typer.Option("--exit-code", help="Exit with 1 if they differ.")
    ] = False,
    jobs: Jobs = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook to read.")] = None,
) -> None:
    """Say what changed in a method's meaning, and in a batch's results."""
    from methodc.authoring.method_changes import method_changes
    from methodc.batch.methods import load_method

    plans = [load_method(name).plan_or_raise() for name in (old, new)]
    changes = method_changes(plans[0].method, plans[1].method)
    lines = [change.text for change in changes] or ["No change in meaning."]
    document: dict[str, object] = {
        "old_hash": plans[0].hash,
        "new_hash": plans[1].hash,
        "changes": [asdict(change) for change in changes],
        "batch": None,
    }
    if inputs:
        from methodc.authoring.batch_changes import batch_changes, batch_lines
        from methodc.batch.archives import expand_wildcards
        from methodc.batch.inputs import gather_inputs
        from methodc.batch.pipeline import run_batch

        gathered = [gather_inputs(plan, expand_wildcards(inputs), sheet, None) for plan in plans]
        before, after = (run_batch(*pair, jobs) for pair in zip(plans, gathered, strict=True))
        effects = batch_changes(before, after)
        lines += ["", *batch_lines(effects)]
        document["batch"] = asdict(effects)
    say(json.dumps(document, indent=2) if format == DiffFormat.json else "\n".join(lines))
    raise typer.Exit(int(exit_code and bool(changes)))
