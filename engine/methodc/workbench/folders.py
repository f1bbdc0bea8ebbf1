"""The folders that the user chose. Nothing that the page names is used outside them."""

import os
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from methodc.readers.registry import is_run
from methodc.resources import data_folder


class ChosenFolders:
    def __init__(self) -> None:
        self.folders: list[Path] = []
        self._files: set[Path] = set()  # those that a chosen method uses, wherever they are

    def choose(self, *paths: Path | None) -> None:
        """Adds each folder, and the folder that each file or run is in."""
        for path in filter(None, paths):
            is_inside = path.is_file() or is_run(path)
            folder = path.resolve().parent if is_inside else path.resolve()
            if folder not in self.folders and not is_bundled(path):
                self.folders.append(folder)

    def allow(self, files: Iterable[Path]) -> None:
        self._files.update(path.resolve() for path in files)

    def holds(self, path: Path) -> bool:
        """Whether a path is under a chosen folder, once every link in it is followed."""
        return any(path.resolve().is_relative_to(folder) for folder in self.folders)

    def may_read(self, path: Path) -> bool:
        return self.holds(path) or is_bundled(path) or path.resolve() in self._files

    def may_write(self, path: Path) -> bool:
        nearest = next(each for each in path.resolve().parents if each.exists())
        is_open = is_writable(nearest) and (not path.exists() or is_writable(path))
        return is_open and self.holds(path) and not is_bundled(path)

    def files_ending(self, ending: str) -> list[Path]:
        """Lists such files directly in the chosen folders."""
        found: list[Path] = []
        for folder in self.folders:
            with suppress(OSError):
                found += sorted(p for p in folder.iterdir() if p.suffix.lower() == ending)
        return [p for p in found if p.is_file() and p.name[0] not in ".~" and self.holds(p)]


def is_bundled(path: Path) -> bool:
    homes = data_folder("methods"), data_folder("stdlib")
    return any(path.resolve().is_relative_to(home.resolve()) for home in homes)


def is_writable(path: Path) -> bool:
    """An administrator may write anywhere, but should not where it is marked read-only."""
    if os.name != "nt" or path.is_file():
        return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)
    # On Windows that mark means nothing on a folder, and only a trial shows a share's rights.
    trial = path / f".methodc-{os.getpid()}-{threading.get_ident()}.partial"
    with suppress(OSError):
        trial.touch()
        trial.unlink()
        return True
    return False
