"""How far a run has come, on stderr: a bar on a terminal, and a few lines in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from methodc.cli.terminal import complain, emit

_BAR, _LOG_LINES = 24, 4


@contextmanager
def progress(is_logged: bool = True) -> Iterator[Callable[[int, int], None]]:
    """Gives a function that shows how many runs are measured, and clears the bar afterwards."""
    is_terminal, width, logged = sys.stderr.isatty(), 0, 0

    def show(done: int, total: int) -> None:
        nonlocal width, logged
        text = f"Measured {done} of {total} runs"
        if is_terminal:
            line = f"[{'#' * (_BAR * done // total):{_BAR}}] {text}"
            line += "; writing" * (done == total)
            width = max(width, len(line))
            emit(sys.stderr, f"\r{line}")
        elif is_logged and _LOG_LINES * done // total > logged:
            logged = _LOG_LINES * done // total
            complain(text)

    try:
        yield show
    finally:
        if width:
            emit(sys.stderr, f"\r{'':{width + 2}}\r")  # with room for an echoed ^C
