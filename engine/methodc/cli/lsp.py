"""`methodc lsp`."""

from typing import Annotated

import typer


def lsp(
    stdio: Annotated[
        bool, typer.Option("--stdio", help="Changes nothing; some editors always pass it.")
    ] = False,
) -> None:
    """Serve an editor with messages, completion and formatting, over standard input and output."""
    from methodc.lsp.server import server

    server.start_io()
