"""Doubts on a peak that is unlike the standards', or whose area depends on how it is measured."""

import numpy as np
import pytest

from methodc.measure.peaks import measure_peaks
from methodc.signal.detect import find_peaks
from methodc.signal.plain import plain_area
from tests.measure.build import TIMES, emg, gaussian, marks, measure_one, noisy, target
from tests.measure.pairs import learned

TARGETS = [target("a", {1: 100, 2: 50}, 150, 9)]


def traces(at_s=151.0, sigma_s=1.0, ratio=0.5, seed=0):
    values = gaussian(at_s, 2e4, sigma_s)
    return {"1": noisy(values, seed), "2": noisy(ratio * values, seed + 1)}


@pytest.fixture(scope="module")
def usual():
    return learned(TARGETS, traces(seed=10), traces(151.2, 1.05, 0.51, seed=20))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"at_s": 152, "sigma_s": 1.15, "ratio": 0.45}, []),
        ({"sigma_s": 1.6}, ["unusual-width"]),
        ({"sigma_s": 0.6}, ["unusual-width"]),
        ({"at_s": 155}, ["unusual-time"]),
        ({"at_s": 147.5}, ["unusual-time"]),
        ({"ratio": 0.38}, ["unusual-ratio"]),
    ],
)
def test_a_peak_is_held_against_the_standards(usual, change, expected):
    found = measure_peaks(TARGETS, traces(**change), usual=usual)["a"]
    assert (found.status, marks(found)) == ("detected", expected)
    assert marks(measure_peaks(TARGETS, traces(**change))["a"]) == []


@pytest.mark.parametrize("ratio", [0, 0.5], ids=["matrix", "isomer"])
@pytest.mark.parametrize("gap_s", [-2.2, 2.2, 2.8])
def test_a_shoulder_that_the_standards_lack_is_doubted_as_that(usual, gap_s, ratio):
    own, other = gaussian(151, 1e5), gaussian(151 + gap_s, 2e4)
    both = {"1": noisy(own + other), "2": noisy(0.5 * own + ratio * other, 1)}
    found = measure_peaks(TARGETS, both, usual=usual)["a"]
    (doubt,) = (d for d in found.doubts if d.code == "area-biased")
    assert (doubt.facts["bias"], found.shape.saturated) == (pytest.approx(0.2, abs=0.03), False)


def test_a_longer_tail_than_the_standards_is_no_shoulder(usual):
    values = emg(150.3, 1e5, 0.9, 1.2)
    found = measure_peaks(TARGETS, {"1": noisy(values), "2": noisy(values / 2, 1)}, usual=usual)
    assert marks(found["a"]) == []


def test_what_is_learned(usual):
    peak = usual["a"]
    assert (peak.width_s.low, peak.width_s.high) == pytest.approx((2.355, 2.473), rel=0.01)
    assert (peak.late_s.usual, peak.ratios["2"].usual) == pytest.approx((1.1, 0.505), rel=0.02)


def test_of_two_like_peaks_the_one_at_the_standards_time_is_taken():
    values = gaussian(146.5, 2e4) + gaussian(154, 2e4)
    both = {"1": noisy(values), "2": noisy(values / 2, 1)}
    usual = learned(TARGETS, traces(154))
    assert measure_peaks(TARGETS, both)["a"].rt_s == pytest.approx(146.5, abs=0.1)
    assert measure_peaks(TARGETS, both, usual=usual)["a"].rt_s == pytest.approx(154, abs=0.1)


def test_an_area_that_depends_on_the_baseline_is_doubted_and_covered():
    found = measure_one(noisy(emg(140, 1e5, 1, 6) + gaussian(160, 1000)), 160, 3)
    assert marks(found) == ["areas-disagree"]
    assert abs(found.area - 1000) < 2 * found.area_uncertainty < 1000


@pytest.mark.parametrize(
    "values",
    [gaussian(150, 1e4), emg(149, 1e4, 1, 3), gaussian(150, 1e4) + gaussian(157, 3e3)],
    ids=["even", "tail", "neighbour"],
)
def test_the_second_integrator_agrees_on_a_clean_peak(values):
    (peak,) = find_peaks(noisy(values), 144, 156).peaks
    assert plain_area(peak) == pytest.approx(1e4, rel=0.02)


def test_a_long_foot_that_may_be_background_is_doubted():
    foot = 600 * np.exp(-np.maximum(TIMES - 150, 0) / 25) / (1 + np.exp(150 - TIMES))
    found = measure_one(noisy(gaussian(150, 1e4) + foot))
    assert "areas-disagree" in marks(found)
