"""Measures a batch's runs, here or in worker processes.

The standard library's pools fail as a whole, or hang, when one worker dies. Here each worker has
its own pipe and one run at a time, so that a death costs that run alone.
"""

import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from methodc.measure.run import MeasuredRun, RunTask, measure_file, unreadable
from methodc.plan.method import Method

Measure = Callable[[Method, RunTask], MeasuredRun]
_MOST_WORKERS = 61  # all that Windows can wait for


def measure_all(
    method: Method, tasks: Sequence[RunTask], jobs: int, measure: Measure = measure_file
) -> Iterator[tuple[int, MeasuredRun]]:
    """Each run with its task's position, as soon as it is done."""
    if min(jobs, len(tasks)) <= 1:
        return enumerate(measure(method, task) for task in tasks)
    return _in_workers(method, tasks, min(jobs, len(tasks), _MOST_WORKERS), measure)


def _in_workers(
    method: Method, tasks: Sequence[RunTask], jobs: int, measure: Measure
) -> Iterator[tuple[int, MeasuredRun]]:
    from multiprocessing import get_context
    from multiprocessing.connection import wait

    context = get_context("spawn")  # on every system, as on Windows
    waiting, processes = deque(range(len(tasks))), []
    busy: dict[Any, int] = {}

    def assign(pipe: Any, *first: object) -> None:
        busy[pipe] = waiting.popleft()
        with suppress(OSError):  # a dead worker is noticed when its answer is read
            for message in (*first, tasks[busy[pipe]]):
                pipe.send(message)

    def start() -> Any:
        ours, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs,), daemon=True)
        with _deaf_to_ctrl_c():
            process.start()
            processes.append(process)
        theirs.close()
        return ours

    try:
        while waiting or busy:
            for pipe in [start() for _ in range(min(jobs - len(busy), len(waiting)))]:
                assign(pipe, (measure, method))
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                position = busy.pop(pipe)
                try:
                    run = pipe.recv()
                except (EOFError, OSError):
                    cause = "the process that measured it died, perhaps out of memory"
                    run = unreadable(method, f"{tasks[position].path.name}: {cause}")
                    pipe.close()
                if waiting and not pipe.closed:
                    assign(pipe)
                else:
                    pipe.close()
                yield position, run
    finally:
        for process in processes:
            process.kill()
            process.join()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A worker inherits this, and so prints no traceback if it is stopped while it starts."""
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
    with suppress(EOFError, OSError):  # there is no more work, or the parent has gone
        measure, method = pipe.recv()
        while True:
            pipe.send(measure(method, pipe.recv()))
