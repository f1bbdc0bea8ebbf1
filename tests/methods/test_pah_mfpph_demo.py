"""The default demo's results against what was simulated."""

import tomllib
from functools import cache

import pytest

from methodc.cli.demo import DEFAULT_DEMO
from methodc.resources import bundled_methods
from tests.methods.demos import demo_folder, rows

RECIPE = tomllib.loads(bundled_methods()["pah_mfpph"].with_name("demo.toml").read_text("utf-8"))
SAMPLES = {sample["name"]: sample for sample in RECIPE["samples"]}
CONTAMINATED = ("sim-harbour", "sim-harbour-2", "sim-harbour-3", "sim-gasworks")
TOLERANCES = {"area": 0.05, "concentration": 0.06}  # those of pah16's demo
# Where the engine misses them.
MISSES = {
    "c3_phenanthrenes": "a look-alike is counted with an isomer, as a mixture of patterns",
    "c3_chrysenes": "an isomer elutes exactly with one of the C4 chrysenes",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    assert DEFAULT_DEMO == "pah_mfpph"
    return demo_folder(DEFAULT_DEMO, tmp_path_factory)


@cache
def pairs(folder):
    results, truth = rows(folder / "results.csv"), rows(folder / "data" / "truth.csv")
    return [(key, results[key], true) for key, true in truth.items()]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.xfail(reason=MISSES[name])] if name in MISSES else [])
        for name in SAMPLES["sim-gasworks"]["contains"]
    ],
)
def test_a_parent_or_homolog_agrees_with_the_truth(folder, name):
    present = [
        (found, true)
        for key, found, true in pairs(folder)
        if key[0] in CONTAMINATED and key[1] == name and float(true["area"])
    ]
    assert present
    for found, true in present:
        assert found["status"] == "detected"
        for column, tolerance in TOLERANCES.items():
            assert float(found[column]) == pytest.approx(float(true[column]), rel=tolerance)


def test_a_homolog_that_misses_says_why_it_may(folder):
    for key, found, true in pairs(folder):
        if key[0] in CONTAMINATED and key[1] in MISSES and float(true["area"]):
            error = float(found["area"]) / float(true["area"]) - 1
            assert abs(error) < 0.2
            if abs(error) > 0.1:
                assert ("only a mixture" if error > 0 else "would add") in found["note"]


def test_one_ion_overstates_several_homologs(folder):
    measures = rows(folder / "measures.csv", ("sample", "subject", "measure"))
    for name in ("c4_naphthalenes", "c3_fluorenes", "c4_phenanthrenes", "c4_chrysenes"):
        assert float(measures["sim-gasworks", name, "misestimation"]["value"]) > 50


def test_what_is_absent_has_no_concentration(folder):
    absent = {key: found for key, found, true in pairs(folder) if not float(true["area"])}
    assert ("sim-harbour", "c4_phenanthrenes") in absent
    assert not [key for key, found in absent.items() if found["concentration"]]


def test_totals_return_to_the_recipe_and_to_table_8(folder):
    results, harbour = rows(folder / "results.csv"), SAMPLES["sim-harbour"]
    for name in ("sim-harbour", "sim-upstream", "sim-gasworks"):
        expected = sum(SAMPLES[name]["contains"].values()) * SAMPLES[name]["recovery"]
        assert float(results[name, "sum_pah"]["result"]) == pytest.approx(expected, rel=0.03)
    toxic_units = results["sim-harbour", "toxic_units"]
    assert float(toxic_units["result"]) == pytest.approx(0.981 * harbour["recovery"], rel=0.03)
    assert "TOXIC" not in toxic_units["qualifiers"]
    assert "TOXIC" in results["sim-gasworks", "toxic_units"]["qualifiers"]
