"""Replaces a set of files as one, so that old and new are never seen side by side.

Where the system can exchange two folders in one step, and the folder holds nothing else, that is
done. Otherwise all old files are moved aside before any new one is moved in. Where the files lie is
then the journal: the change counts once the last name is in place, and until then `recover` undoes
it. The caller holds the folder's lock.
"""

import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from methodc.errors import InputError
from methodc.report.locking import LOCK
from methodc.results.file import PREVIOUS

CACHE = ".methodc-cache"  # stays with the folder, whichever files it holds
_NEW = ".methodc-new"
_CURRENT_FOLDER, _EXCHANGE = -100, 2  # AT_FDCWD and RENAME_EXCHANGE of Linux


def write_durably(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def replace_together(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Replaces these files in a folder as one change, which is undone if it is not finished."""
    names, new = list(contents), folder / _NEW
    try:
        new.mkdir()
        for name, content in contents.items():
            write_durably(new / name, content)
        if not _swapped(folder, names):
            (folder / PREVIOUS).mkdir()
            for name in reversed(names):
                if (folder / name).exists():
                    (folder / name).rename(folder / PREVIOUS / name)
            for name in names:
                (new / name).rename(folder / name)
    finally:
        with suppress(OSError):  # the next command tries again
            recover(folder, names)


def is_interrupted(folder: Path) -> bool:
    return (folder / _NEW).exists() or (folder / PREVIOUS).exists()


def recover(folder: Path, names: Sequence[str]) -> None:
    """Undoes an unfinished change and tidies up. It can itself be interrupted at any point."""
    new, previous = folder / _NEW, folder / PREVIOUS
    for path in (new, previous):
        if path.is_symlink():
            raise InputError(path, "methodc did not make this link; remove it")
    if previous.exists() and (new / names[-1]).exists():
        for name in names:
            if not (new / name).exists() and (folder / name).exists():
                (folder / name).rename(new / name)
        for name in names:
            if (previous / name).exists():
                if (folder / name).exists():
                    cause = f"it is in the way of the earlier results in {PREVIOUS}; move it"
                    raise InputError(folder / name, cause)
                (previous / name).rename(folder / name)
    _remove(previous, names)
    _remove(new, names)
    with suppress(OSError):
        _reclaim_cache(folder)
        _remove(_twin(folder), [*names, LOCK])


def _reclaim_cache(folder: Path) -> None:
    """Moves the cache back from the twin, where a kill between the two exchanges leaves it.

    If the folder has a cache again, the stray one is deleted.
    """
    stray = _twin(folder) / CACHE
    if stray.is_dir() and not stray.is_symlink() and not stray.parent.is_symlink():
        if os.path.lexists(folder / CACHE):
            shutil.rmtree(stray)
        else:
            stray.rename(folder / CACHE)


def _remove(folder: Path, names: Sequence[str]) -> None:
    """Removes a folder, deleting its files by name so that nothing of anyone else's can be lost."""
    if folder.is_dir() and not folder.is_symlink():
        for name in (*names, ".DS_Store", "Thumbs.db"):
            (folder / name).unlink(missing_ok=True)
        folder.rmdir()


def _twin(folder: Path) -> Path:
    return folder.parent / f".{folder.name}.methodc-swap"


def _swapped(folder: Path, names: Sequence[str]) -> bool:
    new, twin = folder / _NEW, _twin(folder)
    ours = {*names, LOCK, CACHE, _NEW}
    if sys.platform != "linux" or {p.name for p in folder.iterdir()} - ours:
        return False
    try:
        shutil.copystat(folder, new)
        new.rename(twin)
    except OSError:
        return False
    try:
        os.link(folder / LOCK, twin / LOCK)
        _exchange(folder, twin)
    except OSError:
        (twin / LOCK).unlink(missing_ok=True)
        twin.rename(new)
        return False
    # The change is made. The folder itself goes back too, since a shell may be standing in it.
    with suppress(OSError):
        for name in names:
            (twin / name).unlink(missing_ok=True)
            os.link(folder / name, twin / name)
        _exchange(folder, twin)
    return True


def _exchange(a: Path, b: Path) -> None:
    import ctypes

    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    if not rename or rename(_CURRENT_FOLDER, bytes(a), _CURRENT_FOLDER, bytes(b), _EXCHANGE):
        raise OSError("this system cannot exchange folders")
