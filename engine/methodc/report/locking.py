"""One writer at a time in an output folder. The system frees the lock of a killed process."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from methodc.errors import InputError

LOCK = ".methodc-lock"
PATIENCE_S = 60.0


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Holds a folder's lock for the block. Waits for another writer, up to `PATIENCE_S`."""
    path, deadline = folder / LOCK, time.monotonic() + PATIENCE_S
    while (descriptor := _acquire(path)) is None:
        if time.monotonic() > deadline:
            raise InputError(folder, "another methodc is writing here; try again when it is done")
        time.sleep(0.05)
    try:
        yield
    finally:
        # Windows cannot remove an open file. Elsewhere it must go while it is still locked.
        if sys.platform == "win32":
            os.close(descriptor)
        with suppress(OSError):
            path.unlink()
        if sys.platform != "win32":
            os.close(descriptor)


def _acquire(path: Path) -> int | None:
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
    with suppress(FileNotFoundError):  # its last holder has just removed it
        if _try_lock(descriptor) and os.path.samestat(os.fstat(descriptor), path.stat()):
            return descriptor
    os.close(descriptor)
    return None


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error is a drive that has no locks, and must still be usable.
        return error.errno not in (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
    return True
