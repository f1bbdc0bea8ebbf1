"""Batches of copies of a real run, with a method made from that run's own peaks."""

import json
import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy.ndimage import maximum_filter1d

from methodc.readers.registry import read_run
from methodc.simulate.andi import andi_bytes

HALF_WINDOW_S = 6
# Every copy has the same areas, so only levels this close give an acceptable calibration.
LEVELS = (8, 9, 10, 11, 12)


@dataclass(frozen=True)
class Batch:
    method: Path
    sequence: Path
    targets: Path  # for the peers: [time in s, half window in s, ions] of each analyte
    runs: list[Path]


@cache
def strongest_peaks(source: Path, count: int) -> list[tuple[float, int, int, float]]:
    """Time, two ions and their ratio. Up to 50 analytes, no ion is used twice."""
    spectra = read_run(source).spectra[0]
    times, masses = spectra.times, np.floor(spectra.mz + 0.3).astype(int)
    matrix = np.zeros((times.size, masses.max() + 1))
    scans = np.repeat(np.arange(times.size), np.diff(spectra.offsets))
    np.add.at(matrix, (scans, masses), spectra.intensity)
    matrix -= np.median(matrix, axis=0)
    matrix[:, : masses.min() + 1] = matrix[:, masses.max() :] = 0  # at the edge of the scan
    inside = (times > times[0] + 2 * HALF_WINDOW_S) & (times < times[-1] - 2 * HALF_WINDOW_S)
    tops = (matrix == maximum_filter1d(matrix, 21, axis=0)) & (matrix > 0) & inside[:, None]
    used, found = defaultdict(list), []

    def is_free(ion, time):
        is_apart = all(abs(time - other) > 3 * HALF_WINDOW_S for other in used[ion])
        return is_apart and len(used[ion]) < math.ceil(count / 50)

    for scan, ion in np.argwhere(tops)[np.argsort(-matrix[tops], kind="stable")].tolist():
        time, row = float(times[scan]), matrix[scan]
        if not is_free(ion, time):
            continue
        weaker = (n for n in np.argsort(-row).tolist() if 0.02 * row[ion] < row[n] < row[ion])
        if second := next((n for n in weaker if is_free(n, time)), None):
            used[ion].append(time)
            used[second].append(time)
            found.append((time, ion, second, float(row[second] / row[ion])))
        if len(found) == count:
            return sorted(found)
    raise SystemExit(f"{source} has only {len(found)} usable peaks, not {count}")


def method_text(peaks) -> str:
    lines = ["use std.epa8270e", 'method bench { version = "1" }', "acquisition { mode = scan }"]
    for n, (time, ion, second, ratio) in enumerate(peaks):
        ions = f"{ion}(100), {second}({100 * ratio:.1f})"
        lines.append(f"analyte a{n} {{ ions = {ions}; at = {time:.2f} s ± {HALF_WINDOW_S} s }}")
    lines += [f"level L{n} {{ all = {n} ug/mL }}" for n in LEVELS]
    return "\n".join([*lines, "calibration { model = average_rf }", ""])


def repeated_in_time(source: Path, times: int) -> bytes:
    """An ANDI file that holds the run's scans this many times over."""
    run = read_run(source)
    one = run.spectra[0]
    length = one.times[-1] + one.times[1] - 2 * one.times[0]
    longer = replace(
        one,
        times=np.concatenate([one.times + n * length for n in range(times)]),
        offsets=np.r_[0, np.cumsum(np.tile(np.diff(one.offsets), times))],
        mz=np.tile(one.mz, times),
        intensity=np.tile(one.intensity, times),
        segments=(replace(one.segments[0], first=0, stop=times * one.times.size),),
    )
    return andi_bytes(replace(run, spectra=(longer,)))


def write_batch(folder: Path, source: Path, copies: int, analytes=50, content=None) -> Batch:
    """Each copy ends in its own blanks, so that nothing keyed by content can skip it."""
    folder.mkdir()
    content = content or source.read_bytes()
    peaks = strongest_peaks(source, analytes)
    runs = [folder / f"run{n}{source.suffix}" for n in range(copies)]
    batch = Batch(folder / "bench.meth", folder / "sequence.csv", folder / "targets.json", runs)
    rows = ["sample,file,type,level"]
    for n, run in enumerate(runs):
        run.write_bytes(content + b"    " * n)
        role = "check,L10" if (n - len(LEVELS)) % 20 == 0 else "sample,"
        role = f"calibration,L{LEVELS[n]}" if n < len(LEVELS) else role
        rows.append(f"{run.stem},{run.name},{role}")
    batch.sequence.write_text("\n".join(rows), encoding="utf-8")
    batch.method.write_text(method_text(peaks), encoding="utf-8")
    batch.targets.write_text(json.dumps([(p[0], HALF_WINDOW_S, p[1:3]) for p in peaks]))
    return batch
