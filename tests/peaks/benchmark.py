"""Scores peak finding and integration. docs/validation.md has the figures.

Usage: python -m tests.peaks.benchmark FOLDER_OF_REAL_DATA [--engine FOLDER] [--worst FILE.html]
"""

import argparse
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tests.peaks.known_areas import known_areas
from tests.peaks.references import real_batches, real_blanks
from tests.peaks.trials import answers
from tests.peaks.worst import draw_worst

ENGINE = Path(__file__).parents[2] / "engine"
GOOD, BAD = 0.05, 0.2  # relative errors
PLAIN = 20  # S/N
WORKING_SEED, HELD_OUT_SEED = 1, 2


def _share(flags):
    flags = list(flags)
    return f"{100 * np.mean(flags):.0f} %" if flags else ""


def _count(flags):
    flags = list(flags)
    return f"{sum(flags)} of {len(flags)}"


def is_plain(answer):
    """A reference peak that was missed counts as plain, since nothing says that it is not."""
    if answer.truth.is_plain is not None:
        return answer.truth.is_plain
    return (answer.measurement.get("signal_to_noise") or PLAIN) >= PLAIN


def area_row(name, found):
    plain = [a for a in found if is_plain(a)]
    cells = [name, len(found)]
    for group in (found, plain):
        cells.append(", ".join(_share(abs(a.error) <= most for a in group) for most in (GOOD, BAD)))
    cells.append(_count(a.is_marked for a in plain if abs(a.error) > BAD))
    cells.append(_count(a.is_marked for a in plain if abs(a.error) <= GOOD))
    cells.append(_share(a.is_covered for a in found if a.area))
    return "| " + " | ".join(map(str, cells)) + " |"


def report(found):
    by_trial = defaultdict(list)
    for answer in found:
        by_trial[answer.trial].append(answer)
    yield "| Peaks | Count | Within 5, 20 % | Plain ones | Bad, marked | Good, marked | Covered |"
    yield "|---|---|---|---|---|---|---|"
    for name, group in by_trial.items():
        if present := [a for a in group if a.truth.area]:
            yield area_row(name, present)
        for scene in dict.fromkeys(a.truth.kind for a in present if name.startswith("known")):
            yield area_row(f"  {scene}", [a for a in present if a.truth.kind == scene])
    yield "\n| Absent | Detected | Not confirmed | Marked |\n|---|---|---|---|"
    for name, group in by_trial.items():
        if absent := [a for a in group if not a.truth.area]:
            counts = (_count(a.status == s for a in absent) for s in ("detected", "not_confirmed"))
            yield f"| {name} | {' | '.join(counts)} | {_count(a.is_marked for a in absent)} |"


def trials(data, scratch, part):
    seeds = {"working": [WORKING_SEED], "held-out": [HELD_OUT_SEED]}
    yield from real_batches(data)
    yield real_blanks(data, scratch)
    for seed in seeds.get(part, [WORKING_SEED, HELD_OUT_SEED]):
        yield from known_areas(data, scratch, seed)


def in_part(answer, part):
    is_split = part != "all" and not answer.trial.startswith("known")
    return not is_split or answer.is_held_out == (part == "held-out")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--engine", type=Path, default=ENGINE, help="of another checkout")
    parser.add_argument("--part", choices=("all", "working", "held-out"), default="all")
    parser.add_argument("--worst", type=Path, help="where to draw the peaks that are furthest off")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        scratch = Path(folder)
        jobs = [
            pool.submit(answers, trial, options.engine.resolve(), scratch / f"out-{number}")
            for number, trial in enumerate(trials(options.data.resolve(), scratch, options.part))
        ]
        found = [a for job in jobs for a in job.result() if in_part(a, options.part)]
    print("\n".join(report(found)))
    if options.worst:
        draw_worst([a for a in found if a.truth.area and is_plain(a)], options.worst)


if __name__ == "__main__":
    main()
