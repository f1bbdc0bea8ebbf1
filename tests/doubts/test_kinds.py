"""The least that raises each doubt of tables, curves and comparisons, and the level it has."""

from itertools import product

import pytest

from methodc.doubts.record import kinds
from methodc.results.file import read_results
from methodc.results.measurement import Measurement
from tests.cli.small_batch import SEQUENCE, write_batch
from tests.doubts.bench import Bench
from tests.support import (
    EXTERNAL,
    batch_of,
    calibrators,
    injection,
    levels,
    marked,
    methodc,
    open_doubts,
    plan_of,
    result_of,
)


def codes(batch):
    doubts = [each.doubt for each in batch.doubts]
    doubts += [doubt for result in batch.results for doubt in result.doubts]
    doubts += [group.doubt for group in batch.replicates if group.doubt]
    return {each.code for doubt in doubts for each in (doubt, *doubt.causes)}


def area(bench, sample, target, *texts):
    rows = [row for row in bench.tables["areas"] if row[:2] == [sample, target]]
    for row, text in zip(rows, texts, strict=False):
        row[3] = text
    return bench


def column(bench, title, value):
    for row in bench.tables["areas"]:
        row.append(title if row[0] == "sample" else value(row))
    return bench


def rows(bench, keep):
    bench.tables["areas"] = [row for row in bench.tables["areas"] if keep(row)]
    return bench


def curve(bench, model, *held):
    for name, amount in zip(("cal 10", "cal 20", "cal 50", "cal 100"), held, strict=True):
        bench.hold(name, "pyrene", amount)
    return bench.amend("average_rf", model)


def renamed(bench, old, new):
    bench.tables["areas"] = [[new if c == old else c for c in row] for row in bench.tables["areas"]]
    return bench


def with_cas(bench):
    bench.amend("at = 7 min ± 0.1 min", 'at = 7 min ± 0.1 min; cas = "129-00-0"')
    return column(bench, "cas", lambda row: "206-44-0" * (row[1] == "pyrene"))


FRAGMENT = "interference f { targets = pyrene; monitor = 230; factor = 0.1 }"
MIXTURE = """
analyte a { ions = 100; at = 5 min ± 6 s }
analyte b { ions = 110; at = 6 min ± 6 s }
mixture mix { ions = tic; window = 4 .. 7 min; congeners = a, b }
"""
CASES = {
    "area-missing": lambda b: area(b, "west", "pyrene", ""),
    "below-zero": lambda b: curve(b, "linear", 15, 25, 55, 105).hold("west", "pyrene", 2),
    "blank-without-standard": lambda b: b.put("mb", "type", "method blank").hold("mb", "d10", None),
    "curve-falls": lambda b: curve(b, "linear", 100, 90, 60, 10),
    "curve-refused": lambda b: curve(b, "linear", 10, None, None, None),
    "from-table": lambda b: b,
    "ions-not-listed": lambda b: rows(b, lambda row: row[2] != "200"),
    "left-aside": lambda b: column(b, "height", lambda row: "5"),
    "matched": lambda b: renamed(b, "d10", "D-10"),
    "no-recovery": lambda b: area(b, "north", "pyrene", "#N/A"),
    "no-traces": lambda b: b.write(FRAGMENT),
    "no-value": lambda b: b.put("mb", "moisture", "n/a"),
    "off-the-curve": lambda b: curve(b, "quadratic", 10, 19, 44, 75).hold("west", "pyrene", 500),
    "other-cas": with_cas,
    "overridden": lambda b: column(b, "type", lambda row: "blank" * (row[0] == "west")),
    "point-left-out": lambda b: b.edit("cal 20", "pyrene", "exclude"),
    "replicates-incomplete": lambda b: b.add("r1,replicate,L1", 10, 10).add("r2,replicate,L1", 9),
    "response-source": lambda b: b.write(
        "analyte c1 { ions = 216; at = 9 min ± 6 s; against = d10; response = pyrene }"
    ).hold("west", "c1", 20),
    "table-suspect": lambda b: b.put("west", "comment", "ïî÷âà"),
    "total-terms": lambda b: b,
    "zero-level": lambda b: b.write("level L0 { pyrene = 0 ng/mL }").add("c0,calibration,L0", 0),
    "zero-point": lambda b: area(b.amend("average_rf", "linear"), "cal 10", "pyrene", "0", "0"),
}


@pytest.mark.parametrize("code", CASES)
def test_a_typed_batch_raises(tmp_path, code):
    batch = CASES[code](Bench()).run(tmp_path)
    assert code in codes(batch)
    assert kinds()[code].level == "info" or batch.verdict == "review"


def test_two_samples_with_one_runs_data(tmp_path):
    method, sequence = write_batch(tmp_path)
    sequence.write_text(SEQUENCE + "v,runs/u.cdf,,\n")
    methodc("run", method, sequence, "-o", tmp_path / "out")
    assert marked(read_results(tmp_path / "out"), "same-data") == set(product("uv", "as"))


def test_a_row_with_no_number_and_no_reason_is_still_a_doubt():
    runs = [*calibrators([10]), injection("u", areas={"a": Measurement("error")})]
    batch = batch_of(plan_of(EXTERNAL, levels(1)), runs)
    assert open_doubts(batch) == [("no-number", "u", "a")]


def test_a_congener_that_a_clean_up_loses_counts_as_none_recovered():
    plan = plan_of(MIXTURE, levels(1), "calibration { model = average_rf }")
    full = {"mix": 100, "a": 10, "b": 10}
    runs = [
        injection("ref", "calibration", full, level="L0"),
        injection("step", areas=full | {"b": None}, parent="ref"),
    ]
    found = result_of(batch_of(plan, runs), "step", "mix")
    assert "congeners-lost" in [doubt.code for doubt in found.doubts]
    assert {each.name: each.value for each in found.measures}["congener_recovery"] == 50
