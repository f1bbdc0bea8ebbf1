"""`methodc compile` and `methodc schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import MethodName, load_plan
from methodc.cli.terminal import say
from methodc.errors import InputError


def compile(
    method: MethodName,
    output: Annotated[Path, typer.Option("--output", "-o", help="The plan file to write.")],
) -> None:
    """Write a method as one self-contained, validated plan."""
    from methodc.plan.file import plan_to_json
    from methodc.report.folder import write_files

    plan, sources = load_plan(method)
    if output.suffix.lower() == ".meth" or output.resolve() in {s.resolve() for s in sources}:
        raise InputError(output, "the plan would overwrite a method; name a .json file")
    if output.is_dir():
        raise InputError(output, "this is a folder; name a .json file")
    write_files({output: plan_to_json(plan).encode("utf-8")})
    say(f"Wrote {output}\nHash  {plan.hash}")


def schema() -> None:
    """Print the JSON Schema of a compiled plan."""
    from methodc.plan.file import plan_schema

    say(json.dumps(plan_schema(), indent=2))
