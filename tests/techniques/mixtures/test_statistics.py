"""The array functions, against closed forms and simulated mixtures. `-s` prints the figures."""

import numpy as np
import pytest

from methodc.techniques.mixtures.analysis import analyse
from methodc.techniques.mixtures.equations import (
    autocovariance,
    component_count,
    half_width,
    peak_capacity,
)
from methodc.techniques.mixtures.grid import evenly_spaced
from tests.techniques.mixtures.chromatograms import (
    WIDTH,
    WINDOW,
    area_of,
    drift,
    peaks,
    random_mixture,
)


def test_the_autocovariance_is_the_sum_of_lagged_products():
    assert autocovariance(np.array([1.0, 2, 3, 6])) == pytest.approx(
        [14 / 4, 2 / 4, -3 / 4, -6 / 4]
    )


def test_the_papers_peak_capacity():
    assert round(peak_capacity(1200, 4.5)) == 314


def test_one_gaussian_is_one_component_of_its_own_width():
    values = peaks(np.arange(20000.0), [9000.3], [7])
    curve = autocovariance(values)
    half = half_width(curve)
    assert half * 2**0.5 == pytest.approx(WIDTH, rel=1e-3)
    assert component_count(values.sum(), np.array([7.0]), curve[0], half, 20000) == pytest.approx(
        1, rel=2e-3
    )


@pytest.mark.parametrize("width", [2, 4.5, 20])
def test_one_gaussian_on_a_drifting_baseline(width):
    times = np.arange(1680, 3120, 0.5)
    noise = np.random.default_rng(0).normal(0, 2, len(times))
    found = analyse(times, drift(times) + noise + peaks(times, [2400], [5000], width), WINDOW)
    assert len(found.heights) == 1
    assert found.total_area == pytest.approx(area_of(5000, width), rel=0.02)
    assert found.width_s == pytest.approx(width, rel=0.03)


def test_uneven_scans_are_resampled_exactly_for_a_cubic():
    times = np.arange(50) + np.random.default_rng(0).uniform(-0.2, 0.2, 50)
    grid, values = evenly_spaced(times, times**3)
    assert np.ptp(np.diff(grid)) < 1e-9
    assert values == pytest.approx(grid**3)


def medians(count, heights, step, noise, jitter=0.0):
    ratios = []
    for seed in range(25):
        times, values, area = random_mixture(seed, count, heights, step, noise, jitter)
        found = analyse(times, values, WINDOW)
        ratios.append((found.components / count, found.width_s / WIDTH, found.total_area / area))
    middle = np.median(ratios, axis=0)
    print(count, heights, step, noise, jitter, middle.round(3), np.std(ratios, axis=0).round(3))
    return middle


@pytest.mark.parametrize(
    "case",
    [
        (25, "exponential", 1, 5),
        (50, "exponential", 1, 5),
        (50, "exponential", 0.2, 5),
        (50, "exponential", 2, 5),
        (50, "exponential", 1, 20),
        (50, "exponential", 1, 0),
        (50, "uniform", 1, 5, 0.3),
        (35, "lognormal", 0.5, 5),
        (25, "equal", 1, 5),
    ],
)
def test_random_mixtures(case):
    components, width, area = medians(*case)
    assert components == pytest.approx(1, abs=0.10)
    assert width == pytest.approx(1, abs=0.05)
    assert area == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(("count", "heights", "sign"), [(200, "exponential", -1), (50, "equal", 1)])
def test_where_the_count_is_biased_the_area_and_width_hold(count, heights, sign):
    components, width, area = medians(count, heights, 1, 5)
    assert 0 < sign * (components - 1) < 0.25
    assert width == pytest.approx(1, abs=0.05)
    assert area == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("noise", [0, 0.5, 5, 50])
def test_noise_and_drift_alone_have_no_peaks(noise):
    for seed in range(5):
        assert not analyse(*random_mixture(seed, 0, noise=noise)[:2], WINDOW).has_peaks
