"""What users stored with a release must open, whole, in every later one. Never edit the samples."""

import json
import re
import shutil
from pathlib import Path

import pytest
from markupsafe import escape
from pytest import approx

from methodc.batch.methods import load_method
from methodc.results.file import read_results, results_to_json
from methodc.results.signing import sign_offs
from tests.support import methodc, read_csv, result_table

VERSIONS = sorted(path for path in Path(__file__).parent.glob("v*") if path.is_dir())
RESULTS = sorted(p for p in Path(__file__).parent.glob("v*/**/*.json") if p.name != "plan.json")
REWRITTEN = ("format_version", "note", "notes", "remarks", "problem", "cautions")


def holds_all_of(now, stored):
    if isinstance(stored, dict):
        return all(key in now and holds_all_of(now[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds_all_of, now, stored))
    return now == stored


@pytest.fixture(params=VERSIONS, ids=lambda path: path.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def without_sentences(stored):
    """Format 1 less its notes, which are now doubts."""
    if isinstance(stored, dict):
        return {key: without_sentences(v) for key, v in stored.items() if key not in REWRITTEN}
    return [without_sentences(each) for each in stored] if isinstance(stored, list) else stored


def sentences_in(stored):
    if isinstance(stored, dict):
        for key, value in stored.items():
            if key in REWRITTEN and key != "format_version":
                yield from filter(None, value if isinstance(value, list) else [value])
            elif key != "plan":
                yield from sentences_in(value)
    for each in stored if isinstance(stored, list) else ():
        yield from sentences_in(each)


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_results_open_whole(path):
    stored, text = json.loads(path.read_bytes()), results_to_json(read_results(path)).decode()
    reread = json.loads(text)
    if stored["format_version"] == 1:
        kept = json.dumps(reread)
        assert [each for each in sentences_in(stored) if json.dumps(each) not in kept] == []
        stored = without_sentences(stored)
    assert holds_all_of(reread, stored)


@pytest.mark.parametrize("verdict", ["passed", "review", "failed"])
def test_results_of_format_1_keep_their_verdict_and_show_their_notes(tmp_path, verdict):
    path = VERSIONS[0] / "verdicts" / f"{verdict}.json"
    assert read_results(path).verdict == verdict
    assert methodc("report", path, "-o", tmp_path / "report.html").code == 0
    page, stored = (tmp_path / "report.html").read_text("utf-8"), json.loads(path.read_bytes())
    assert all(escape(note) in page for note in (*stored["notes"], *stored["remarks"]))
    assert {each.doubt.code for each in read_results(path).doubts} <= {"earlier-note"}


def test_each_rows_note_is_as_it_was(stored):
    notes = {(r.sample, r.analyte): r.note for r in read_results(stored / "results.json").results}
    assert notes == {key: row["note"] for key, row in result_table(stored).items()}


def test_a_stored_calibration_is_used_without_a_new_doubt(stored, tmp_path):
    for name in ("sequence.csv", "areas.csv", "edits.csv"):
        lines = (stored / name).read_text("utf-8").splitlines(keepends=True)
        (stored / name).write_text("".join(line for line in lines if line[0] != "c"), "utf-8")
    inputs = (stored / name for name in ("method.meth", "sequence.csv", "areas.csv"))
    methodc("run", *inputs, "--calibration", stored / "results.json", "-o", tmp_path / "out")
    now, then = (result_table(folder)["soil", "early"] for folder in (tmp_path / "out", stored))
    assert float(now["result"]) == approx(float(then["result"]))
    codes = {line["code"] for line in read_csv(tmp_path / "out" / "doubts.csv")}
    assert codes & {"saved-calibration", "saved-changed", "other-source"} == {"saved-calibration"}


@pytest.mark.parametrize("name", ["method.meth", "plan.json"])
def test_the_method_and_its_plan_still_mean_the_same(stored, name):
    method = load_method(stored / name).plan_or_raise().method.model_dump(mode="json")
    plan = (stored / "plan.json").read_text("utf-8")
    if name == "method.meth":  # it names no baseline, and a plan keeps the default of its day
        plan = re.sub(r'("baseline": ?)"drop"', r'\1"auto"', plan)
    assert holds_all_of(method, json.loads(plan)["method"])


@pytest.mark.parametrize("name", ["method.meth", "plan.json"])
def test_the_batch_and_its_edits_give_the_same_results(stored, tmp_path, name):
    methodc(
        "run", stored / name, stored / "sequence.csv", stored / "areas.csv", "-o", tmp_path / "out"
    )
    now = result_table(tmp_path / "out")
    for row in read_csv(stored / "results.csv"):
        found = now[row["sample"], row["analyte"]]
        assert (found["status"], found["qualifiers"]) == (row["status"], row["qualifiers"])
        assert found["review"] == row.get("review", found["review"])  # so stamps still fit
        assert float(found["result"] or "nan") == approx(float(row["result"] or "nan"), nan_ok=True)


def test_a_stored_sign_off_still_holds_and_its_table_is_read_whole(tmp_path):
    stored = Path(__file__).parent / "v2" / "signed"
    then = read_results(stored / "results.json")
    assert [(each.who, each.holds) for each in sign_offs(then)] == [("CD", True)]
    inputs = (stored / name for name in ("method.meth", "sequence.csv", "areas.csv"))
    assert methodc("run", *inputs, "-o", tmp_path, "--strict").code == 0
    now = read_results(tmp_path)
    for lines in ("withdrawals", "qualifications", "reviews", "signatures"):
        assert getattr(now, lines) == getattr(then, lines) != []
