"""Simulated targets on the flank of a much larger peak."""

import pytest

from methodc.measure.peaks import measure_peaks
from tests.measure.build import codes, emg, gaussian, noisy, target


def beside(values, gap, seed=0):
    targets = [target("big", {1: None}, 150.4, 1.5), target("small", {1: None}, 150.4 + gap, 1.5)]
    return measure_peaks(targets, {"1": noisy(values, seed)})["small"]


def test_a_fiftieth_in_front_is_found():
    found = beside(emg(150, 5e5, 1, 0.5) + emg(146.2, 1e4, 1, 0.5), -3.8)
    assert (found.status, found.area) == ("detected", pytest.approx(1e4, rel=0.06))


@pytest.mark.parametrize("gap", [-4, -3, 3, 4, 6])
@pytest.mark.parametrize("area", [1e3, 5e3, 2e4])
def test_it_is_found_or_lies_under_its_detection_limit(gap, area):
    found = beside(emg(150, 5e5, 1, 1) + emg(150 + gap, area, 1, 1), gap)
    if found.status == "not_detected":
        assert (found.detectable_area > area, "flank" in found.note) == (True, True)
        assert "on-a-flank" in codes(found)
    elif found.status == "detected":
        assert found.area == pytest.approx(area, rel=0.3)


@pytest.mark.parametrize("tau_s", [-2, -1, -0.5, 0.5, 2])
def test_a_lone_peaks_front_is_not_detected_as_a_second_target(tau_s):
    assert beside(emg(150, 5e5, 1, tau_s), -4).status != "detected"


def test_a_fused_neighbours_tail_is_not_a_shoulder():
    targets = [target(n, {1: None}, at, 1.5) for n, at in (("a", 146), ("b", 150), ("c", 154))]
    values = emg(146.3, 9e5, 1.1, 0.3) + emg(150, 3e5, 1.1, 0.3)
    statuses = [m.status for m in measure_peaks(targets, {"1": noisy(values)}).values()]
    assert statuses == ["detected", "detected", "not_detected"]


@pytest.mark.parametrize(
    ("gap", "ratio", "status"),
    [(2.5, 0.5, "not_confirmed"), (2.5, 2, "not_detected"), (6, 0.5, "not_detected")],
)
def test_an_undeclared_peak_just_outside_the_window(gap, ratio, status):
    own, other = gaussian(150, 1e3, 2), gaussian(150 + gap, 1e5, 2)
    traces = {"1": noisy(own + other), "2": noisy(own / 2 + ratio * other, 1)}
    found = measure_peaks([target("a", {1: 100, 2: 50}, 150, 1.5)], traces)["a"]
    assert found.status == status
    assert (found.area or found.detectable_area) > 1e3
