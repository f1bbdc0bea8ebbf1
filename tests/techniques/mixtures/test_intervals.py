"""The stated uncertainties of a mixture's area and count hold the truth."""

import numpy as np
import pytest
from scipy.signal import lfilter

from methodc.measure.targets import measure_run
from methodc.readers.registry import read_run
from tests.techniques.mixtures.chromatograms import WINDOW, random_mixture
from tests.techniques.mixtures.coverage import measured, method_of, simulated, superposed

TIMES = np.arange(1680.0, 3120)


@pytest.mark.parametrize(
    ("count", "heights", "noise"),
    [
        (50, "equal", 5),
        (200, "exponential", 5),
        (800, "exponential", 5),
        (50, "lognormal", 300),
        (200, "lognormal", 100),
    ],
)
def test_two_uncertainties_cover_simulated_mixtures(count, heights, noise):
    _, area_covered, _, count_covered, _ = simulated(count, heights, noise, range(20)).mean(axis=0)
    assert min(area_covered, count_covered) >= 0.85


def test_a_clean_mixtures_uncertainties_stay_small():
    found = measured(method_of(WINDOW), *random_mixture(1, 50)[:2])
    assert found.area_uncertainty < 0.005 * found.area
    assert found.figure("components_error") < 1.3 * 50**0.5
    assert not found.doubts


def test_equal_heights_get_a_note():
    assert "like height" in measured(method_of(WINDOW), *random_mixture(1, 50, "equal")[:2]).note


def test_a_baseline_that_the_peaks_hide_is_a_doubt():
    times, values, area = random_mixture(1, 800)
    found = measured(method_of(WINDOW), times, values)
    assert found.area < 0.92 * area
    assert "baseline-unseen" in [doubt.code for doubt in found.doubts]


def test_slow_noise_or_sparse_counts_alone_are_seldom_a_mixture():
    method, detected = method_of(WINDOW), 0
    for rng in map(np.random.default_rng, range(20)):
        slow = 500 + lfilter([1], [1, -0.8], rng.normal(0, 5, len(TIMES)))
        for values in slow, rng.poisson(1.0, len(TIMES)).astype(float):
            detected += measured(method, TIMES, values).status == "detected"
    assert detected <= 1


def test_the_area_of_a_real_stretch_added_to_itself_is_covered(real_data):
    rows = superposed(real_data / "petrol/petrol.cdf", 8, 18, 4, range(20))
    assert np.median(rows[:, 0]) == pytest.approx(1, abs=0.05)
    assert rows[:, 1].mean() >= 0.85


def test_a_real_window_that_holds_the_solvent_is_said_to_count_too_few(real_data):
    method = method_of((30, 1800))
    found = measure_run(method, read_run(real_data / "petrol/petrol.cdf")).measurements["m"]
    assert "fewer components" in found.note
