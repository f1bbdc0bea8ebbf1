"""Times whole processes, and makes sure that each did its work."""

import csv
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from shutil import rmtree
from statistics import median

from workloads import Batch, write_batch

PEERS = Path(__file__).parent / "peers"
# An installed package has its bytecode. The OPENBLAS settings would slow numpy.
_UNSET = ("PYTHONDONTWRITEBYTECODE", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
_ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in _UNSET}
METHODC = (sys.executable, "-m", "methodc")
_numbers = count()


def execute(command, allowed=(0,)) -> tuple[float, str]:
    """The seconds on the clock, and the output."""
    words = list(map(str, command))
    start = time.perf_counter()
    done = subprocess.run(words, env=_ENVIRONMENT, capture_output=True, errors="replace")
    seconds = time.perf_counter() - start
    if done.returncode not in allowed:
        raise SystemExit(f"{' '.join(words[:6])} failed:\n{done.stdout}{done.stderr}")
    return seconds, done.stdout


@dataclass(frozen=True)
class Bench:
    data: Path
    scratch: Path
    peer_python: str
    repeats: int
    quick: bool

    def medians(self, *jobs: Callable[[], float], times: int = 1) -> list[float]:
        """The jobs take turns, so that a change in the machine's load falls on all of them."""
        rounds = [[job() for job in jobs] for _ in range(times * self.repeats)]
        return [median(taken) for taken in zip(*rounds, strict=True)]

    def batch(self, source: str, copies: int, **more) -> Batch:
        return write_batch(self.scratch / str(next(_numbers)), self.data / source, copies, **more)

    def peer(self, name: str, batch: Batch, copies: int | None = None) -> float:
        script = PEERS / f"with_{name}.py"
        return execute([self.peer_python, script, batch.targets, *batch.runs[:copies]])[0]

    def run(self, batch: Batch, *options: str) -> float:
        return self._run((), batch, options)[0]

    def memory(self, batch: Batch, *options: str) -> tuple[int, int]:
        """The peak of all its processes together, and the size of the files written, in bytes."""
        _, peak, written = self._run((self.peer_python, PEERS / "peak_memory.py"), batch, options)
        return int(peak), written

    def _run(self, watcher, batch: Batch, options) -> tuple[float, str, int]:
        output = self.scratch / f"output-{next(_numbers)}"  # new, so it holds no cache
        command = [*watcher, *METHODC, "run", batch.method, batch.sequence, "-o", output, *options]
        seconds, said = execute(command, allowed=(0, 1))  # 1 is a failed QC rule
        with (output / "results.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        quantified = [row for row in rows if row["concentration"]]
        samples = {row["sample"] for row in quantified}
        if 2 * len(quantified) < len(rows) or len(samples) < len(batch.runs):
            raise SystemExit(f"only {len(quantified)} of {len(rows)} results have a concentration")
        written = sum(path.stat().st_size for path in output.iterdir() if path.is_file())
        rmtree(output)
        return seconds, said, written
