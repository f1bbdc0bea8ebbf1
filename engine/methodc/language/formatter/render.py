"""Indents the lines, places their comments and joins them."""

from collections.abc import Iterator
from itertools import groupby

from methodc.language.formatter.lines import Line

INDENT = 2
COMMENT_GAP = 2
FARTHEST_BRACKET = 8  # from the margin; lines inside one further right are only indented


def render(lines: list[Line]) -> str:
    """Joins the lines into text, indented and with neighbouring comments lined up."""
    lines = _without_spare_blanks(lines)
    rendered = []
    pairs = zip(lines, _indented(lines), strict=True)
    for _, neighbours in groupby(pairs, key=lambda pair: (pair[0].depth, pair[0].is_blank)):
        run = list(neighbours)
        width = max((len(code) for line, code in run if line.words and line.comment), default=0)
        for line, code in run:
            padded = code.ljust(width + COMMENT_GAP) if line.words else code
            rendered.append(padded + line.comment if line.comment else code.rstrip())
    return "".join(f"{line}\n" for line in rendered)


def _without_spare_blanks(lines: list[Line]) -> list[Line]:
    kept: list[Line] = []
    blank: Line | None = None
    for line in lines:
        if line.is_blank:
            blank = line
            continue
        if blank and kept and kept[-1].types[-1:] != ["LBRACE"] and line.types[:1] != ["RBRACE"]:
            kept.append(blank)
        blank = None
        kept.append(line)
    return kept


def _indented(lines: list[Line]) -> Iterator[str]:
    """Gives the code of each line, indented.

    A continued line starts under its value, or just inside the bracket that is still open.
    """
    margins = [0]
    for line in lines:
        indent = INDENT * line.depth
        if not line.continues:
            margins = [indent + INDENT]
        elif line.types[:1] == ["RPAR"]:
            indent = max(indent, margins[-1] - INDENT)
        else:
            indent = margins[-1]
        code = " " * indent
        for word in line.words:
            code += " " * word.gap + word.text
            if word.type == "_EQUALS":
                margins = [len(code) + 1]
            elif word.type == "LPAR":
                if word is line.words[-1]:
                    margins.append(indent + INDENT)
                else:
                    is_near = len(code) - margins[-1] <= FARTHEST_BRACKET
                    margins.append(len(code) if is_near else margins[-1] + INDENT)
            elif word.type == "RPAR":
                margins.pop()
        yield code
