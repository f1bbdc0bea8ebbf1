"""`methodc report`."""

from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import load_plan, load_results
from methodc.cli.terminal import say
from methodc.errors import InputError, MethodcError


def report(
    source: Annotated[str, typer.Argument(help="results.json or its folder, or a method.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The .html or .xlsx file to write.")
    ] = None,
    template: Annotated[Path | None, typer.Option(help="Your own Jinja template.")] = None,
) -> None:
    """Write a batch's report or workbook again, or a method as a procedure document."""
    from methodc.report.folder import check_document, page, report_page, write_files

    if output and (output.is_dir() or output.suffix.lower() not in (".html", ".htm", ".xlsx")):
        raise InputError(output, "-o needs the name of an .html or .xlsx file")
    is_workbook = output is not None and output.suffix.lower() == ".xlsx"
    if template and is_workbook:
        raise MethodcError("--template makes a page; name an .html file with -o")
    if _is_batch(source):
        from methodc.report.workbook import render_workbook

        batch, path = load_results(Path(source))
        output = output or path.with_name("report.html")
        check_document(output, [path, *filter(None, [template])])
        content = render_workbook(batch) if is_workbook else report_page(batch, template)
    else:
        from methodc.report.procedure import render_procedure

        plan, sources = load_plan(source)
        if template or is_workbook:
            raise InputError(source, "this is a method; templates and workbooks are for results")
        output = output or Path(f"{Path(source).stem}.html")
        check_document(output, sources)
        content = page(render_procedure(plan))
    write_files({output: content})
    say(f"Wrote {output}")


def _is_batch(source: str) -> bool:
    from methodc.resources import bundled_methods
    from methodc.results.file import is_results

    path = Path(source)
    if path.is_dir():
        return (path / "results.json").exists() or source.lower() not in bundled_methods()
    return path.name.lower() == "results.json" or is_results(path)
