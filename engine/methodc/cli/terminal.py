"""Printing. Names come from other people's files, so control codes are not passed on."""

import sys


def _plain(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def say(text: str = "") -> None:
    print(_plain(text))


def complain(text: str) -> None:
    print(_plain(text), file=sys.stderr)
