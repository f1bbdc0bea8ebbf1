"""Arguments that name a file."""

from os import PathLike
from pathlib import Path

from methodc.api.errors import ArgumentError

PathName = str | PathLike[str]


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | PathLike) or value == "":
        raise ArgumentError(f"{name} must be a path, not {value!r:.60}")
    if any(character < " " for character in str(value)):
        raise ArgumentError(
            f"{name} has a control character: {value!r:.80}."
            " Write a Windows path with / or as r'C:\\...'"
        )
    return Path(value)
