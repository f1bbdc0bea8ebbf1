"""A little more analyte, spacing or tailing changes an area only a little."""

import numpy as np
import pytest

from tests.measure.build import emg, gaussian, marks, measure_one, noisy
from tests.measure.pairs import LARGE, pair

MOST_ERROR, MOST_STEP = 0.08, 0.05


def assert_smooth(recoveries):
    assert np.abs(np.array(recoveries) - 1).max() < MOST_ERROR
    assert np.abs(np.diff(recoveries)).max() < MOST_STEP


def assert_smooth_pairs(settings, has_standard):
    found = [(size, pair(size, *rest, has_standard)) for size, *rest in settings]
    assert_smooth([both["a"].area / LARGE for _, both in found])
    assert_smooth([both["b"].area / LARGE / size for size, both in found])


@pytest.fixture(params=[False, True], ids=["alone", "after a standard"])
def has_standard(request):
    return request.param


@pytest.mark.parametrize(("gap_s", "tail_s"), [(4, 0.5), (6, 4), (10, 4), (-5, 2)])
def test_a_declared_pair_by_size(gap_s, tail_s, has_standard):
    sizes = np.geomspace(0.05, 3, 30)
    assert_smooth_pairs([(size, gap_s, tail_s) for size in sizes], has_standard)


@pytest.mark.parametrize(("size", "tail_s"), [(0.05, 3), (0.3, 0.5)])
def test_a_declared_pair_by_spacing(size, tail_s, has_standard):
    assert_smooth_pairs([(size, gap, tail_s) for gap in np.linspace(4.5, 16, 30)], has_standard)


@pytest.mark.parametrize(("size", "gap_s"), [(0.05, 10), (0.3, 5)])
def test_a_declared_pair_by_tailing(size, gap_s, has_standard):
    assert_smooth_pairs([(size, gap_s, tail) for tail in np.geomspace(0.3, 6, 24)], has_standard)


def test_a_lone_peak_by_size_and_tailing():
    sizes = np.geomspace(150, 1e6, 60)
    assert_smooth([measure_one(noisy(emg(150, size, 1, 2))).area / size for size in sizes])
    tails = np.geomspace(0.2, 8, 60)
    assert_smooth([measure_one(noisy(emg(149, 1e4, 1, tail))).area / 1e4 for tail in tails])


def test_a_lone_peak_by_slope():
    times = noisy(0).times
    traces = (noisy(gaussian(150, 2000) + slope * times) for slope in np.geomspace(0.01, 100, 60))
    assert_smooth([measure_one(trace).area / 2000 for trace in traces])


@pytest.mark.parametrize(("gap_s", "tail_s"), [(6, 2), (10, 2), (10, 4), (-6, 2)])
def test_beside_an_undeclared_peak_an_area_is_near_the_truth_or_marked(gap_s, tail_s):
    for size in np.geomspace(0.03, 1, 24):
        values = emg(150, LARGE, 1, tail_s) + emg(150 + gap_s, size * LARGE, 1, tail_s)
        found = measure_one(noisy(values, sigma=5), 151.2 + gap_s, 2)
        if found.area is None:
            assert found.detectable_area > size * LARGE
        else:
            assert marks(found) or found.area == pytest.approx(size * LARGE, rel=0.2)
