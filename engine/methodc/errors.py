"""Failures that a user can mend. The command line prints them without a traceback."""

from collections.abc import Sequence
from os import PathLike


class MethodcError(Exception):
    """A refusal, worded for a chemist."""


class InputError(MethodcError):
    """A file cannot be used. Names the file, the place in it if known, and the cause."""

    def __init__(self, file: str | PathLike[str], cause: str, place: str = "") -> None:
        super().__init__(file, cause, place)  # all three, so that it survives a process pool
        self.file = str(file)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        where = f"{self.file}, {self.place}" if self.place else self.file
        return f"{where}: {self.cause}"


def raise_all(errors: Sequence[InputError], most: int = 20) -> None:
    """Raises the errors, if any, as one, so that a table is mended in one go and not row by row."""
    if len(errors) == 1:
        raise errors[0]
    if errors:
        more = [f"... and {len(errors) - most} more"] * (len(errors) > most)
        raise MethodcError("\n".join([*map(str, errors[:most]), *more]))
