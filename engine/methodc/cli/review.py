"""`methodc review`."""

from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import Jobs
from methodc.cli.terminal import complain, say


def review(
    sources: Annotated[
        list[str] | None,
        typer.Argument(help="A method and its inputs, an output folder, runs, or nothing."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The folder for the results.")
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The port. Default: any that is free.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    jobs: Jobs = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook to read.")] = None,
    calibration: Annotated[
        Path | None, typer.Option(help="An earlier output folder, whose calibration is used.")
    ] = None,
    template: Annotated[Path | None, typer.Option(help="Your own template for the report.")] = None,
) -> None:
    """See the data, fix peaks and sign off, in your browser."""
    import threading
    import webbrowser
    from contextlib import closing

    from methodc.workbench.bench import Workbench
    from methodc.workbench.opening import RunOptions, open_sources
    from methodc.workbench.server import WorkbenchServer

    bench = Workbench(jobs)
    with closing(WorkbenchServer(bench, port)) as server:
        open_sources(bench, sources or [], output, RunOptions(sheet, calibration, template))
        say(server.address)
        say("The workbench is at this address. Keep this window open; Ctrl-C ends it.")
        if not no_browser:  # a text browser would hold this thread
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.run()
    if problem := bench.close():
        complain(f"Your edits are saved, but the results are not up to date: {problem}")
        raise typer.Exit(1)
