"""Lays out a method. Only spaces and blank lines change, and no token leaves its line."""

from methodc.errors import InputError
from methodc.language.diagnostics import Diagnostic, Diagnostics
from methodc.language.formatter.alignment import align_blocks, align_settings
from methodc.language.formatter.lines import read_lines, spelling
from methodc.language.formatter.render import render
from methodc.language.parser import parse
from methodc.language.source import Source
from methodc.language.tokens import tokenize


class Unparsable(Exception):
    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__("\n\n".join(found.render() for found in diagnostics))


def format_text(text: str, name: str = "method.meth") -> str:
    """Lays out a method's text. Raises `Unparsable` for a syntax error.

    Lines end in line feeds, both in `text` and in the result.
    """
    diagnostics = Diagnostics()
    parse(Source(name, text), diagnostics)
    if diagnostics.has_errors:
        raise Unparsable(diagnostics.in_order())
    lines = read_lines(text)
    align_settings(lines)
    align_blocks(lines)
    formatted = render(lines)
    if _content(formatted) != _content(text):
        cause = "it was left alone, since formatting could change its meaning. Please report this"
        raise InputError(name, cause)
    return formatted


def _content(text: str) -> list[list[tuple[str, str]]]:
    """The tokens and comment of each line that has any."""
    tokens, comments = tokenize(text)
    lines: dict[int | None, list[tuple[str, str]]] = {}
    for token in sorted((*tokens, *comments), key=lambda token: token.start_pos or 0):
        if token.value.strip():
            lines.setdefault(token.line, []).append((token.type, spelling(token, text)))
    return list(lines.values())
