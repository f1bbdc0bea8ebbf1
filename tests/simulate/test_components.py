import math

import numpy as np
import pytest

from methodc.simulate.components import Component


def test_a_gaussian_has_its_closed_form_height():
    peak = Component("a", 60, 1000, (), sigma_s=2)
    height = 1000 / (2 * math.sqrt(2 * math.pi))
    assert peak.signal(np.array([60.0, 62.0])) == pytest.approx([height, height * math.exp(-0.5)])


@pytest.mark.parametrize("seed", range(12))
def test_a_tailing_peak_has_its_area_apex_and_closed_form_moments(seed):
    area, sigma, tailing = np.random.default_rng(seed).uniform([1, 0.3, 0.01], [1e7, 5, 4])
    peak = Component("a", 300, area, (), sigma, tailing)
    times = np.linspace(*peak.span_s, 20001)
    signal = peak.signal(times)
    offsets = times - np.average(times, weights=signal)
    tau = tailing * sigma
    assert np.trapezoid(signal, times) == pytest.approx(area, rel=1e-8)
    assert times[signal.argmax()] == pytest.approx(300, abs=0.01 * sigma)
    assert np.average(offsets**2, weights=signal) == pytest.approx(sigma**2 + tau**2, rel=1e-5)
    assert np.average(offsets**3, weights=signal) == pytest.approx(2 * tau**3, rel=1e-4)
