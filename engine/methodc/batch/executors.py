"""Measures a batch's runs, here or in a pool of processes."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from methodc.measure.run import MeasuredRun, measure_file
from methodc.plan.method import Method


def measure_all(method: Method, paths: Sequence[Path], jobs: int) -> Iterator[MeasuredRun]:
    """In the order given."""
    measure = partial(measure_file, method)
    if min(jobs, len(paths)) <= 1:
        yield from map(measure, paths)
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Spawned on every system, as on Windows; 61 is the most that Windows can wait for.
    with ProcessPoolExecutor(min(jobs, len(paths), 61), get_context("spawn")) as pool:
        yield from pool.map(measure, paths)
