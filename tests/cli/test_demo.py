import tomllib

import pytest

from methodc.batch.methods import load_method
from methodc.resources import bundled_methods, data_folder
from tests.methods.demos import demo_folder, exit_code, rows

# The recipe scatters each peak by 1 %, so a ratio of two, read from a six-point mean, scatters by
# 1.5 %; four times that is allowed. A vertical drop between two tailing peaks moves area from one
# to the other, which sets the area's tolerance.
AREA_TOLERANCE = 0.05
CONCENTRATION_TOLERANCE = 0.06


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return demo_folder("pah16", tmp_path_factory)


def test_results_agree_with_the_truth(folder):
    results, truth = rows(folder / "results.csv"), rows(folder / "data" / "truth.csv")
    assert results.keys() == truth.keys()
    present = {key: row for key, row in truth.items() if float(row["area"])}
    assert len(present) == 11 * 22 - 16 - 7
    for key, true in present.items():
        found = results[key]
        assert found["status"] == "detected", key
        assert float(found["rt_min"]) == pytest.approx(float(true["rt_min"]), abs=0.005), key
        assert float(found["area"]) == pytest.approx(float(true["area"]), rel=AREA_TOLERANCE), key
        if found["kind"] != "standard":
            expected = pytest.approx(float(true["concentration"]), rel=CONCENTRATION_TOLERANCE)
            assert float(found["concentration"]) == expected, key


def test_what_is_absent_is_not_detected(folder):
    results, truth = rows(folder / "results.csv"), rows(folder / "data" / "truth.csv")
    absent = [results[key] for key, row in truth.items() if not float(row["area"])]
    assert len(absent) == 16 + 7
    assert {(row["status"], row["concentration"]) for row in absent} == {("not_detected", "")}


def test_close_isomers_meet_the_valley_rule(folder):
    outcomes = rows(folder / "qc.csv", ("rule", "outcome"))
    assert {outcome for rule, outcome in outcomes if rule == "isomers_resolved"} == {"pass"}


def test_dry_weight_results_return_to_the_recipe(folder):
    results = rows(folder / "results.csv")
    recipe = tomllib.loads(bundled_methods()["pah16"].with_name("demo.toml").read_text("utf-8"))
    soil = next(sample for sample in recipe["samples"] if sample["name"] == "sim-gasworks-soil")
    for name, content in soil["contains"].items():
        found = results[soil["name"], name]
        assert found["result_unit"] == "ng/g"
        expected = pytest.approx(content * soil["recovery"], rel=CONCENTRATION_TOLERANCE)
        assert float(found["result"]) == expected, name
    assert results[soil["name"], "fluoranthene"]["qualifiers"] == "E"
    assert results["sim-garden-soil", "naphthalene"]["qualifiers"] == "J"


def test_it_runs_again_and_says_that_it_is_simulated(folder, capsys):
    before = (folder / "results.csv").read_bytes()
    assert exit_code("demo", "pah16", "-o", folder) == 0
    said = capsys.readouterr().out
    assert "simulated" in said and str(folder / "report.html") in said
    assert (folder / "results.csv").read_bytes() == before


@pytest.mark.parametrize(
    "name", ["results.csv", "results.json", "data", "data/sequence.csv", "data/simulated.json"]
)
def test_it_leaves_other_files_alone(tmp_path, name):
    mine, text = tmp_path / name, '{"format": "methodc-results"}'
    mine.parent.mkdir(exist_ok=True)
    mine.write_text(text)
    assert exit_code("demo", "-o", tmp_path) == 2
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == text


def test_an_unknown_name_lists_the_choices(tmp_path, capsys):
    assert exit_code("demo", "nothing", "-o", tmp_path) == 2
    assert "`pah16`" in capsys.readouterr().err


def test_the_method_and_its_library_are_clean():
    files = bundled_methods()["pah16"], data_folder("stdlib") / "pah.meth"
    assert exit_code("check", "--strict", *files) == 0
    targets = load_method("pah16").plan_or_raise().method.targets
    assert all(target.identity.formula and target.identity.cas for target in targets)
