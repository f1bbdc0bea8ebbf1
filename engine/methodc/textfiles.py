"""Reading text as people save it."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path
from unicodedata import normalize

from methodc.errors import InputError

# What a paste from Word or a PDF brings. U+F0E0 is Word's own arrow, from the Wingdings font.
INVISIBLE = "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad"
DASHES = "‐‑‒–—−"
ARROWS = "⟶➔➜➝➞⇒⇨\uf0e0"
_PLAIN = str.maketrans(
    dict.fromkeys(INVISIBLE, "")
    | dict.fromkeys(DASHES, "-")
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("“”„", '"')
)

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Such as é, µ or ± in UTF-8. In Windows-1252 these pairs are nonsense.
_UTF8_LETTER = re.compile(rb"[\xc2\xc3\xce][\x80-\xbf]")


def read_bytes(path: Path, limit: int) -> bytes:
    """Reads a file of at most `limit` bytes, and raises InputError if it cannot."""
    try:
        if path.is_dir():
            raise InputError(path, "this is a folder, and a file is needed")
        with path.open("rb") as file:
            data = file.read(min(limit, path.stat().st_size or limit) + 1)
    except FileNotFoundError:
        raise InputError(path, "there is no such file") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(path, f"the file cannot be opened ({reason})") from None
    if len(data) > limit:
        raise InputError(path, f"the file is larger than the limit of {limit // 2**20} MB")
    return data


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[0::2], "utf-16-be")):
        if zeros and zeros.count(0) > 0.8 * len(zeros):
            return (encoding,)
    return ("utf-8", "cp1252")


def decode(data: bytes, path: Path) -> str:
    """Decodes a text file by its byte-order mark, else as UTF-8, else as Windows-1252.

    Every line end becomes a line feed.
    """
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and b"\0" not in data and _UTF8_LETTER.search(data):
                line = data.count(b"\n", 0, error.start) + 1
                cause = "this file mixes UTF-8 with another encoding; retype this line and save it"
                raise InputError(path, cause, f"line {line}") from None
            continue
        if "\0" not in text:
            text = normalize("NFC", text)  # a Mac may write é as e and an accent
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a").lstrip("\ufeff")
    raise InputError(path, "this is not a text file; save it as plain text (UTF-8)")


def plain_name(name: str) -> str:
    """Normalises a name, so that look-alikes match: either mu or accent, any dash or space."""
    return " ".join(normalize("NFKC", name).translate(_PLAIN).split())


def name_key(name: str) -> str:
    return plain_name(name).casefold()


class Spellings:
    """Finds a name that another file spells a little differently, if only one can be meant."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = set(names)
        self._alike: dict[str, list[str]] = {}
        for name in self._names:
            self._alike.setdefault(name_key(name), []).append(name)

    def find(self, word: str) -> str | None:
        if word in self._names:
            return word
        alike = self._alike.get(name_key(word), [])
        alike = [name for name in alike if plain_name(name) == plain_name(word)] or alike
        return alike[0] if len(alike) == 1 else None


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit), path)
