"""The bundled method against EPA 1668C and Hart's Table 1, and its demo against the truth."""

import re
import tomllib
from collections import Counter
from functools import cache

import numpy as np
import pytest

from methodc.batch.methods import load_method
from methodc.measure.peaks import measure_peaks
from methodc.measure.targets import measure_run
from methodc.readers.registry import read_run
from methodc.resources import bundled_methods
from methodc.techniques.fragments.checks.uncorrected_fragment import coeluting
from methodc.techniques.fragments.equations import Fragment
from tests.measure.build import gaussian, noisy
from tests.methods.demos import demo_folder, rows
from tests.support import read_csv

RECIPE = tomllib.loads(bundled_methods()["pcb_1668"].with_name("demo.toml").read_text("utf-8"))
SAMPLES = {sample["name"]: sample for sample in RECIPE["samples"] if "contains" in sample}
# Congeners are numbered by chlorination level, and these are the last of each.
LAST_NUMBERS = (3, 15, 39, 81, 127, 169, 193, 205, 208, 209)
# Target, source and Δt in seconds.
HART_TABLE_1 = [
    *((28, 45, 3.6), (77, 111, 2.4), (81, 115, -1.2), (101, 152, -0.6), (105, 146, 3.6)),
    *((114, 133, 3.6), (114, 188, -0.6), (118, 132, 4.8), (123, 131, -1.2), (126, 128, 4.8)),
    *((126, 175, -3.0), (167, 181, 2.4), (169, 190, -3.0), (169, 198, 4.2)),
]


@cache
def method():
    return load_method("pcb_1668").plan_or_raise().method


def members(target):
    return [int(number) for number in re.findall(r"\d+", target.name)]


def chlorines(number):
    return 1 + sum(number > last for last in LAST_NUMBERS)


def natives():
    return [target for target in method().targets if target.kind == "analyte"]


def holding(number):
    return next(target for target in natives() if number in members(target))


def test_each_congener_is_in_one_analyte_and_its_label():
    assert sorted(n for target in natives() for n in members(target)) == list(range(1, 210))
    for target in natives():
        assert target.label == "PCB " + "+".join(map(str, members(target)))


def test_each_homolog_has_its_count_of_isomers():
    counts = Counter(target.identity.formula for target in natives() for _ in members(target))
    formulas = [holding(last).identity.formula for last in LAST_NUMBERS]
    assert [counts[formula] for formula in formulas] == [3, 12, 24, 42, 46, 42, 24, 12, 3, 1]


def test_masses_and_ratios_follow_from_the_formulas():
    for target in method().targets:
        (count,) = {chlorines(number) for number in members(target)}
        assert int(target.identity.formula.partition("Cl")[2] or 1) == count
        carbon = 13.0033548 if target.kind == "standard" else 12
        lightest = 12 * carbon + (10 - count) * 1.0078250 + count * 34.9688527
        light, heavy = sorted(target.ions, key=lambda ion: ion.mz.value)
        k = round((light.mz.value - lightest) / 2)
        expected = [lightest + each * 1.9970499 for each in (k, k + 1)]
        assert [light.mz.value, heavy.mz.value] == pytest.approx(expected, abs=1e-4)
        binomial = (count - k) / (k + 1) * 24.22 / 75.78
        assert heavy.abundance / light.abundance == pytest.approx(binomial, rel=0.02)
        assert target.quantify == "sum"


