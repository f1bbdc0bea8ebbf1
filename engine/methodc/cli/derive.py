"""`methodc derive`."""

from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.new_files import NewFile, refuse_existing, write_new

Amendable = Annotated[str, typer.Argument(help="A .meth file, or a bundled method's name.")]

derive = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Fit a method's patterns or response model to your own instrument.",
)


@derive.command()
def patterns(
    method: Amendable,
    source: Annotated[
        Path, typer.Argument(help="A run of a reference oil or a standard, or an .msp library.")
    ],
    output: NewFile = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Drop the method's patterns where new ones are found.")
    ] = False,
) -> None:
    """Write a variant with your own patterns and windows for the homologs."""
    from methodc.batch.methods import load_method, locate_method
    from methodc.techniques.homologs.derive.variant import variant_with_patterns

    refuse_existing(output)
    path = locate_method(method)
    compiled = load_method(path).plan_or_raise().method
    write_new(variant_with_patterns(compiled, path, source, output, replace), output)


@derive.command()
def response(
    method: Amendable,
    results: Annotated[
        Path, typer.Argument(help="The output folder, or results.json, of a calibrated batch.")
    ],
    output: NewFile = None,
) -> None:
    """Write a variant with the response model fitted to your own calibrated compounds."""
    from methodc.batch.methods import load_method, locate_method
    from methodc.results.file import read_results
    from methodc.techniques.response.derive import variant_with_fit

    refuse_existing(output)
    path = locate_method(method)
    compiled = load_method(path).plan_or_raise().method
    write_new(variant_with_fit(compiled, path, read_results(results), results, output), output)
