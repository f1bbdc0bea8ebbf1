"""Finds a run that a table names, wherever the table was written."""

from pathlib import Path, PureWindowsPath


def find_beside(folder: Path, written: str) -> Path:
    """With either slash and in any letter case. If it is not there, the path as written."""
    if written.replace("\\", "/").startswith("//"):
        return Path(written)
    plain = folder / written.replace("\\", "/")
    if PureWindowsPath(written).drive or _exists(plain):
        return plain if _exists(plain) else Path(written)
    found = Path(plain.anchor)
    for part in plain.parts[bool(plain.anchor) :]:
        found = _in_any_case(found, part)
    return found if _exists(found) else plain


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):
        return False


def _in_any_case(folder: Path, name: str) -> Path:
    if _exists(folder / name):
        return folder / name
    try:
        matches = [path for path in folder.iterdir() if path.name.casefold() == name.casefold()]
    except (OSError, ValueError):
        matches = []
    return matches[0] if len(matches) == 1 else folder / name
