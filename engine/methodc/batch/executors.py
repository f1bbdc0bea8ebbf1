"""Measures runs on this computer: in this process, or in workers when that pays.

The standard library's pools fail as a whole, or hang, when one worker dies. Here each worker has
its own pipe and one run at a time, so that a death costs that run alone.
"""

import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from time import perf_counter
from typing import Any, Protocol

from methodc.batch.cores import usable_cores
from methodc.batch.workers import MOST_WORKERS, Workers
from methodc.measure.run import MeasuredRun, RunTask, measure_file, unreadable
from methodc.plan.method import Method

RunMeasurer = Callable[[Method, RunTask], MeasuredRun]
DIED = "the process that measured it died, perhaps out of memory"
_START_S = 1.0  # for a new process to import numpy, scipy and methodc


class Executor(Protocol):
    """Measures runs by one method, for as many batches as there are."""

    def measure(
        self, tasks: Sequence[RunTask], later: int = 0
    ) -> Iterator[tuple[int, MeasuredRun]]:
        """Yields each run with its task's position, as it is done.

        About `later` more will follow.
        """

    def close(self) -> None: ...


def workers_for(run_s: float, runs: int, cores: int) -> int:
    """Gives the number of workers that pays, or 1 for no pool.

    Each must have at least as much to do as it costs to start.
    """
    work_s = run_s * runs
    workers = min(cores, runs, int(work_s / _START_S), MOST_WORKERS)
    return workers if workers > 1 and _START_S + work_s / workers < 0.9 * work_s else 1


class LocalExecutor:
    """Measures runs in this process, or in workers.

    With `jobs` None, the time that runs take here decides. Workers stay until `close`.

    Any `workers` that are already started are used, and closed with the rest.
    """

    def __init__(
        self,
        method: Method,
        jobs: int | None,
        measure: RunMeasurer = measure_file,
        workers: Workers | None = None,
    ) -> None:
        self._method, self._measure = method, measure
        self._workers = workers or Workers()
        self._processes = self._workers.processes
        self._jobs = min(jobs or len(self._processes) or 1, MOST_WORKERS)
        self._may_grow = jobs is None
        self._briefed: set[Any] = set()  # the pipes of the workers that have the method
        self._timed_runs, self._timed_s = 0, 0.0

    def measure(
        self, tasks: Sequence[RunTask], later: int = 0
    ) -> Iterator[tuple[int, MeasuredRun]]:
        waiting = deque(enumerate(tasks))
        while waiting and not self._wants_workers(len(waiting) + later):
            position, task = waiting.popleft()
            yield position, self._timed(task)
        if waiting:
            yield from self._in_workers(waiting, later)

    def close(self) -> None:
        self._workers.close()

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

    def _grow(self, seconds: float, runs: int) -> None:
        """Records the time of a run, and allows more workers if they would pay.

        Workers that were started on a guess may be too few for a slow method.
        """
        self._timed_runs += 1
        self._timed_s += seconds
        if self._may_grow:
            paying = workers_for(self._timed_s / self._timed_runs, runs, usable_cores())
            self._jobs = max(self._jobs, paying)

    def _in_workers(
        self, waiting: deque[tuple[int, RunTask]], later: int
    ) -> Iterator[tuple[int, MeasuredRun]]:
        from multiprocessing.connection import wait

        busy: dict[Any, tuple[int, RunTask]] = {}
        answered_at: dict[Any, float] = {}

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
                    self._workers.dismiss(pipe)
                del busy[pipe]
                now = perf_counter()
                if pipe in answered_at and not run.error:  # a worker's first run includes its start
                    self._grow(now - answered_at[pipe], len(waiting) + later)
                answered_at[pipe] = now
                assign()
                yield position, run
        finally:
            for pipe in busy.keys() & self._processes.keys():
                self._workers.dismiss(pipe)  # or its answer would be taken for the next batch's

    def _idle(self, busy: dict[Any, tuple[int, RunTask]], count: int) -> list[Any]:
        for pipe in [p for p in self._processes if p not in busy]:
            if not self._processes[pipe].is_alive():
                self._workers.dismiss(pipe)
        idle = [pipe for pipe in self._processes if pipe not in busy][:count]
        new = [self._workers.start() for _ in range(count - len(idle))]
        for pipe in {*idle, *new} - self._briefed:  # after all are started, as sending waits
            self._briefed.add(pipe)
            with suppress(OSError):
                pipe.send((self._measure, self._method))
        return idle + new
