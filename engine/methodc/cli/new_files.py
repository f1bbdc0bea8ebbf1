"""Writes the file that a command starts for a chemist to finish, and never over another."""

from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.terminal import complain, say
from methodc.errors import InputError
from methodc.wording import counted

NewFile = Annotated[
    Path | None, typer.Option("--output", "-o", help="The file to write; it must not exist.")
]


def refuse_existing(output: Path | None) -> None:
    if output and output.exists():
        raise InputError(output, "this exists already; choose another name")


def write_new(text: str, output: Path | None) -> None:
    """Writes the text to a new file, or prints it if there is none."""
    if output is None:
        say(text.rstrip("\n"))
        return
    # Without the mark, Excel reads a CSV file in the local code page.
    is_marked = output.suffix.lower() == ".csv" and not text.isascii()
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        with output.open("x", encoding="utf-8-sig" if is_marked else "utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(output, f"it cannot be written ({error.strerror})") from None
    say(f"Wrote {output}.")
    if left := text.count("TODO"):
        complain(f"Search it for TODO: it has {counted(left, 'thing')} left to do.")
