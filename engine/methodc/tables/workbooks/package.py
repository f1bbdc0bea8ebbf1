"""The ZIP file that holds a workbook's parts, and the choice of its sheets."""

import io
import struct
import zipfile
import zlib
from collections.abc import Collection

from methodc.readers.xml_formats.document import Unreadable
from methodc.textfiles import name_key
from methodc.wording import suggest

LARGEST_UNPACKED = 256 * 2**20
UNPACKED_ALLOWANCE = 8 * 2**20
LARGEST_RATIO = 100
MOST_SHEETS = 1000

DAMAGED = "this workbook cannot be read: it is damaged or cut short; save or copy it again"
_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, struct.error),
    *(EOFError, OSError, OverflowError, RuntimeError, ValueError),
)


class Package:
    def __init__(self, data: bytes) -> None:
        try:
            self._file = zipfile.ZipFile(io.BytesIO(data))
        except _FAULTS:
            raise Unreadable(DAMAGED) from None
        self._parts = {_key(part.filename): part for part in self._file.infolist()}
        self._room = min(LARGEST_UNPACKED, UNPACKED_ALLOWANCE + LARGEST_RATIO * len(data))
        self._check(sum(part.file_size for part in self._file.infolist()))

    def _check(self, size: int) -> None:
        if size > self._room:
            raise Unreadable("this workbook unpacks past the limit, far more than a real one would")

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def read(self, name: str) -> bytes:
        part = self._parts.get(_key(name))
        if part is None or part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unreadable(DAMAGED)
        self._check(part.file_size)  # many sheets may name the same part
        self._room -= part.file_size
        try:
            with self._file.open(part) as file:
                return file.read(part.file_size + 1)  # no more, if the stated size is false
        except _FAULTS:
            raise Unreadable(DAMAGED) from None


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


def chosen_sheets(names: Collection[str], wanted: str | None) -> list[str]:
    if len(names) > MOST_SHEETS:
        raise Unreadable(f"this workbook is past the limit of {MOST_SHEETS:,} sheets")
    chosen = [name for name in names if not wanted or name_key(name) == name_key(wanted)]
    if wanted and not chosen:
        raise Unreadable(f"there is no sheet called {wanted}; {suggest(wanted, names)}")
    return chosen
