"""Tops that a detector has clipped or rounded, and sound peaks that must not pass for them."""

import numpy as np
import pytest
from pytest import approx

from methodc.measure.peaks import measure_peaks
from methodc.signal.trace import Trace
from tests.measure.build import codes, emg, gaussian, marks, target


def measure(times, *signals, threshold=0):
    random = np.random.default_rng(1)
    traces = {}
    for mz, signal in enumerate(signals, 1):
        counts = random.poisson(signal + 100).astype(float)
        traces[str(mz)] = Trace(times, np.where(counts < threshold, 0, counts))
    ions = {mz: 100 * signal.sum() / signals[0].sum() for mz, signal in enumerate(signals, 1)}
    return measure_peaks([target("a", ions, 150, 9)], traces)["a"]


def ions(step_s, tau_s, skew, area=4e5):
    """The second ion is read `skew` of a scan later."""
    times = np.arange(0, 300, step_s)
    weaker = emg(150 + skew * step_s, 0.2 * area, 1.5, tau_s, times)
    return times, emg(150, area, 1.5, tau_s, times), weaker


@pytest.mark.parametrize("skew", [0, 0.6])
@pytest.mark.parametrize("tau_s", [0.2, 2])
@pytest.mark.parametrize(("step_s", "knee"), [(0.3, 0.8), (0.3, 1.2), (0.7, 0.8), (0.7, 1.2)])
def test_a_rounded_top_shows_against_a_weaker_ion(step_s, knee, tau_s, skew):
    times, first, second = ions(step_s, tau_s, skew)
    most = knee * first.max()
    found = measure(times, most * np.tanh(first / most), most * np.tanh(second / most))
    assert (marks(found), found.shape.saturated) == (["saturated"], True)
    assert found.doubts[-1].facts["bias"] == approx(1 - found.area / 4e5, abs=0.07)


def test_a_peak_far_under_the_runs_tallest_is_not_saturated():
    times, first, second = ions(0.3, 0.2, 0)
    most = first.max()
    first, second = (most * np.tanh(each / most) for each in (first, second))
    found = measure(
        times, first + emg(50, 8e6, 1.5, 0.2, times), second + emg(50, 2e6, 1.5, 0.2, times)
    )
    assert "saturated" not in codes(found)


def test_a_clipped_top_is_one_doubt():
    times, first, second = ions(0.3, 0.2, 0)
    assert codes(measure(times, np.minimum(first, 0.6 * first.max()), second)) == ["saturated"]


@pytest.mark.parametrize("area", [5e3, 4e5, 1e8])
@pytest.mark.parametrize("skew", [0, 0.5, -0.9])
@pytest.mark.parametrize("tau_s", [0.2, 4, -2])
@pytest.mark.parametrize("step_s", [0.2, 1.2])
def test_skew_tails_and_noise_are_not_saturation(step_s, tau_s, skew, area):
    assert "saturated" not in codes(measure(*ions(step_s, tau_s, skew, area)))


def test_a_threshold_that_takes_the_weaker_ions_flanks_is_not_saturation():
    assert "saturated" not in codes(measure(*ions(0.3, 0.2, 0, 2e4), threshold=400))


def test_a_sharp_interferent_on_one_confirming_ion_is_not_saturation():
    times, first, second = ions(0.3, 0.2, 0)
    disturbed = second + gaussian(150.2, 2e4, 0.8, times)
    assert "saturated" not in codes(measure(times, first, disturbed, second))
