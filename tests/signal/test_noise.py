import numpy as np
import pytest

from methodc.signal.noise import estimate_noise
from tests.measure.build import TIMES, gaussian


@pytest.mark.parametrize("seed", range(5))
def test_noise_is_read_between_peaks_and_on_a_slope(seed):
    peaks = sum(gaussian(at, 5000) for at in range(20, 300, 20))
    values = peaks + 3 * TIMES + np.random.default_rng(seed).normal(0, 4, len(TIMES))
    assert estimate_noise(values).sigma == pytest.approx(4, rel=0.15)


def test_filtered_noise_averages_out_more_slowly():
    values = np.convolve(np.random.default_rng(0).normal(0, 2, 2000), np.ones(4) / 2, "valid")
    noise = estimate_noise(values)
    assert noise.sigma == pytest.approx(2, rel=0.2)
    assert noise.of_mean(100) == pytest.approx(2 * (4 / 100) ** 0.5, rel=0.3)


def test_an_empty_baseline_has_half_its_threshold_as_noise():
    values = gaussian(150, 5000)
    values[values < 20] = 0
    values[10] = 20
    noise = estimate_noise(values)
    assert (noise.sigma, noise.threshold) == (10, 20)


@pytest.mark.parametrize("values", [[], [5], [0] * 99, [7] * 99, gaussian(150, 1e-9)])
def test_noise_is_never_zero(values):
    assert 0 < estimate_noise(np.array(values, float)).sigma < np.inf
