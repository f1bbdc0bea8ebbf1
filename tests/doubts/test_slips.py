"""One slip at a time in a sound batch: the numbers stand, or there is a doubt or a refusal."""

import math
import os
import random
import re
from collections import Counter
from typing import NamedTuple

import pytest

from methodc.errors import MethodcError
from tests.doubts.bench import Bench

EVERY_SLIP = bool(os.environ.get("METHODC_EVERY_SLIP"))  # which takes some minutes
TRIED = {"sequence": 90, "areas": 50, "edits": 10}


class Slip(NamedTuple):
    table: str
    kind: str
    row: str = ""
    column: str = ""
    text: str = ""


def sound():
    return Bench().edit("west", "chrysene", "reject", "carry-over")


def mistyped(text):
    if re.fullmatch(r"[\d.]+", text):
        return [f"{float(text) * 10:g}", f"{float(text) / 10:g}", text[:-1] + "O", "-" + text]
    spaced = text.replace(" ", "") if " " in text else f"{text[0]} {text[1:]}"
    next_one = [text[:-1] + str(int(text[-1]) + 1)] if text[-1].isdigit() else []
    return [text[:-1], text.swapcase(), text[1] + text[0] + text[2:], spaced, *next_one]


def slips_in(name, rows):
    """Each slip, and the table that it leaves. None is a lost file."""
    yield Slip(name, "file"), None
    for j, title in enumerate(rows[0]):
        yield Slip(name, "column", column=title), [row[:j] + row[j + 1 :] for row in rows]
    for i, row in enumerate(rows):
        yield Slip(name, "row", row[0]), rows[:i] + rows[i + 1 :]
        for j, cell in enumerate(row):
            for text in ["", *mistyped(cell)] if cell else []:
                changed = [*rows[:i], [*row[:j], text, *row[j + 1 :]], *rows[i + 1 :]]
                yield Slip(name, "cell", row[0], rows[0][j], text), changed


def leaves_no_trace(slip):
    """What is left is just as sound a batch. docs/doubts.md lists these."""
    if slip.table == "edits":
        return slip.kind in ("file", "row")
    if slip.column == "moisture (%)":
        return slip.kind == "column" or (slip.row, slip.text) in (("south", "2"), ("west", "5"))
    # Nothing tells these from a poor recovery, which is for a rule to judge.
    return slip.column == "level" and (slip.row, slip.text) in (("lcs", "L4"), ("north ms", "L4"))


def numbers(batch):
    """Of each row that could be released, by a name that its case does not change."""
    types = {sample.name: sample.type for sample in batch.samples}
    return {
        (row.sample.lower().replace(" ", ""), row.analyte): row
        for row in batch.results
        if row.kind != "standard" and types[row.sample] != "calibration"
    }


def is_same(now, then, within=1e-9):
    pairs = [(now.result, then.result), (now.recovery, then.recovery)]
    pairs += [(now.reporting_limit, then.reporting_limit)] * (within < 0.01)
    is_close = all(math.isclose(ours or 0, theirs or 0, rel_tol=within) for ours, theirs in pairs)
    return is_close and (now.status, now.result_unit) == (then.status, then.result_unit)


def escapes(batch, before):
    """The rows that are wrong under `passed`, or plainly wrong and vouched for."""
    after, found = numbers(batch), []
    for key, then in before.items():
        now = after.get(key)
        if (
            key[0] in ("mb", "lcs") and now and now.result_unit == "ng"
        ):  # right, for the whole extract
            continue
        if batch.verdict == "passed":
            found += [key] * (now is None or not is_same(now, then))
        elif now and now.result and not now.review and not is_same(now, then, within=0.02):
            found.append(key)
    return found


@pytest.mark.parametrize("table", TRIED)
def test_a_slip_in_a_table_changes_nothing_or_is_noticed(tmp_path, table):
    batch, tables = sound().run(tmp_path), sound().tables
    assert batch.verdict == "passed"
    before, slips, unnoticed = numbers(batch), list(slips_in(table, tables[table])), {}
    if not EVERY_SLIP:
        whole = [each for each in slips if each[0].kind in ("file", "column")]
        slips = whole + random.Random(12).sample(slips, TRIED[table])
    tally = Counter()
    for slip, rows in slips:
        slipped = {name: each for name, each in (tables | {table: rows}).items() if each}
        try:
            batch = Bench(tables=slipped).run(tmp_path)
        except MethodcError:
            tally["refused"] += 1
            continue
        found = escapes(batch, before)
        tally["unnoticed" if found else "unchanged" if batch.verdict == "passed" else "doubt"] += 1
        if bool(found) != leaves_no_trace(slip):
            unnoticed[slip] = found[:2]
    print(table, len(slips), dict(tally))
    assert unnoticed == {}


CHANGES = [
    ("amount = 50 ng/mL", "amount = 5 ng/mL"),
    ("amount = 50 ng/mL", "amount = 50 ug/mL"),
    ("amount = 50 ng/mL", "amount = 50 ng/mL; added = before_dilution"),
    ("amount = 40 ng/mL", "amount = 80 ng/mL"),
    ("{ pyrene = 20 ng/mL", "{ pyrene = 25 ng/mL"),
    ("{ pyrene = 20 ng/mL; chrysene", "{ chrysene"),
    ("level L2 ", "level M2 "),
    ("ng/mL", "ug/mL"),
    ("202(100), 200(20)", "200(100), 202(500)"),
    ("212(100), 208(20)", "208(100), 212(500)"),
    ("202(100), 200(20)", "202(100), 200(20); quantify = sum"),
    ("at = 7 min ± 0.1 min; against = d10", "at = 7 min ± 0.1 min"),
    ("at = 7 min", "at = 9 min"),
    ("at = 7 min ± 0.1 min", "at = 7 min ± 0.2 min"),
    ("model = average_rf", "model = linear"),
    ("model = average_rf", "model = linear; weight = 1/x"),
    ("reporting {", "integration { baseline = valley }\nreporting {"),
    ("reporting {", "acquisition { tolerance = 0.3 Da }\nreporting {"),
    ("analyte chrysene {", 'analyte chrysene "Chrysene" {'),
]


@pytest.mark.parametrize(("old", "new"), CHANGES)
def test_a_changed_method_reads_a_saved_curve_as_its_own_or_says_so(tmp_path, old, new):
    saved = Bench().saved(tmp_path)
    try:
        batch = Bench().amend(old, new).without("cal").run(tmp_path, saved)
    except MethodcError as error:
        assert "the method has changed since this calibration" in str(error)
        return
    bench = Bench().amend(old, new)
    bench.tables["sequence"] = [
        [cell.replace("L2", "M2") if "M2" in new else cell for cell in row]
        for row in bench.tables["sequence"]
    ]
    assert escapes(batch, numbers(bench.run(tmp_path))) == []
