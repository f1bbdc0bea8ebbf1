"""Reads a file that a method names, and which the person who runs it did not choose."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from methodc.errors import InputError
from methodc.textfiles import read_text

_IS_ALLOWED: ContextVar[Callable[[Path], bool] | None] = ContextVar("is_allowed", default=None)


@contextmanager
def only_reading(is_allowed: Callable[[Path], bool]) -> Iterator[None]:
    """Refuses, inside this block, every other file that a method names."""
    token = _IS_ALLOWED.set(is_allowed)
    try:
        yield
    finally:
        _IS_ALLOWED.reset(token)


def is_remote(written: str) -> bool:
    """Says whether a path is written as a network or device path of Windows.

    Windows would call that server, and give it the user's name, just to look for the file.
    """
    return written.replace("\\", "/").startswith(("//", "/??/"))


def read_named(path: Path, limit: int) -> str:
    if (is_allowed := _IS_ALLOWED.get()) and not is_allowed(path):
        raise InputError(path, "it is outside the folders that were chosen for this review")
    with suppress(OSError):  # reading says what is wrong
        # Opening a pipe or a device could wait for ever.
        if path.exists() and not path.is_file() and not path.is_dir():
            raise InputError(path, "this is a device or a pipe, and a file is needed")
    return read_text(path, limit)
