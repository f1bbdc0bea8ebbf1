"""Peaks among others, and on a background that steps. The true areas are those simulated."""

import numpy as np
import pytest
from pytest import approx

from methodc.measure.peaks import measure_peaks
from methodc.plan.acquisition import Ion, Mass
from methodc.plan.integration import Integration
from tests.measure.build import TIMES, codes, emg, gaussian, marks, measure_one, noisy, target
from tests.measure.pairs import LARGE, learned, pair


@pytest.mark.parametrize("size", [0.198, 0.201])
def test_a_peak_on_the_tail_of_a_declared_one(size):
    found = pair(size, 10, 4, has_standard=True)
    assert [m.area for m in found.values()] == approx([LARGE, size * LARGE], rel=0.01)
    assert [marks(m) for m in found.values()] == [[], []]


def in_a_row(areas):
    times_s = [20 + 4.5 * n for n in range(len(areas))]
    targets = [target(f"p{n}", {57: None}, at_s, 2) for n, at_s in enumerate(times_s)]
    values = sum(gaussian(at_s, area, 1.2) for at_s, area in zip(times_s, areas, strict=True))
    return list(measure_peaks(targets, {"57": noisy(values, sigma=10)}).values())


@pytest.mark.parametrize("small", [5e4, 4e4, 1e4])
def test_a_small_peak_between_large_ones(small):
    assert [m.area for m in in_a_row([2e5, small, 2e5])] == approx([2e5, small, 2e5], rel=0.03)


def test_a_crowd_that_never_comes_down_to_its_baseline():
    areas = np.random.default_rng(5).uniform(3e4, 2e5, 55).tolist()
    found = in_a_row(areas)
    assert [m.area for m in found] == approx(areas, rel=0.05)
    assert not any(map(marks, found))


@pytest.mark.parametrize("baseline", ["auto", "drop"])
@pytest.mark.parametrize("is_raised", [TIMES > 138, TIMES < 162], ids=["up", "down"])
def test_a_step_beside_a_peak_is_not_part_of_it(is_raised, baseline):
    trace = noisy(gaussian(150, 2e4, 1.5) + 1500 * is_raised, sigma=10)
    found = measure_one(trace, integration=Integration(baseline=baseline))
    assert found.area == approx(2e4, rel=0.02)


@pytest.mark.parametrize("baseline", ["auto", "level", "drop", "valley"])
def test_bounds_stop_at_a_real_valley(baseline):
    lumps = sum(gaussian(at_s, 400) for at_s in (158, 162, 166, 170))
    found = measure_one(
        noisy(emg(149, 2e4, 1, 1) + lumps), integration=Integration(baseline=baseline)
    )
    assert found.shape.end_s < 158
    assert found.area == approx(2e4, rel=0.02)


def test_bounds_end_alike_in_like_runs():
    targets = [target("a", {100: None}, 150, 6)]

    def traces(seed):
        return {"100": noisy(emg(149, 4e4, 1, 2) + emg(149, 6e3, 1, 15), seed, sigma=4)}

    usual = learned(targets, traces(100), traces(101))
    found = [measure_peaks(targets, traces(seed), usual=usual)["a"] for seed in range(12)]
    assert np.ptp([m.shape.end_s for m in found]) < found[0].shape.width_s
    assert np.ptp([m.area for m in found]) < 0.02 * 46e3


def test_the_obvious_peak_with_a_poor_ratio_is_not_replaced_by_a_bump():
    obvious, bump = gaussian(150, 1e5), gaussian(156, 4e3)
    traces = {"1": noisy(obvious + bump), "2": noisy(0.82 * obvious + 0.57 * bump, 1)}
    found = measure_peaks([target("a", {1: 100, 2: 57}, 152, 9)], traces)["a"]
    assert (found.status, found.area) == ("not_confirmed", approx(1e5, rel=0.02))
    assert "ion-ratio" in codes(found)


def as_transition(each, precursor):
    ions = (Ion(mz=ion.mz, precursor=Mass(value=precursor, nominal=True)) for ion in each.ions)
    return each.model_copy(update={"ions": tuple(ions)})


@pytest.mark.parametrize("is_mrm", [False, True])
@pytest.mark.parametrize(
    "own", [emg(149, 1e5, 1, 4), gaussian(150, 6e4) + gaussian(152.5, 4e4)], ids=["tail", "tops"]
)
def test_a_target_on_another_ion_takes_nothing(own, is_mrm):
    a, b = target("a", {100: None}, 150, 4), target("b", {120: None}, 152.5, 4)
    a, b = (as_transition(a, 200), as_transition(b, 300)) if is_mrm else (a, b)
    traces = {str(a.ions[0]): noisy(own), str(b.ions[0]): noisy(gaussian(152.5, 5e4), 1)}
    assert measure_peaks([a, b], traces)["a"].area == measure_peaks([a], traces)["a"].area


def test_a_shoulder_at_another_targets_time_is_doubted_if_no_ion_says_whose_it_is():
    targets = [target("a", {100: None}, 150, 4), target("b", {120: None}, 153, 4)]
    other = gaussian(153, 5e4)
    found = measure_peaks(
        targets, {"100": noisy(gaussian(150, 1e5) + 0.4 * other), "120": noisy(other)}
    )
    assert (found["a"].area, marks(found["a"])) == (approx(1.2e5, rel=0.01), ["area-biased"])


@pytest.mark.parametrize(
    ("baseline", "slope", "low", "high"),
    [("auto", 20, 0.98, 1.02), ("level", 20, 1.2, 2), ("level", 0, 0.98, 1.02)],
)
def test_only_a_level_baseline_is_biased_on_a_slope(baseline, slope, low, high):
    trace = noisy(gaussian(150, 3000) + slope * TIMES)
    assert low < measure_one(trace, integration=Integration(baseline=baseline)).area / 3000 < high


@pytest.mark.parametrize("height", [10, 30])
def test_noise_does_not_bias_a_weak_peak_and_its_uncertainty_covers_it(height):
    area = height * np.sqrt(2 * np.pi)
    found = [measure_one(noisy(gaussian(150, area), seed)) for seed in range(100)]
    assert np.mean([m.area for m in found]) == approx(area, rel=0.03)
    assert sum(abs(m.area - area) < 2 * m.area_uncertainty for m in found) >= 90
