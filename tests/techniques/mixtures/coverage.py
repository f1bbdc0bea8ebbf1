"""How often a mixture's stated intervals hold the truth.

python -m tests.techniques.mixtures.coverage [DATA]
"""

import sys
from pathlib import Path

import numpy as np

from methodc.readers.registry import read_run
from methodc.signal.extract import extract
from methodc.signal.trace import Trace
from methodc.techniques.mixtures.measure import measure_mixtures
from tests.support import plan_of
from tests.techniques.mixtures.chromatograms import WINDOW, random_mixture

REAL = (
    ("petrol/petrol.cdf", 8, 18),
    ("petrol/petrol.cdf", 18, 28),
    ("andi-chrom/pcb-ecd.CDF", 5, 13.7),
)


def method_of(window_s):
    start, end = window_s
    return plan_of(f"mixture m {{ ions = tic; window = {start} .. {end} s }}").method


def measured(method, times, values):
    return measure_mixtures(method.targets, {"tic": Trace(times, values)}, {})["m"]


def outcome(found, area, count):
    """Found over true, whether two uncertainties cover, for area and count; and if doubted."""
    components, error = found.figure("components"), found.figure("components_error")
    return (
        found.area / area,
        abs(found.area - area) <= 2 * found.area_uncertainty,
        components / count,
        abs(components - count) <= 2 * error,
        any(doubt.level == "review" for doubt in found.doubts),
    )


def simulated(count, heights, noise, seeds):
    method, rows = method_of(WINDOW), []
    for seed in seeds:
        times, values, area = random_mixture(seed, count, heights, noise=noise)
        if (found := measured(method, times, values)).area:
            rows.append(outcome(found, area, count))
    return np.array(rows)


def superposed(path, start_min, end_min, copies, seeds):
    """Adds shifted copies of a real stretch, which multiplies its area and its components."""
    method = method_of((60 * start_min, 60 * end_min))
    trace = extract(read_run(path), method.targets[0].ions, method.acquisition)["tic"]
    inside = (trace.times >= 60 * start_min - 1) & (trace.times <= 60 * end_min + 1)
    times, values = trace.times[inside], trace.values[inside]
    # The ends must meet, since a shifted copy wraps round.
    values = values - np.linspace(values[:20].min(), values[-20:].min(), len(values))
    alone, rows = measured(method, times, values), []
    for seed in seeds:
        shifts = np.random.default_rng(seed).integers(len(values), size=copies)
        found = measured(method, times, sum(np.roll(values, shift) for shift in shifts))
        rows.append(outcome(found, copies * alone.area, copies * alone.figure("components")))
    return np.array(rows)


def show(name, rows):
    area, _, count, _, _ = np.median(rows, axis=0)
    _, covered, _, counted, doubted = 100 * rows.mean(axis=0)
    missed = 100 * np.mean((rows[:, 1] == 0) & (rows[:, 4] == 0) & (abs(rows[:, 0] - 1) > 0.01))
    figures = f"{area:.2f} | {covered:.0f} | {count:.2f} | {counted:.0f} | {doubted:.0f}"
    print(f"| {name} | {figures} | {missed:.0f} |")


if __name__ == "__main__":
    print("| | Area | Covered, % | Count | Covered, % | Doubted, % | Neither, and 1 % off |")
    for heights in "equal", "exponential", "lognormal":
        for count, noise in (50, 5), (200, 5), (800, 5), (50, 300), (200, 100):
            rows = simulated(count, heights, noise, range(100, 140))
            show(f"{count} | {heights} | {noise / 10:g}", rows)
    for file, start, end in REAL if sys.argv[1:] else ():
        for copies in 2, 4, 8:
            rows = superposed(Path(sys.argv[1]) / file, start, end, copies, range(40))
            show(f"{file}, {start} to {end} min | {copies}", rows)
