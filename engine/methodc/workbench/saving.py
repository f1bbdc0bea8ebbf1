"""A lab's own text files, replaced whole, and only if they are still as they were read."""

import os
import shutil
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from methodc.errors import InputError
from methodc.language.formatter.encoding import encode_like, with_line_ends_of
from methodc.report.folder import check_not_held, worded
from methodc.report.locking import locked
from methodc.report.replacing import write_durably
from methodc.tables.rows import LARGEST_TABLE
from methodc.textfiles import decode, read_bytes


@dataclass(frozen=True)
class TextFile:
    path: Path
    data: bytes | None  # None if there was no such file

    @classmethod
    def read(cls, path: Path) -> "TextFile":
        return cls(path, read_bytes(path, LARGEST_TABLE) if os.path.lexists(path) else None)

    @property
    def text(self) -> str:
        return decode(self.data or b"", self.path)

    def encoded(self, text: str) -> bytes:
        """Encodes a new text as the old one was, or else as UTF-8."""
        old, is_table = self.data or b"", self.path.suffix.lower() != ".meth"
        # Excel takes a table with no byte-order mark to be in its own code page.
        needs_mark = is_table and old.isascii() and b"\0" not in old and not text.isascii()
        if old and not needs_mark:
            with suppress(ValueError):  # its encoding lacks one of the new letters
                return encode_like(old, self.text, text)
        lines = with_line_ends_of(old.decode("latin-1").replace("\0", ""), text)
        return lines.encode("utf-8-sig" if is_table and not text.isascii() else "utf-8", "replace")


def save(changes: Sequence[tuple[TextFile, bytes]]) -> None:
    """Replaces files with their new contents, which are on the disk when this returns.

    If any was changed meanwhile or is open in a spreadsheet, none is touched.
    """
    paths = [file.path.resolve() for file, _ in changes]
    partial = [path.with_name(f".{path.name}.{os.getpid()}.partial") for path in paths]
    with ExitStack() as stack:
        for folder in sorted({path.parent for path in paths}):
            with worded(folder):
                folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(locked(folder))
        for (file, content), path, new in zip(changes, paths, partial, strict=True):
            stack.callback(_remove, new)
            with worded(file.path):
                _remove(new)
                write_durably(new, content)
                with suppress(OSError):
                    shutil.copymode(path, new)
        for file, _ in changes:
            _check_untouched(file)
        for path, new in zip(paths, partial, strict=True):
            with worded(path):
                new.replace(path)
            _sync(path.parent)


def _check_untouched(file: TextFile) -> None:
    path = file.path
    if file.data is not None and path.exists():
        with worded(path):
            check_not_held(path)
    # On a shared drive, only this file shows that someone else has it open.
    for owner in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(owner).exists():
            cause = "it is open in Excel or another spreadsheet; close it, and try again"
            raise InputError(path, f"{cause}. If it is not open anywhere, delete {owner} beside it")
    if TextFile.read(path) != file:
        raise InputError(path, "it was changed meanwhile, so nothing was saved; look again")


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _sync(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder, and need not
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
