"""The correction against real high-resolution spectra. As a module, it prints the figures.

A congener's measured lines are seen through a sector's mass peak, and laid under a simulated peak
of the next lower homolog. The spectra are real, and the peak shapes in mass and time are not.
"""

import sys
import tempfile
from math import log, sqrt
from pathlib import Path

import numpy as np

from methodc.chemistry import isotopologues
from methodc.language.msp import read_library
from methodc.measure.targets import measure_run
from methodc.readers.registry import read_run
from tests.readers.writers_andi import write_ms
from tests.support import plan_of
from tests.techniques.fragments.runs import AT_S, HEIGHT, SIGMA_S, TIMES, peak

RESOLUTION = 10000


def strongest_ions(formula):
    lines = sorted(isotopologues(formula), key=lambda line: -line.abundance)
    return [round(line.mass, 4) for line in lines[:2]]


def seen(channel, lines):
    sigma = 1 / RESOLUTION / (2 * sqrt(2 * log(20)))
    return float(
        lines[:, 1] @ np.exp(-0.5 * np.minimum(((channel / lines[:, 0] - 1) / sigma) ** 2, 200))
    )


def error(entry, losses, excess, work):
    """In %, for a target beside `excess` times as much of the entry's congener."""
    lines = np.array([text.split() for _, text in entry.peak_lines], float)
    source = entry.fields["formula"]
    chlorines = int(source.partition("Cl")[2])
    ions = strongest_ions(f"C12H{11 - chlorines}Cl{chlorines - 1}")
    method = plan_of(
        f"acquisition {{ mode = sim; resolution = {RESOLUTION}; tolerance = 5 ppm }}",
        f"analyte a {{ ions = {ions[0]:.4f}, {ions[1]:.4f}; quantify = sum; at = {AT_S} s ± 6 s }}",
        *(
            f'interference i{loss} {{ targets = a; source = "{source}"; loss = "{loss}" }}'
            for loss in losses
        ),
    ).method
    channels = sorted([*ions, *(each.monitor.mz.value for each in method.interferences)])
    molecular = sum(seen(ion, lines) for ion in strongest_ions(source))
    counts = np.outer(peak(AT_S + 1.2), [excess * seen(c, lines) / molecular for c in channels])
    counts += 200 + np.outer(peak(AT_S), [0.5 * (c in ions) for c in channels])
    counts = np.random.default_rng(1).poisson(counts).tolist()
    scans = [list(zip(channels, row, strict=True)) for row in counts]
    write_ms(work / "run.cdf", scans, label="SIM", scan_acquisition_time=("scan_number", TIMES))
    found = measure_run(method, read_run(work / "run.cdf")).measurements["a"]
    return 100 * (found.area / (HEIGHT * SIGMA_S * sqrt(2 * np.pi)) - 1)


def errors(folder, work, excess=1):
    """By congener: with no correction, with Cl declared, and with HCl too."""
    entries = read_library(folder / "nilu-pcb-pbde-exact-ccby.msp")
    return {
        entry.names[0]: [error(entry, each, excess, work) for each in ((), ["Cl"], ["Cl", "HCl"])]
        for entry in entries
        if entry.names[0].startswith("PCB") and entry.fields["formula"] != "C12Cl10"
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as work:
        found = errors(Path(sys.argv[1]) / "spectra", Path(work))
    for name, row in found.items():
        print(name, *(f"{value:+.1f}" for value in row))
    table = (Path(sys.argv[1]) / "spectra/pcb-fragment-yields.tsv").read_text(encoding="utf-8")
    ortho = {line.split()[0]: int(line.split()[2]) for line in table.splitlines()[1:]}
    for title, is_wanted in ("Two or more ortho chlorines", True), ("Fewer", False):
        rows = [row for name, row in found.items() if (ortho[name] >= 2) == is_wanted]
        print(
            title,
            len(rows),
            "least, median and most:",
            *np.quantile(rows, (0, 0.5, 1), axis=0).round(1),
        )
