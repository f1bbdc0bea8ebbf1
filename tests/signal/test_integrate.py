import numpy as np
import pytest

from methodc.signal.baseline import Bounds
from methodc.signal.integrate import integrate_trace
from methodc.signal.shape import tailing, width_s
from methodc.signal.trace import Trace
from tests.measure.build import TIMES, gaussian, noisy

BOUNDS = Bounds(145, 155, before=(140, 145), after=(155, 160))


def test_a_triangle_on_a_slope_is_exact_with_uneven_times_and_bounds_between_scans():
    times = np.array([0, 1, 2, 3.5, 5, 6, 8, 9, 10.5, 12])
    values = np.interp(times, [2, 5, 9], [0, 10, 0]) + 3 * times
    assert integrate_trace(Trace(times, values), Bounds.between(0.4, 11)).area == pytest.approx(35)


def test_an_overcorrected_trace_has_a_negative_area():
    assert integrate_trace(noisy(-gaussian(150, 900)), BOUNDS).area == pytest.approx(-900, abs=6)


def test_a_trace_with_a_gap_between_the_bounds_has_no_area():
    values = np.where(np.abs(TIMES - 152) < 1, np.nan, gaussian(150, 900))
    assert integrate_trace(Trace(TIMES, values), BOUNDS) is None


def test_a_neighbour_where_the_baseline_is_read_does_not_tilt_it():
    trace = noisy(gaussian(150, 900) + gaussian(159, 5000))
    assert integrate_trace(trace, BOUNDS).area == pytest.approx(900, rel=0.02)


def test_the_shape_of_a_gaussian():
    integral = integrate_trace(Trace(TIMES, gaussian(150.1, 900)), BOUNDS)
    assert integral.apex_s == pytest.approx(150.1, abs=0.02)
    assert width_s(integral) == pytest.approx(2.3548, rel=0.01)
    assert tailing(integral) == pytest.approx(1, abs=0.02)


def test_the_uncertainty_is_the_scatter_of_repeats():
    found = [integrate_trace(noisy(gaussian(150, 100), seed), BOUNDS) for seed in range(200)]
    stated = np.mean([integral.uncertainty for integral in found])
    assert stated == pytest.approx(np.std([integral.area for integral in found]), rel=0.15)
