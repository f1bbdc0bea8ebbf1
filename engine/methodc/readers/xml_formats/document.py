"""XML from an untrusted file, gzipped or not.

A DTD is refused, so there are no entities to expand or fetch. A document may be 4 GiB, and a
gzipped one may unpack to 64 MiB plus 200 times its size.
"""

import gzip
import math
import re
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from methodc.errors import InputError

MAX_BYTES = 4 * 2**30
UNPACKED_ALLOWANCE = 64 * 2**20
MAX_GZIP_RATIO = 200
MAX_DEPTH = 100
MAX_IDLE_ELEMENTS = 2_000_000  # in a row, with no scan among them; an index has one for each scan

_GZIP = b"\x1f\x8b"
_CHUNK = 2**16
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_FIRST_NAME = re.compile(rb"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?(\w+)")


class Unreadable(Exception):
    """Why a document cannot be used. `refusing` adds the file's name."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place


@contextmanager
def refusing(path: Path) -> Iterator[None]:
    """Turns Unreadable, and errors of the file system or of memory, into InputError for `path`."""
    try:
        yield
    except Unreadable as fault:
        raise InputError(path, fault.cause, fault.place) from None
    except OSError as fault:
        raise InputError(path, f"cannot be opened ({fault.strerror})") from None
    except MemoryError:
        raise InputError(path, "is too large for this computer's free memory") from None


def root_name(path: Path) -> str:
    """The outermost element's name, from the first bytes alone; empty if there is none."""
    try:
        with path.open("rb") as file:
            head = file.read(_CHUNK)
    except OSError:
        return ""
    if head.startswith(_GZIP):
        head = _unpack_head(head)
    # Without its zero bytes, the markup of UTF-16 reads as ASCII.
    head = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    found = _FIRST_NAME.search(_COMMENT.sub(b"", head)) if head.startswith(b"<") else None
    return found[1].decode() if found else ""


def _unpack_head(packed: bytes) -> bytes:
    """Unpacks the start of a gzipped file, in small steps to keep what comes before any damage."""
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 16)
    head = b""
    for start in range(0, len(packed), 64):
        try:
            head += unpacker.decompress(packed[start : start + 64])
        except zlib.error:
            break
        if len(head) >= _CHUNK:
            break
    return head


def load(path: Path) -> bytes:
    size = path.stat().st_size
    if size > MAX_BYTES:
        raise Unreadable(f"is larger than the limit of {MAX_BYTES // 2**30} GiB")
    with path.open("rb") as file:
        zipped = file.read(2) == _GZIP
    return _unpack(path, size) if zipped else path.read_bytes()


def _unpack(path: Path, size: int) -> bytes:
    room = min(MAX_BYTES, UNPACKED_ALLOWANCE + MAX_GZIP_RATIO * size)
    parts = []
    try:
        with gzip.open(path) as file:
            while part := file.read(2**20):
                room -= len(part)
                if room < 0:
                    raise Unreadable("unpacks to far more than a real run would, so it is not read")
                parts.append(part)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise Unreadable("is cut short or damaged: its gzip packing does not open") from None
    return b"".join(parts)


def elements(document: bytes, names: Collection[str]) -> Iterator[Element]:
    """Each element with one of these names, as it closes, with namespaces taken off.

    Only when the iterator is exhausted is the document known to be whole.
    """
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    depth = idle = 0
    try:
        _refuse_dtd(document)
        for start in range(0, len(document) + _CHUNK, _CHUNK):
            if start < len(document):
                parser.feed(document[start : start + _CHUNK])
            else:
                parser.close()
            for event, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
                if event == "start":
                    depth += 1
                    if depth > MAX_DEPTH:
                        raise Unreadable(f"its XML is nested more than {MAX_DEPTH} deep")
                    continue
                depth -= 1
                element.tag = element.tag.rpartition("}")[2]
                idle += 1
                if idle > MAX_IDLE_ELEMENTS:
                    raise Unreadable(f"has over {MAX_IDLE_ELEMENTS:,} XML elements with no data")
                if element.tag in names:
                    idle = 0
                    yield element
    except ParseError as fault:
        raise _broken(fault.code, fault.position[0]) from None


def _refuse_dtd(document: bytes) -> None:
    def refuse(*_: object) -> None:
        raise Unreadable("holds an XML DTD, which instrument files never need and may be unsafe")

    started: list[str] = []
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda name, _: started.append(name)
    start, step = 0, 1024
    try:
        while start < len(document) and not started:
            parser.Parse(document[start : start + step])
            start, step = start + step, step * 2
    except expat.ExpatError as fault:
        raise _broken(fault.code, fault.lineno) from None
    except (LookupError, ValueError):
        raise Unreadable("declares a text encoding that cannot be read; export as UTF-8") from None


def _broken(code: int, line: int) -> Unreadable:
    cause = f"is cut short or damaged (XML: {expat.ErrorString(code)}); copy or export it again"
    return Unreadable(cause, f"line {line}")


def number(text: str | bytes | None, what: str, place: str) -> float:
    try:
        value = float(text or "")
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise Unreadable(f"its {what} is missing or is not a number", place)
    return value


def count(text: str | None, what: str, place: str = "") -> int:
    if text is None or not re.fullmatch(r"\s*\+?[0-9]{1,15}\s*", text):
        raise Unreadable(f"its {what} is missing or is not a whole number", place)
    return int(text)


def check_count(declared: str | None, found: int, what: str) -> None:
    expected = count(declared, f"number of {what}")
    if found < expected:
        raise Unreadable(f"is incomplete or damaged: it holds {found} of its {expected} {what}")
