"""Simulated targets that are several peaks."""

import numpy as np
import pytest

from methodc.measure.peaks import measure_peaks
from methodc.plan.integration import Integration
from tests.measure.build import codes, emg, gaussian, measure_one, noisy, target

ALL = Integration(choose="all")
IONS = {1: 100, 2: 50}


def measure(targets, first, second=None, **options):
    second = first / 2 if second is None else second
    return measure_peaks(targets, {"1": noisy(first, 1), "2": noisy(second, 2)}, **options)


@pytest.mark.parametrize("seed", range(25))
def test_the_area_is_that_of_all_its_peaks(seed):
    random = np.random.default_rng(seed)
    count = 2 + seed % 3
    times, areas = random.uniform(136, 163, count), 10 ** random.uniform(3, 5, count)
    values = sum(emg(at, area, 1, 1) for at, area in zip(times, areas, strict=True))
    found = measure([target("a", IONS, 150, 16, integration=ALL)], values)["a"]
    assert (found.status, found.area) == ("detected", pytest.approx(areas.sum(), rel=0.01))
    assert found.ions[1].ratio == pytest.approx(0.5, rel=0.02)


def test_equal_peaks_have_one_apex_and_no_flat_top():
    first = gaussian(140, 9000) + gaussian(161, 8900)
    second = gaussian(140, 4400) + gaussian(161, 4500)
    found = measure([target("a", IONS, 150, 16, integration=ALL)], first, second)["a"]
    assert [ion.apex_s for ion in found.ions] == pytest.approx([140, 140], abs=0.1)
    assert (found.shape.saturated, found.shape.width_s) == (False, pytest.approx(2.35, rel=0.03))
    assert found.note == "The peaks at 2.33 min and 2.68 min are integrated together."
    assert codes(found) == ["peaks-joined"]


@pytest.mark.parametrize("gap", [4.5, 12])
def test_another_targets_peak_between_them_is_left_out(gap):
    targets = [target("a", IONS, 149, 16, integration=ALL), target("b", IONS, 150, 2)]
    values = gaussian(150 - gap, 6000) + gaussian(150, 9000) + gaussian(150 + gap, 5000)
    found = measure(targets, values)
    assert [m.area for m in found.values()] == pytest.approx([11000, 9000], rel=0.02)
    baseline = found["a"].shape.skim  # follows the trace there, so nothing is shaded
    assert np.interp(150, baseline.times_s, baseline.values) > 3000


def test_two_groups_count_no_peak_twice():
    targets = [target(n, IONS, at, 15, integration=ALL) for n, at in (("a", 140), ("b", 160))]
    values = gaussian(138, 5000) + gaussian(148, 2000) + gaussian(161, 4000)
    areas = [m.area for m in measure(targets, values).values()]
    assert areas == pytest.approx([7000, 4000], rel=0.01)


@pytest.mark.parametrize(("foreign", "status"), [(500, "detected"), (9000, "not_confirmed")])
def test_ratios_are_judged_over_the_same_peaks(foreign, status):
    own, group = gaussian(145, 9000), [target("a", IONS, 150, 16, integration=ALL)]
    found = measure(group, own + gaussian(160, foreign), own / 2)["a"]
    assert found.status == status
    assert ("not confirmed by itself" in found.note) == (status == "detected")


def test_joining_fused_peaks_leaves_one_that_stands_apart():
    values = gaussian(148, 5000) + gaussian(152, 4000) + gaussian(168, 3000)
    found = measure([target("a", IONS, 150, 20)], values, join_fused=True)["a"]
    assert found.area == pytest.approx(9000, rel=0.01)


@pytest.mark.parametrize(("other", "is_noted"), [(4000, True), (300, False)])
def test_best_notes_a_second_peak_of_comparable_size(other, is_noted):
    found = measure_one(noisy(gaussian(150, 9000) + gaussian(164, other)), within_s=16)
    assert ("2.73 min" in found.note) == is_noted
