"""Brings the output folder up to date in the pauses between an analyst's actions."""

import threading
import time
from collections.abc import Callable

from methodc.errors import MethodcError

_PAUSE_S, _LONGEST_PAUSE_S, _RETRY_S = 0.2, 10.0, 3.0


class FolderWriter:
    """A large batch takes seconds to write, which would slow an action, so it waits for longer."""

    def __init__(self, write: Callable[[], None]) -> None:
        self._write, self._lock = write, threading.Lock()
        self._timer: threading.Timer | None = None
        self._asked = self._written = 0
        self._pause_s = _PAUSE_S
        self.problem = ""  # why the last try failed

    @property
    def is_behind(self) -> bool:
        return self._written < self._asked

    def ask(self) -> None:
        self._asked += 1
        self._flush_after(self._pause_s)

    def flush(self) -> None:
        """Writes now what is waiting, and tries again later if that fails."""
        with self._lock:
            asked, start = self._asked, time.perf_counter()
            if self._written == asked:
                return
            try:
                self._write()
            except Exception as error:  # it has no caller to tell, and must go on
                is_worded = isinstance(error, MethodcError)
                self.problem = str(error) if is_worded else f"methodc failed ({error!r})"
                self._flush_after(_RETRY_S)
            else:
                self._written, self.problem = asked, ""
                self._pause_s = min(
                    max(2 * (time.perf_counter() - start), _PAUSE_S), _LONGEST_PAUSE_S
                )

    def close(self) -> None:
        self.flush()
        if self._timer:
            self._timer.cancel()

    def _flush_after(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(seconds, self.flush)
        self._timer.daemon = True
        self._timer.start()
