"""`methodc explain`."""

from typing import Annotated

import typer

from methodc.cli.terminal import say


def explain(
    what: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CODE]...", help="A message's code. With none, lists them all."),
    ] = None,
) -> None:
    """Say why a message of `check` matters, with an example."""
    from methodc.checks.explanation import codes, explanation

    if not what:
        width = max(map(len, codes()))
        say("\n".join(f"{code:{width}}  {explanation(code).title}" for code in codes()))
        return
    say("\n\n\n".join(explanation(_code(word)).as_text() for word in what))


def _code(word: str) -> str:
    """Also from `error[reversed-range]:`, as pasted from a message."""
    return word.lower().rpartition("[")[2].strip("]: ").replace("_", "-")
