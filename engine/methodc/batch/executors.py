"""Measures runs on this computer: in this process, or in workers when that pays.

The standard library's pools fail as a whole, or hang, when one worker dies. Here each worker has
its own pipe and one run at a time, so that a death costs that run alone.
"""

import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from time import perf_counter
from typing import Any, Protocol

from methodc.batch.cores import one_blas_thread, usable_cores
from methodc.measure.run import MeasuredRun, RunTask, measure_file, unreadable
from methodc.plan.method import Method

Measure = Callable[[Method, RunTask], MeasuredRun]
DIED = "the process that measured it died, perhaps out of memory"
_MOST_WORKERS = 61  # all that Windows can wait for
_START_S = 1.0  # for a new process to import numpy, scipy and methodc


class Executor(Protocol):
    """Measures runs by one method, for as many batches as there are."""

    def measure(
        self, tasks: Sequence[RunTask], later: int = 0
    ) -> Iterator[tuple[int, MeasuredRun]]:
        """Each run with its task's position, as it is done. About `later` more will follow."""

    def close(self) -> None: ...


def workers_for(run_s: float, runs: int, cores: int) -> int:
    """Each worker must have at least as much to do as it costs to start. 1 means no pool."""
    work_s = run_s * runs
    workers = min(cores, runs, int(work_s / _START_S), _MOST_WORKERS)
    return workers if workers > 1 and _START_S + work_s / workers < 0.9 * work_s else 1


class LocalExecutor:
    """With `jobs` None, the time that runs take here decides. Workers stay until `close`."""

    def __init__(self, method: Method, jobs: int | None, measure: Measure = measure_file) -> None:
        self._method, self._measure = method, measure
        self._jobs, self._may_grow = min(jobs or 1, _MOST_WORKERS), jobs is None
        self._processes: dict[Any, Any] = {}  # by pipe
        self._timed_runs, self._timed_s = 0, 0.0

    def measure(
        self, tasks: Sequence[RunTask], later: int = 0
    ) -> Iterator[tuple[int, MeasuredRun]]:
        waiting = deque(enumerate(tasks))
        while waiting and not self._wants_workers(len(waiting) + later):
            position, task = waiting.popleft()
            yield position, self._timed(task)
        if waiting:
            yield from self._in_workers(waiting)

    def close(self) -> None:
        for pipe in list(self._processes):
            self._dismiss(pipe)

    def _timed(self, task: RunTask) -> MeasuredRun:
        modules, start = len(sys.modules), perf_counter()
        run = self._measure(self._method, task)
        seconds = perf_counter() - start
        # A short run that had to import a reader or scipy says little about the next.
        if not run.error and (len(sys.modules) == modules or seconds > 2 * _START_S):
            self._timed_runs += 1
            self._timed_s += seconds
        return run

    def _wants_workers(self, runs: int) -> bool:
        if self._may_grow and self._timed_runs and not self._processes:
            self._jobs = workers_for(self._timed_s / self._timed_runs, runs, usable_cores())
        return bool(self._processes) or min(self._jobs, runs) > 1

    def _in_workers(self, waiting: deque[tuple[int, RunTask]]) -> Iterator[tuple[int, MeasuredRun]]:
        from multiprocessing.connection import wait

        busy: dict[Any, tuple[int, RunTask]] = {}

        def assign() -> None:
            for pipe in self._idle(busy, min(self._jobs - len(busy), len(waiting))):
                busy[pipe] = waiting.popleft()
                with suppress(OSError):  # a dead worker is noticed when its answer is read
                    pipe.send(busy[pipe][1])

        try:
            assign()
            while busy:
                pipe: Any = wait(list(busy))[0]
                position, task = busy[pipe]
                try:
                    run = pipe.recv()
                except (EOFError, OSError):
                    run = unreadable(self._method, f"{task.path.name}: {DIED}")
                    self._dismiss(pipe)
                del busy[pipe]
                assign()
                yield position, run
        finally:
            for pipe in busy.keys() & self._processes.keys():
                self._dismiss(pipe)  # or its answer would be taken for the next batch's

    def _idle(self, busy: dict[Any, tuple[int, RunTask]], count: int) -> list[Any]:
        for pipe in [p for p in self._processes if p not in busy]:
            if not self._processes[pipe].is_alive():
                self._dismiss(pipe)
        idle = [pipe for pipe in self._processes if pipe not in busy][:count]
        new = [self._start() for _ in range(count - len(idle))]
        for pipe in new:  # after all are started, as sending waits for the worker
            with suppress(OSError):
                pipe.send((self._measure, self._method))
        return idle + new

    def _start(self) -> Any:
        from multiprocessing import get_context

        context = get_context("spawn")  # on every system, as on Windows
        ours, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs,), daemon=True)
        with _deaf_to_ctrl_c(), one_blas_thread():
            process.start()
            self._processes[ours] = process
        theirs.close()
        return ours

    def _dismiss(self, pipe: Any) -> None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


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
