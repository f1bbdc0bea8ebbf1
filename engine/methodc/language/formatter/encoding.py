"""Saves new text in the way that the old text was saved."""

import re
from collections import Counter

_ENCODINGS = ("utf-8", "cp1252", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_LINE_END = re.compile(r"\r\n|\r|\n")


def with_line_feeds(text: str) -> str:
    return _LINE_END.sub("\n", text)


def with_line_ends_of(original: str, text: str) -> str:
    """Gives `text` the line ends of `original`: its commonest, where it mixes them."""
    ends = Counter(_LINE_END.findall(original)).most_common(1)
    return text.replace("\n", ends[0][0]) if ends else text


def encode_like(data: bytes, decoded: str, text: str) -> bytes:
    """Encodes `text` as `data` was: with the same encoding, byte-order mark and line ends.

    `decoded` is the text that `data` gave.
    """
    for encoding in _ENCODINGS:
        try:
            original = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if with_line_feeds(original).rstrip("\x1a").lstrip("\ufeff") == decoded:
            mark = "\ufeff" * original.startswith("\ufeff")
            return (mark + with_line_ends_of(original, text)).encode(encoding)
    raise ValueError("the text did not come from these bytes")
