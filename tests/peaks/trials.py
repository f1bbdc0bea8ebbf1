"""What the benchmark asks of an engine, and how each answer is scored."""

import json
import os
import subprocess
import sys
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from tests.support import read_csv

APEX_MIN = 0.035  # an apex this near the reference's is the same peak


@dataclass(frozen=True)
class Truth:
    """One reference peak. An area of zero means that there is none."""

    sample: str
    analyte: str
    area: float
    kind: str = ""
    apex_min: float | None = None
    bounds_min: tuple[float, float] | None = None
    is_plain: bool | None = None  # None: judged by the S/N that the engine states


@dataclass(frozen=True)
class Trial:
    name: str
    method: Path
    runs: Path  # a sequence, or one run
    truths: list[Truth]


@dataclass(frozen=True)
class Answer:
    trial: str
    truth: Truth
    status: str
    is_marked: bool
    measurement: dict = field(repr=False)

    @property
    def area(self):
        return self.measurement.get("area")

    @property
    def error(self):
        """Relative. A peak that is missed, or is another one, is all wrong."""
        truth = self.truth
        if not self.area:
            return -1.0
        if truth.apex_min is not None:
            apex_min = self.measurement["rt_s"] / 60
            start, end = truth.bounds_min or (0, 0)
            if abs(apex_min - truth.apex_min) > APEX_MIN and not start <= apex_min <= end:
                return -1.0
        return self.area / truth.area - 1

    @property
    def is_covered(self):
        """Whether the known area is within two stated standard uncertainties."""
        return abs(self.area - self.truth.area) <= 2 * self.measurement["area_uncertainty"]

    @property
    def is_held_out(self):
        """A fixed third of the peaks, which were not looked at while the integrator was written."""
        truth = self.truth
        key = truth.sample if self.trial in ("reaction", "etizolam", "amino") else truth.analyte
        return zlib.crc32(key.encode()) % 3 == 0


def answers(trial, engine, output):
    """Runs `methodc run` from the folder `engine`, so that any release can be scored."""
    command = [sys.executable, "-m", "methodc", "run", trial.method, trial.runs, "-o", output]
    environment = os.environ | {"PYTHONPATH": str(engine)}
    done = subprocess.run([*command, "--jobs", "1"], env=environment, capture_output=True)
    if done.returncode > 1:
        raise RuntimeError(done.stderr.decode())
    results = json.loads((output / "results.json").read_text(encoding="utf-8"))["results"]
    found = {(r["sample"], r["analyte"]): r.get("measurement") or {} for r in results}
    rows = {(r["sample"], r["analyte"]): r for r in read_csv(output / "results.csv")}
    return [
        Answer(
            trial.name, truth, rows[key]["status"], _is_marked(rows[key], found[key]), found[key]
        )
        for truth in trial.truths
        if (key := (truth.sample, truth.analyte)) in rows
    ]


def _is_marked(row, measurement):
    """0.1.0 had no doubts, so any note on its peak counts."""
    return bool(row["review"] if "review" in row else row["area"] and measurement.get("note"))
