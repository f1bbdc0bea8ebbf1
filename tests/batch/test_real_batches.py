"""The whole job on real files. Expected values are trapezoid areas between fixed times."""

import shutil

import pytest
from pytest import approx

from methodc.batch.methods import load_method
from methodc.measure.targets import measure_edited, measure_targets, with_traces
from methodc.readers.registry import read_run
from methodc.results.edits import SetBounds
from tests.support import measure_table, methodc, read_csv, result_table

ETIZOLAM = {
    "check-40": 39.3,
    "check-125": 125.3,
    "check-40-end": 41.9,
    "check-125-end": 128.7,
    "card-1": 33.0,
}
DIOXINS = {
    **{f"hxcdf_{i}": area for i, area in enumerate([3.141e7, 3.682e7, 3.231e7, 2.392e7], 1)},
    **{f"hxcdd_{i}": area for i, area in enumerate([1.963e7, 2.108e7, 2.115e7], 1)},
}


@pytest.fixture
def etizolam(real_data, examples):
    return examples / "etizolam.meth", real_data / "etizolam" / "sequence.csv"


def test_etizolam(etizolam, tmp_path):
    assert methodc("run", *etizolam, "-o", tmp_path).code == 0
    results = result_table(tmp_path)
    found = {name: float(results[name, "etizolam"]["concentration"]) for name in ETIZOLAM}
    assert found == approx(ETIZOLAM, rel=0.03)
    blanks = [results[f"blank-{i}", "etizolam"] for i in range(1, 5)]
    assert {(row["status"], row["concentration"]) for row in blanks} == {("not_detected", "")}
    assert [row["outcome"] for row in read_csv(tmp_path / "qc.csv")] == ["pass"] * 6


def test_the_etizolam_response_factors_fail_a_20_percent_rule(etizolam, tmp_path):
    variant = tmp_path / "variant.meth"
    variant.write_text(
        f'method variant {{}}\nuse "{etizolam[0]}"\namend calibration {{ model = average_rf }}\n'
        "rule spread { each = calibration; require = rsd <= 20 %; otherwise = fail }"
    )
    assert methodc("run", variant, etizolam[1], "-o", tmp_path / "out").code == 1
    assert measure_table(tmp_path / "out")["", "etizolam", "rsd"] == approx(37, abs=1)
    assert {
        r["outcome"] for r in read_csv(tmp_path / "out" / "qc.csv") if r["rule"] == "spread"
    } == {"fail"}


def test_one_cut_etizolam_run_leaves_the_others_intact(etizolam, tmp_path):
    data = shutil.copytree(etizolam[1].parent, tmp_path / "data", copy_function=shutil.copyfile)
    run = data / "220223010.D" / "data.ms"
    run.write_bytes(run.read_bytes()[:150_000])
    methodc("run", *etizolam, "-o", tmp_path / "whole")
    assert methodc("run", etizolam[0], data / "sequence.csv", "-o", tmp_path / "cut").code == 1
    whole, cut = result_table(tmp_path / "whole"), result_table(tmp_path / "cut")
    assert {key for key in whole if whole[key] != cut[key]} == {
        ("check-40", "istd"),
        ("check-40", "etizolam"),
    }


def test_dioxins(real_data, examples, tmp_path):
    run = real_data / "dioxins" / "hxcdd-hxcdf.CDF"
    assert methodc("run", examples / "dioxins.meth", run, "-o", tmp_path).code == 0
    rows = {row["analyte"]: row for row in read_csv(tmp_path / "results.csv")}
    assert {name: float(row["area"]) for name, row in rows.items()} == approx(DIOXINS, rel=0.03)
    assert {(row["sample"], row["status"]) for row in rows.values()} == {
        ("hxcdd-hxcdf", "detected")
    }
    ratios = [100 / v for key, v in measure_table(tmp_path).items() if "ion_ratio" in key[2]]
    assert len(ratios) == 7
    assert all(1.23 <= round(ratio, 2) <= 1.27 for ratio in ratios)


def test_a_dropped_baseline_gives_a_tailing_peak_more_area_between_wider_bounds(real_data):
    folder = real_data / "batches" / "etizolam-full"
    method = load_method(folder / "method.meth").plan.method
    given = with_traces(method, read_run(folder / "220223014.D"), {})
    automatic = measure_targets(given, {})
    areas = [
        measure_edited(given, {"etizolam": SetBounds(609, end_s, "drop")}, automatic)[
            "etizolam"
        ].area
        for end_s in (620, 624, 628, 632)
    ]
    assert areas == sorted(areas)


def test_a_drop_between_a_peaks_own_bounds_keeps_its_area(real_data):
    folder, changes = real_data / "batches" / "propellant", []
    method = load_method(folder / "method.meth").plan.method
    for name in ("a-4", "b-3"):
        given = with_traces(method, read_run(folder / f"{name}.cdf"), {})
        automatic = measure_targets(given, {})
        found = {n: m for n, m in automatic.measurements.items() if m.shape and not m.shape.skim}
        bounds = {n: SetBounds(m.shape.start_s, m.shape.end_s, "drop") for n, m in found.items()}
        again = measure_edited(given, bounds, automatic)
        changes += [again[n].area / found[n].area for n in found]
    assert changes == approx([1] * 25, rel=1e-6)
