"""Builds plans and batches from a few words, and runs the command line."""

import csv
import io
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import pytest

from methodc.batch.pipeline import Decisions, evaluate_batch
from methodc.cli.main import main
from methodc.language.compiler import compile_text
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample

HEADER = 'method test { version = "1" }\n'
EXTERNAL = "analyte a { ions = 100; at = 5 min ± 0.1 min }\n"
INTERNAL = """
standard s { ions = 110; at = 4 min ± 0.1 min; amount = 2 ug/mL }
analyte a { ions = 100; at = 5 min ± 0.1 min; against = s }
"""


def plan_of(*parts):
    return compile_text(HEADER + "\n".join(parts)).plan_or_raise()


def levels(*values, unit="ug/mL"):
    return "\n".join(f"level L{i} {{ all = {value!r} {unit} }}" for i, value in enumerate(values))


def injection(name, type="sample", areas=None, **fields):
    """An area of None is a non-detect; a Measurement is taken as it is."""
    return Sample(name, type, **fields), areas or {}


def calibrators(responses, **others):
    return [
        injection(f"cal{i}", "calibration", {"a": area, **others}, level=f"L{i}")
        for i, area in enumerate(responses)
    ]


def _measurement(area):
    if isinstance(area, Measurement):
        return area
    return Measurement("not_detected") if area is None else Measurement("detected", area=area)


def batch_of(plan, injections, saved=None, **decisions):
    measured = {
        sample.name: {name: _measurement(areas.get(name)) for name in plan.method.target}
        for sample, areas in injections
    }
    return evaluate_batch(
        plan, [sample for sample, _ in injections], measured, saved, Decisions(**decisions)
    )


def result_of(batch, sample, analyte="a"):
    return next(r for r in batch.results if (r.sample, r.analyte) == (sample, analyte))


def said(doubts, level="review"):
    return [doubt.message for doubt in doubts if doubt.level == level]


def open_doubts(batch):
    """The code, sample and target of each line that keeps the batch from passing."""
    return [(d.code, d.sample, d.analyte) for d in (x.doubt for x in batch.doubts) if d.is_open]


def marked(batch, code):
    return {(r.sample, r.analyte) for r in batch.results if code in r.review}


def outcomes(batch, rule):
    return {(f.sample, f.analyte): f.outcome for f in batch.qc if f.rule == rule}


class Finished(NamedTuple):
    code: int
    out: str
    err: str


def methodc(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    assert "methodc failed" not in err.getvalue()
    return Finished(stop.value.code or 0, out.getvalue(), err.getvalue())


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def result_table(folder):
    return {(row["sample"], row["analyte"]): row for row in read_csv(folder / "results.csv")}


def measure_table(folder):
    rows = read_csv(folder / "measures.csv")
    return {(row["sample"], row["subject"], row["measure"]): float(row["value"]) for row in rows}
