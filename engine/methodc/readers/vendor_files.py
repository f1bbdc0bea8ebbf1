"""What the readers of vendors' run folders share: finding files in any letter case, and dates."""

from datetime import datetime
from pathlib import Path

from methodc.errors import InputError

MAX_FILE_BYTES = 2 * 1024**3
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def entries(folder: Path) -> dict[str, Path]:
    """A folder's contents by lower-case name; empty if it is no folder or cannot be listed."""
    try:
        return {entry.name.lower(): entry for entry in sorted(folder.iterdir())}
    except OSError:
        return {}


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError(path, "the file is missing")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(path, "the file is larger than 2 GB, the most that can be read")
        return path.read_bytes()
    except OSError as error:
        raise InputError(path, f"the file cannot be read ({error.strerror})") from None


def wall_clock(
    year: str, month: str, day: int, hour: int, minute: int, second: int
) -> datetime | None:
    """Makes a date and time whose month is an English abbreviation, or None if it is invalid.

    The computer's language plays no part.
    """
    century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
    try:
        number = _MONTHS.index(month.lower()) + 1
        return datetime(century + int(year), number, day, hour, minute, second)
    except ValueError:
        return None


def read_text(path: Path) -> str:
    """Reads text as instrument software writes it: UTF-16 with a mark, UTF-8 or Windows-1252."""
    data = read_bytes(path)
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def required(folder: Path, name: str) -> Path:
    found = entries(folder).get(name.lower())
    if found is None:
        raise InputError(folder, f"{name} is missing; copy the whole run folder again")
    return found
