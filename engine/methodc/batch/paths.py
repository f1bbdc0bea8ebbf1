"""Finds a run that a table names, wherever the table was written."""

from pathlib import Path, PureWindowsPath

from methodc.textfiles import name_key

_DEEPEST = 40  # folders of a path that are tried beside the table


def find_beside(folder: Path, written: str) -> Path:
    """Finds the file that a table names, with either slash and in any letter case.

    If it is not there, this gives the path as written.

    A full path from another computer is looked for under `folder`, by its longest end that fits.
    """
    windows, plain = PureWindowsPath(written), folder / written.replace("\\", "/")
    if _exists(plain):
        return plain
    if not windows.anchor:
        return _below(folder, windows.parts) or plain
    parts = windows.parts[1:][-_DEEPEST:]
    ends = (_below(folder, parts[start:]) for start in range(len(parts)))
    in_place = None if windows.drive else _below(Path(plain.anchor), windows.parts[1:])
    return in_place or next(filter(None, ends), Path(written))


def was_moved(written: str, found: Path) -> bool:
    """Whether a full path led nowhere, and a run beside the table stands in for it."""
    windows = PureWindowsPath(written)
    same = name_key(str(windows)) == name_key(str(PureWindowsPath(found)))
    return bool(windows.anchor) and not same and not _exists(Path(written))


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):
        return False


def _below(folder: Path, parts: tuple[str, ...]) -> Path | None:
    for name in parts:
        if _exists(folder / name):
            folder /= name
            continue
        try:
            matches = [path for path in folder.iterdir() if name_key(path.name) == name_key(name)]
        except (OSError, ValueError):
            return None
        if len(matches) != 1:
            return None
        folder = matches[0]
    return folder
