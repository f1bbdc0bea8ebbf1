"""`methodc fmt`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.terminal import complain, say
from methodc.errors import InputError, MethodcError
from methodc.wording import counted


def fmt(
    files: Annotated[list[Path], typer.Argument(help=".meth files, or folders of them.")],
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing, and fail if a file would change.")
    ] = False,
    diff: Annotated[
        bool, typer.Option("--diff", help="Write nothing, and show what would change.")
    ] = False,
) -> None:
    """Tidy the layout of methods. Their meaning and their hash stay the same."""
    from methodc.language.formatter import Unparsable

    status = unchanged = 0
    for path in dict.fromkeys(path for given in files for path in _methods_in(given)):
        try:
            if not _format_file(path, write=not (check or diff), show=diff):
                unchanged += 1
            elif check:
                status = max(status, 1)
        except Unparsable as error:
            complain(f"{error}\n\n{path} was left alone: mend its syntax first.")
            status = max(status, 1)
        except MethodcError as error:
            complain(f"error: {error}")
            status = 2
    if unchanged and not diff:
        say(f"{counted(unchanged, 'file')} already formatted")
    raise typer.Exit(status)


def _methods_in(given: Path) -> list[Path]:
    found = [
        path
        for path in (sorted(given.rglob("*")) if given.is_dir() else [])
        if path.suffix.lower() == ".meth"
        and path.is_file()
        and not any(part.startswith(".") for part in path.relative_to(given).parts)
    ]
    return found or [given]


def _format_file(path: Path, write: bool, show: bool) -> bool:
    """Formats a file, or shows or reports the change, and says whether its layout differed."""
    from difflib import unified_diff

    from methodc.language.formatter import format_text
    from methodc.language.formatter.encoding import encode_like
    from methodc.language.loader import LARGEST_METHOD
    from methodc.textfiles import decode, read_bytes

    if path.is_dir():
        raise InputError(path, "this folder has no .meth files")
    data = read_bytes(path, LARGEST_METHOD)
    text = decode(data, path)
    name = path.as_posix()
    formatted = format_text(text, name)
    if formatted == text:
        return False
    if write:
        _replace(path.resolve(), encode_like(data, text, formatted))
        say(f"formatted {path}")
    elif show:
        say(
            "\n".join(
                unified_diff(text.split("\n"), formatted.split("\n"), name, name, lineterm="")
            )
        )
    else:
        say(f"would format {path}")
    return True


def _replace(path: Path, data: bytes) -> None:
    from methodc.report.folder import write_files

    mode = path.stat().st_mode
    write_files({path: data})
    with suppress(OSError):  # some network drives have no permissions to set
        path.chmod(mode)
