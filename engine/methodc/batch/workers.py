"""Worker processes, each with its own pipe. Light to import, so that they can be started early."""

import gc
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from methodc.batch.cores import one_blas_thread

MOST_WORKERS = 61  # all that Windows can wait for


class Workers:
    """The worker processes that have been started.

    A worker is sent a function with its method, and then answers one task at a time.
    """

    def __init__(self) -> None:
        self.processes: dict[Any, Any] = {}  # by pipe

    def start(self) -> Any:
        from multiprocessing import get_context

        context = get_context("spawn")  # on every system, as on Windows
        ours, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs,), daemon=True)
        with _deaf_to_ctrl_c(), one_blas_thread():
            process.start()
            self.processes[ours] = process
        theirs.close()
        return ours

    def dismiss(self, pipe: Any) -> None:
        process = self.processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()

    def close(self) -> None:
        for pipe in list(self.processes):
            self.dismiss(pipe)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Ignores Ctrl-C inside this block, if on the main thread.

    A worker inherits this, and so prints no traceback if it is stopped while it starts.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()  # modules stay to the end, so looking through them for garbage is wasted
    import_module("methodc.measure.run")  # now, while the parent may still be compiling
    gc.freeze()
    gc.enable()
    with suppress(EOFError, OSError):  # there is no more work, or the parent has gone
        measure, method = pipe.recv()
        while True:
            pipe.send(measure(method, pipe.recv()))
