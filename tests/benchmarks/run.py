"""Times methodc beside its peers, and prints a Markdown table. See docs/benchmarks.md."""

import argparse
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from processes import METHODC, Bench, execute
from workloads import repeated_in_time

MZML, ANDI = "mzml/gc-scan.mzML", "petrol/petrol.cdf"
SERIAL = ("--jobs", "1")


class Row(NamedTuple):
    work: str
    ours: float
    beside: str
    theirs: float
    target: float
    must_be_faster: bool = False
    unit: str = "s"

    def __str__(self) -> str:
        ratio = self.theirs / self.ours if self.must_be_faster else self.ours / self.theirs
        is_met = ratio >= self.target if self.must_be_faster else 0 < ratio <= self.target
        bound, faster = ("at least", " faster") if self.must_be_faster else ("at most", "")
        digits = 2 if self.unit == "s" else 0
        ours, theirs = (f"{value:.{digits}f} {self.unit}" for value in (self.ours, self.theirs))
        cells = [self.work, ours, f"{self.beside}: {theirs}", f"{ratio:.2f}×{faster}"]
        cells += [f"{bound} {self.target:g}×", "met" if is_met else "**missed**"]
        return f"| {' | '.join(cells)} |"


def mzml(bench: Bench) -> Iterator[Row]:
    batch = bench.batch(MZML, 6 if bench.quick else 96)
    bench.peer("pyopenms", batch, 0)
    ours, theirs = bench.medians(partial(bench.run, batch), partial(bench.peer, "pyopenms", batch))
    yield Row(f"{len(batch.runs)} mzML runs, the whole job", ours, "pyOpenMS", theirs, 2, True)


def andi(bench: Bench) -> Iterator[Row]:
    copies = 6 if bench.quick else 24
    batch = bench.batch(ANDI, copies)
    bench.peer("pymassspec", batch, 0)
    peers = (partial(bench.peer, "pymassspec", batch, n) for n in (0, 1))
    ours, start, one = bench.medians(partial(bench.run, batch), *peers)
    beside = f"PyMassSpec, scaled from one run ({start:.2f} s + {copies} × {one - start:.2f} s)"
    theirs = start + copies * (one - start)
    yield Row(f"{copies} ANDI runs, the whole job", ours, beside, theirs, 20, True)


def runs(bench: Bench) -> Iterator[Row]:
    sizes = (3, 30) if bench.quick else (10, 100)
    batches = [bench.batch(ANDI, n) for n in sizes]
    bench.peer("numpy", batches[0], 0)
    few, many, their_few, their_many = bench.medians(
        *(partial(bench.run, batch, *SERIAL) for batch in batches),
        *(partial(bench.peer, "numpy", batch) for batch in batches),
    )
    each = 1000 / (sizes[1] - sizes[0])
    ours, theirs = each * (many - few), each * (their_many - their_few)
    yield Row("One more ANDI run, `--jobs 1`", ours, "numpy alone", theirs, 4, unit="ms")
    yield Row(f"Ten times the runs: {sizes[1]}", many, f"{sizes[0]} runs", few, 11)


def check(bench: Bench) -> Iterator[Row]:
    commands = [
        [sys.executable, "-c", "import lark, pydantic, typer"],
        [*METHODC, "check", "pah16"],
        [*METHODC, "check", "pcb_1668"],
    ]
    jobs = [lambda command=command: execute(command)[0] for command in commands]
    for job in jobs:
        job()
    imports, small, large = bench.medians(*jobs, times=3)
    beside = "importing lark, pydantic and typer"
    yield Row("`methodc check pah16`", small, beside, imports, 2.5)
    yield Row("`methodc check pcb_1668`", large, beside, imports, 4)


def scans(bench: Bench) -> Iterator[Row]:
    contents = (repeated_in_time(bench.data / ANDI, n) for n in (1, 10))
    batches = [bench.batch(ANDI, 2 if bench.quick else 8, content=each) for each in contents]
    short, long = bench.medians(*(partial(bench.run, batch, *SERIAL) for batch in batches))
    yield Row("Ten times the scans", long, "the run as it is", short, 11)


def analytes(bench: Bench) -> Iterator[Row]:
    batches = [bench.batch(ANDI, 2 if bench.quick else 12, analytes=n) for n in (20, 200)]
    few, many = bench.medians(*(partial(bench.run, batch, *SERIAL) for batch in batches))
    yield Row("Ten times the analytes: 200", many, "20 analytes", few, 11)


def memory(bench: Bench) -> Iterator[Row]:
    sizes = (3, 30) if bench.quick else (10, 100)
    figures = []
    for batch in (bench.batch(ANDI, n) for n in sizes):
        taken = [bench.memory(batch, "--jobs", "2") for _ in range(bench.repeats)]
        figures.append([median(column) / 1e6 for column in zip(*taken, strict=True)])
    (few, _), (many, results) = figures
    work = f"Peak memory of {sizes[1]} runs: {many:.0f} MB, less {results:.0f} MB of result files"
    yield Row(work, many - results, f"{sizes[0]} runs", few, 1.5, unit="MB")


BENCHMARKS = {each.__name__: each for each in (mzml, andi, runs, check, scans, analytes, memory)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="a trial, on fewer copies")
    parser.add_argument("--peer-python", default=sys.executable, help="the Python with the peers")
    options = parser.parse_args()
    if options.repeats < 1 or not set(options.names) <= set(BENCHMARKS):
        parser.error(f"the names are {', '.join(BENCHMARKS)}, and --repeats is at least 1")
    data = Path(os.environ.get("METHODC_REAL_DATA", ""))
    if options.names != ["check"] and not all((data / run).is_file() for run in (MZML, ANDI)):
        parser.error(f"set METHODC_REAL_DATA to a folder with {MZML} and {ANDI}")
    sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    trial = " A trial: the targets are for the full sizes." * options.quick
    print(f"{machine}, Python {platform.python_version()}; medians of {options.repeats}.{trial}\n")
    print("| Work | methodc | Beside | Ratio | Target | |\n|---|---|---|---|---|---|")
    for name in options.names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(data, Path(scratch), options.peer_python, options.repeats, options.quick)
            if name != "check":  # untimed, for the bytecode and the disk's cache
                bench.run(bench.batch(MZML if name == "mzml" else ANDI, 1))
            for row in BENCHMARKS[name](bench):
                print(row)


if __name__ == "__main__":
    main()
