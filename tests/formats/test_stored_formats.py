"""What users stored with a release must open, whole, in every later one. Never edit the samples."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

from methodc.batch.methods import load_method
from methodc.results.file import read_results, results_to_json
from tests.support import methodc, read_csv, result_table

VERSIONS = sorted(path for path in Path(__file__).parent.glob("v*") if path.is_dir())


def holds_all_of(now, stored):
    if isinstance(stored, dict):
        return all(key in now and holds_all_of(now[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds_all_of, now, stored))
    return now == stored


@pytest.fixture(params=VERSIONS, ids=lambda path: path.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def test_results_open_whole(stored):
    reread = json.loads(results_to_json(read_results(stored / "results.json")))
    assert holds_all_of(reread, json.loads((stored / "results.json").read_bytes()))


@pytest.mark.parametrize("name", ["method.meth", "plan.json"])
def test_the_method_and_its_plan_still_mean_the_same(stored, name):
    method = load_method(stored / name).plan_or_raise().method.model_dump(mode="json")
    assert holds_all_of(method, json.loads((stored / "plan.json").read_bytes())["method"])


@pytest.mark.parametrize("name", ["method.meth", "plan.json"])
def test_the_batch_and_its_edits_give_the_same_results(stored, tmp_path, name):
    methodc(
        "run", stored / name, stored / "sequence.csv", stored / "areas.csv", "-o", tmp_path / "out"
    )
    now = result_table(tmp_path / "out")
    for row in read_csv(stored / "results.csv"):
        found = now[row["sample"], row["analyte"]]
        assert (found["status"], found["qualifiers"]) == (row["status"], row["qualifiers"])
        assert float(found["result"] or "nan") == approx(float(row["result"] or "nan"), nan_ok=True)
