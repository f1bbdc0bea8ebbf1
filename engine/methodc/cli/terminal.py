"""Printing. Names come from other people's files, so control codes are not passed on."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from typing import TextIO

_SPELLINGS = {
    **{"µ": "u", "μ": "u", "±": "+/-", "×": "x", "÷": "/", "−": "-", "–": "-", "—": "-", "·": "*"},
    **{"≤": "<=", "≥": ">=", "→": "->", "←": "<-", "“": '"', "”": '"', "‘": "'", "’": "'"},
    **{"…": "...", "√": "sqrt", "Σ": "sum", "≈": "~"},
}
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def prepare_streams() -> None:
    """Makes stdout and stderr spell out any sign that their encoding lacks, as on Windows."""
    codecs.register_error("methodc", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="methodc")


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, at = error.object, error.start
    sign = text[at]
    if ord(sign) in _LOWERED:  # 10⁵ must not become 105
        return "^" * (not at or ord(text[at - 1]) not in _LOWERED) + sign.translate(
            _LOWERED
        ), at + 1
    bare = unicodedata.normalize("NFD", sign)[0]
    escaped = sign.encode("ascii", "backslashreplace").decode()
    return _SPELLINGS.get(sign, bare if bare.isascii() and bare.isalpha() else escaped), at + 1


def _plain(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def emit(stream: TextIO, text: str) -> None:
    """Writes and flushes text, and ignores a closed pipe.

    When the reader has gone, as after `| head`, the work and its exit code go on.
    """
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows's word for it
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(text: str = "") -> None:
    emit(sys.stdout, _plain(text) + "\n")


def complain(text: str) -> None:
    emit(sys.stderr, _plain(text) + "\n")
