import pytest

from methodc.batch.methods import load_method
from methodc.resources import bundled_methods
from tests.methods.demos import demo_folder, rows

# Zeng, Chou and Yu, Table 1: each member's time in minutes, then the parent and product ions.
TABLE_1 = {
    (42, 59): (30.60, 30.56, 292, 257, 222),
    (153, 168): (42.25, 42.25, 362, 327, 290),
    (182, 175): (45.25, 45.23, 396, 361, 326),
    (10, 4): (19.52, 19.48, 222, 187, 152),
    (143, 139): (40.13, 40.10, 360, 325, 290),
    (203, 196): (53.30, 53.15, 430, 395, 360),
}
# Table 2: the second product over the first, at 20, 50, 100 and 200 ng/mL.
TABLE_2 = {
    "pcb42": (0.65, 0.67, 0.65, 0.62),
    "pcb59": (3.04, 3.74, 4.19, 4.16),
    "pcb153": (0.56, 0.53, 0.59, 0.62),
    "pcb168": (1.29, 1.50, 1.82, 2.08),
    "pcb182": (1.27, 1.47, 1.50, 1.41),
    "pcb175": (0.83, 0.96, 0.99, 0.92),
}
SEPARABLE = (*TABLE_2, "pcb10", "pcb4")
MIXTURES = ("sim-check", "sim-mixture")


@pytest.fixture(scope="module")
def method():
    return load_method(bundled_methods()["pcb_isomers"]).plan_or_raise().method


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = demo_folder("pcb_isomers", tmp_path_factory)
    return rows(folder / "results.csv"), rows(folder / "data" / "truth.csv")


def reads_true(demo, *key):
    found, true = (float(table[key]["concentration"]) for table in demo)
    return found == pytest.approx(true, rel=0.05)


def test_the_pairs_are_those_of_table_1(method):
    for (one, two), (first, second, parent, *products) in TABLE_1.items():
        group = method.target[f"pcb{one}_{two}"]
        assert [str(ion) for ion in group.ions] == [f"{parent} -> {mz}" for mz in products]
        assert group.at.expected_s == pytest.approx(30 * (first + second))
        for level, held, absent in (("G1_50", one, two), ("G2_50", two, one)):
            assert method.level[level].amounts[f"pcb{held}"].value == 50
            assert f"pcb{absent}" not in method.level[level].amounts


def test_the_only_patterns_are_those_of_table_2(method):
    groups = (target for target in method.targets if target.kind == "isomers")
    ratios = {name: b / a for group in groups for name, (a, b) in group.patterns.items()}
    assert ratios == pytest.approx({name: sum(row) / 4 for name, row in TABLE_2.items()}, abs=0.006)


def test_separable_members_read_true_and_absent_ones_are_not_detected(demo):
    results, truth = demo
    for sample in (*MIXTURES, "sim-liver", "sim-blank"):
        for name in SEPARABLE:
            if float(truth[sample, name]["concentration"]):
                assert reads_true(demo, sample, name), (sample, name)
            else:
                assert results[sample, name]["status"] == "not_detected", (sample, name)


def test_the_liver_holds_pcb_153_alone(demo):
    results, _ = demo
    assert results["sim-liver", "pcb168"]["status"] == "not_detected"
    # 600 ng/g at 85 % recovery, or 153 ng/mL in the extract of 0.3 g.
    assert float(results["sim-liver", "pcb153"]["concentration"]) == pytest.approx(153, rel=0.05)


@pytest.mark.parametrize("sample", MIXTURES)
def test_an_inseparable_pair_is_given_as_its_sum(demo, sample):
    results, _ = demo
    assert reads_true(demo, sample, "pcb143_139")
    assert results[sample, "pcb143_139"]["qualifiers"] == "SUM"
    for member in ("pcb143", "pcb139", "pcb203", "pcb196"):
        assert not results[sample, member]["concentration"]
        assert "see the sum" in results[sample, member]["note"]


@pytest.mark.parametrize("sample", MIXTURES)
def test_a_pair_with_a_valley_is_integrated_as_one(demo, sample):
    assert reads_true(demo, sample, "pcb203_196")


def test_the_total_counts_each_pair_once(demo):
    results, _ = demo
    true = 0.85 * (600 + 120 + 90 + 150) * 0.3
    assert float(results["sim-liver", "sum_pcb"]["concentration"]) == pytest.approx(true, rel=0.05)
