"""Starts workers while the method compiles, if the inputs are plainly large enough for a pool.

This is a guess from the names and sizes of files. A wrong one costs a little time, and no more.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from methodc.batch.cores import usable_cores
from methodc.batch.workers import MOST_WORKERS, Workers
from methodc.readers.extensions import FORMATS

_BYTES_PER_WORKER = 20_000_000  # about as long to measure as a worker takes to start
_RUNS_PER_WORKER = 4


def head_start(inputs: Sequence[Path], jobs: int | None) -> Workers:
    workers = Workers()
    for _ in range(early_workers(inputs, min(jobs or MOST_WORKERS, usable_cores()))):
        workers.start()
    return workers


def early_workers(inputs: Sequence[Path], most: int) -> int:
    sizes: list[int] = []
    with suppress(OSError, ValueError):  # a bad input is reported when it is read
        sizes = [path.stat().st_size for path in _likely_runs(inputs)] if most > 1 else []
    count = min(most, MOST_WORKERS, len(sizes) // _RUNS_PER_WORKER, sum(sizes) // _BYTES_PER_WORKER)
    return count if count > 1 else 0


def _likely_runs(inputs: Sequence[Path]) -> set[Path]:
    """Finds what looks like a run: named as an input, in a folder, or beside a sequence."""
    runs = set(filter(_looks_like_run, inputs))
    for folder in {path if path.is_dir() else path.parent for path in set(inputs) - runs}:
        runs.update(filter(_looks_like_run, folder.iterdir()))
    return runs


def _looks_like_run(path: Path) -> bool:
    return path.name.lower().removesuffix(".gz").endswith(tuple(FORMATS.values()))
