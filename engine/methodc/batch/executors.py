"""Measures a batch's runs, here or in a pool of processes."""

from collections.abc import Iterator, Sequence
from functools import partial

from methodc.measure.run import MeasuredRun, RunTask, measure_file
from methodc.plan.method import Method


def measure_all(method: Method, tasks: Sequence[RunTask], jobs: int) -> Iterator[MeasuredRun]:
    """In the order given."""
    measure = partial(measure_file, method)
    if min(jobs, len(tasks)) <= 1:
        yield from map(measure, tasks)
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Spawned on every system, as on Windows; 61 is the most that Windows can wait for.
    with ProcessPoolExecutor(min(jobs, len(tasks), 61), get_context("spawn")) as pool:
        yield from pool.map(measure, tasks)
