"""Lines of a lab's own CSV or TSV table, written so that methodc and Excel both read them."""

import csv
import io
from collections.abc import Sequence

from methodc.tables.grid import Row


def table_line(cells: Sequence[str], delimiter: str) -> str:
    line = io.StringIO()
    csv.writer(line, delimiter=delimiter, lineterminator="").writerow(cells)
    return line.getvalue()


def one_line(text: str) -> str:
    """Makes one line of printable text of what was typed or pasted."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def with_titles(text: str, header: Row, titles: Sequence[str], delimiter: str) -> str:
    """Adds columns after the last cell of a table's header. The rows below may stay shorter."""
    lines = text.split("\n")
    if titles:
        lines[header.number - 1] += delimiter + table_line(titles, delimiter)
    return "\n".join(lines)
