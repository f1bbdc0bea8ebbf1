"""Reads a file that a method names, and which the person who runs it did not choose."""

from contextlib import suppress
from pathlib import Path

from methodc.errors import InputError
from methodc.textfiles import read_text


def is_remote(written: str) -> bool:
    """Says whether a path is written as a network or device path of Windows.

    Windows would call that server, and give it the user's name, just to look for the file.
    """
    return written.replace("\\", "/").startswith(("//", "/??/"))


def read_named(path: Path, limit: int) -> str:
    with suppress(OSError):  # reading says what is wrong
        # Opening a pipe or a device could wait for ever.
        if path.exists() and not path.is_file() and not path.is_dir():
            raise InputError(path, "this is a device or a pipe, and a file is needed")
    return read_text(path, limit)