def test_a_coelution_has_the_sum_of_its_members():
    level = method().level
    for target in natives():
        each = level["all_209"].amounts[target.name].value / len(members(target))
        assert each == (25, 50, 75)[chlorines(members(target)[0]) // 4]
    assert sum(amount.value for amount in level["CS3"].amounts.values()) == 27 * 50


def test_the_totals_hold_the_right_congeners():
    by_name = {target.name: target for target in natives()}
    held = {
        total.name: sorted(n for name in total.over for n in members(by_name[name]))
        for total in method().totals
    }
    who = [77, 81, 105, 114, 118, 123, 126, 156, 157, 167, 169, 189]
    assert held["teq_2005"] == held["teq_2022"] == who
    assert held["total_pcb"] == list(range(1, 210))
    assert held["total_penta"] == list(range(82, 128))


def test_each_case_of_harts_table_1_is_corrected():
    found = {(t.name, source.name) for t, _, _, near in coeluting(method()) for source in near}
    print(f"\n{len(found)} pairs within 5 s")
    for target, source, printed in HART_TABLE_1:
        lower, higher = holding(target), holding(source)
        gap = higher.at.expected_s - lower.at.expected_s
        is_found = (lower.name, higher.name) in found
        print(f"| {target} | {source} | {printed:+.1f} | {gap:+.1f} | {is_found} |")
        assert is_found == (abs(gap) <= 5)
        own = [each for each in method().interferences if lower.name in each.targets]
        assert higher.identity.formula in [each.source for each in own]


def test_the_monitor_for_penta_cbs_is_harts():
    (block,) = (each for each in method().interferences if each.name == "hexa_loses_cl")
    assert block.monitor.mz.value == pytest.approx(322.8800, abs=5e-5)


# ---- The demo ----

TOLERANCE = 0.06  # that of the other demos
TRACE = 0.2  # ng/kg, a tenth of the lowest minimum level
BURIED = ("sim-sediment", "pcb81")  # fragments are 94 % of its peak


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return demo_folder("pcb_1668", tmp_path_factory)


@pytest.fixture(scope="module")
def results(folder):
    return rows(folder / "results.csv")


def reads_true(row, true):
    return row["status"] == "detected" and abs(float(row["result"]) / true - 1) <= TOLERANCE


@pytest.mark.parametrize("sample", SAMPLES)
def test_congeners_read_true(sample, results):
    wrong = [
        name
        for name, true in SAMPLES[sample]["contains"].items()
        if true >= TRACE and not reads_true(results[sample, name], true)
    ]
    assert [(sample, name) for name in wrong] == [BURIED] * (sample == BURIED[0])


def pcb_126_if_declared(resolution, folder):
    fragment = Fragment.of("C12H3Cl7", "Cl2")
    single, double = (
        next(each for each in method().interferences if each.name == name)
        for name in ("hexa_loses_cl", "hepta_loses_cl2")
    )
    monitor = double.monitor.mz.value
    factors = {ion: fragment.factor_at(float(ion), monitor, resolution) for ion in double.factors}
    changes = {
        "interferences": [single, double.model_copy(update={"factors": factors})],
        "targets": [t for t in method().targets if t.name in ("pcb126", "pcb126l", "pcb101l")],
    }
    run = read_run(folder / "data" / "sim-fish.cdf")
    return measure_run(method().model_copy(update=changes), run).measurements["pcb126"]


def test_pcb_126s_uncertainty_is_what_a_wrong_resolution_would_do(folder):
    right, wrong = (pcb_126_if_declared(resolution, folder) for resolution in (10000, 10500))
    assert right.area_uncertainty == pytest.approx(wrong.area - right.area, rel=0.25)
    assert "declared resolution" in right.note


def test_a_peak_in_the_dip_of_an_overcorrection_is_not_confirmed(folder):
    measured = pcb_126_if_declared(9800, folder)
    assert (measured.status, "dip that" in measured.note) == ("not_confirmed", True)


def test_few_results_are_doubted(folder, results):
    assert "fail" not in {row["outcome"] for row in read_csv(folder / "qc.csv")}
    doubted = {key for key, row in results.items() if row["review"] and row["kind"] == "analyte"}
    assert doubted == {
        BURIED,
        ("sim-fish", "pcb126"),  # its correction rests on the resolution
        ("sim-sediment", "pcb197_200"),  # a nona-CB's fragment, which the method does not correct
        ("sim-fish", "pcb45_51"),  # a false doubt: counting noise has flattened its top
    }


def test_no_fragment_is_detected_as_a_congener(folder, results):
    truth = rows(folder / "data" / "truth.csv")
    names = {target.name for target in natives()}
    detected = [k for k, row in results.items() if k[1] in names and row["status"] == "detected"]
    assert detected
    assert not [key for key in detected if not float(truth.get(key, {}).get("area") or 0)]


@pytest.mark.parametrize("name", ["pcb114", "pcb126"])
def test_fragments_inflate_it_before_correction(name, folder):
    measures = rows(folder / "measures.csv", ("sample", "subject", "measure"))
    true = rows(folder / "data" / "truth.csv")["sim-fish", name]
    assert float(measures["sim-fish", name, "uncorrected_area"]["value"]) > 1.3 * float(
        true["area"]
    )


@pytest.mark.parametrize("sample", SAMPLES)
def test_totals_read_true(sample, results):
    contains = SAMPLES[sample]["contains"]
    tefs = {"pcb77": 1e-4, "pcb81": 3e-4, "pcb126": 0.1, "pcb169": 0.03}  # WHO 2005
    tefs |= {holding(n).name: 3e-5 for n in (105, 114, 118, 123, 156, 167, 189)}
    teq = sum(tef * contains.get(name, 0) for name, tef in tefs.items())
    assert reads_true(results[sample, "teq_2005"], teq)
    assert reads_true(results[sample, "total_pcb"], sum(contains.values()))


def test_coelutions_take_every_peak_in_their_windows():
    for target in natives():
        assert (target.integration.choose == "all") == (len(members(target)) > 1)


def test_a_coelution_that_the_column_parts_is_whole():
    target, times = holding(95), np.arange(1900, 2100, 0.6)
    both = sum(gaussian(target.at.expected_s + gap, 1e5, 2, times) for gap in (-10.5, 10.5))
    traces = {
        str(ion): noisy(both * ion.abundance / 100, seed, times=times)
        for seed, ion in enumerate(target.ions)
    }
    measured = measure_peaks([target], traces)[target.name]
    assert (measured.status, measured.area) == ("detected", pytest.approx(3.29e5, rel=0.01))


@pytest.mark.parametrize("sample", SAMPLES)
def test_an_absent_neighbour_is_not_detected(sample, results):
    assert results[sample, "pcb106"]["status"] == "not_detected"
    assert "dips" not in results[sample, "pcb123"]["note"]


def test_without_corrections_pcb_126_is_not_called_absent(folder):
    uncorrected = method().model_copy(update={"interferences": ()})
    run = read_run(folder / "data" / "sim-fish.cdf")
    true = float(rows(folder / "data" / "truth.csv")["sim-fish", "pcb126"]["area"])
    assert measure_run(uncorrected, run).measurements["pcb126"].area > 2 * true
