"""Widens the spaces in neighbouring lines, so that they form columns."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import groupby, pairwise

from methodc.language.formatter.lines import Line

# `pattern A` lines up with the plain keys beside it; `property benchmark` would push them too far.
_MOST_PUSH = 3

WordPlace = tuple[Line, int]  # a line, and one of its words


def align_settings(lines: list[Line]) -> None:
    """Lines up the `=` of neighbouring settings."""
    for run in _runs(lines, _setting):
        cells = [(line, line.types.index("_EQUALS")) for line in run]
        parts = [list(part) for _, part in groupby(cells, key=lambda cell: cell[1])]
        columns = [parts[0]]
        for above, below in pairwise(parts):
            plain, named = sorted((above, below), key=lambda part: part[0][1])
            if _widest(named) <= _widest(plain) + _MOST_PUSH:
                columns[-1] = columns[-1] + below
            else:
                columns.append(below)
        for column in columns:
            _align(column)


def align_blocks(lines: list[Line]) -> None:
    """Lines up the labels and braces of neighbouring one-line blocks, and any padded settings."""
    for run in _runs(lines, _one_line_block):
        braces = [(line, line.types.index("LBRACE")) for line in run]
        _align([(line, at - 1) for line, at in braces if line.words[at - 1].type == "STRING"])
        _align(braces)
        later = [[(line, i + 1) for i, w in enumerate(line.words) if w.text == ";"] for line in run]
        later = [[(line, i) for line, i in row if line.words[i].type == "NAME"] for row in later]
        # A table of settings is the author's choice: it makes long lines longer.
        if any(line.words[at].was_padded for row in later for line, at in row):
            for index in range(max(map(len, later))):
                _align([row[index] for row in later if index < len(row)])


def _setting(line: Line) -> Hashable:
    """Whether it is one setting. A line of several is not lined up."""
    types = line.types
    return "_EQUALS" in types[:3] and types.count("_EQUALS") == 1 and "LBRACE" not in types


def _one_line_block(line: Line) -> Hashable:
    """Gives the words that name the kind of a one-line block. None for any other line."""
    types = line.types
    if types[0] not in ("NAME", "AMEND") or types[-1] != "RBRACE":
        return None
    if types.count("LBRACE") != types.count("RBRACE") or "_END" in types[: types.index("LBRACE")]:
        return None
    return tuple(word.text.lower() for word in line.words[: 1 + (types[0] == "AMEND")])


def _runs(lines: list[Line], shape: Callable[[Line], Hashable]) -> Iterator[list[Line]]:
    """Groups neighbouring lines of one shape and depth into runs.

    A blank line ends a run; a comment or continued line does not.
    """

    def key(line: Line) -> Hashable:
        found = shape(line) if line.words else None
        return (line.depth, found) if found else None

    starts = (line for line in lines if not line.continues and (line.words or line.is_blank))
    return (list(run) for found, run in groupby(starts, key) if found)


def _widest(cells: Iterable[WordPlace]) -> int:
    return max((line.column(at) for line, at in cells), default=0)


def _align(cells: list[WordPlace]) -> None:
    column = _widest(cells)
    for line, at in cells:
        line.words[at].gap += column - line.column(at)
