from statistics import fmean

import pytest

from tests.methods.demos import demo_folder, rows

STEPS = ("silica", "alumina")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return demo_folder("aroclor_cleanup", tmp_path_factory)


def mean_of(table, step, *key, column):
    return fmean(float(table[f"sim-{step}-{n}", *key][column]) for n in (1, 2, 3))


def measure(folder, step, name, what):
    table = rows(folder / "measures.csv", ("sample", "subject", "measure"))
    return mean_of(table, step, name, what, column="value")


def true_recovery(folder, step, name):
    truth = rows(folder / "data" / "truth.csv")
    after, before = (mean_of(truth, s, name, column="concentration") for s in (step, "reference"))
    return 100 * after / before


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("way", ["recovery_total_area", "recovery_mean_area", "congener_recovery"])
def test_every_way_recovers_aroclor_1260(folder, step, way):
    found = measure(folder, step, "aroclor_1260", f"overall_{way}")
    assert found == pytest.approx(true_recovery(folder, step, "aroclor_1260"), abs=3)


@pytest.mark.parametrize("step", STEPS)
def test_added_peaks_mislead_the_total_area_more_than_the_mean(folder, step):
    true = true_recovery(folder, step, "aroclor_1242")
    total, mean = (
        measure(folder, step, "aroclor_1242", f"overall_recovery_{area}_area")
        for area in ("total", "mean")
    )
    assert true < 85 and total > 120
    assert abs(mean - true) < abs(total - true) / 4


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("name", ["pcb8", "pcb74", "pcb174", "pcb180", "pcb187"])
def test_a_congener_clear_of_the_added_peaks_reads_true(folder, step, name):
    found, true = (
        mean_of(rows(path), step, name, column="concentration")
        for path in (folder / "results.csv", folder / "data" / "truth.csv")
    )
    assert found == pytest.approx(true, rel=0.04)


def test_the_width_of_aroclor_1260_is_that_of_its_peaks(folder):
    assert measure(folder, "reference", "aroclor_1260", "peak_width") == pytest.approx(
        4.5, rel=0.05
    )


def test_only_the_cleaned_up_aroclor_1242_is_warned_of(folder):
    verdicts = rows(folder / "qc.csv", ("rule", "sample", "analyte"))
    assert {key for key, row in verdicts.items() if row["outcome"] != "pass"} == {
        (rule, f"sim-{step}-{n}", "aroclor_1242")
        for rule in ("mixture_interferents", "mixture_losses")
        for step in STEPS
        for n in (1, 2, 3)
    }
