"""Simulated peaks that hold a second compound, and lone ones that only look so."""

import numpy as np
import pytest

from methodc.measure.peaks import measure_peaks
from methodc.signal.trace import Trace
from tests.measure.build import TIMES, codes, emg, gaussian, measure_one, noisy, target

STANDARD = target("s", {9: None}, 170, 6)


def isomers(values, gap=3.5, within=6, tail=1.5, seed=0):
    targets = [
        target(name, {1: None}, at, within, standards=["s"])
        for name, at in (("b", 151), ("k", 151 + gap))
    ]
    traces = {"1": noisy(values, seed), "9": noisy(emg(169, 5000, 1, tail))}
    measured = measure_peaks([*targets, STANDARD], traces)
    return measured["b"], measured["k"]


@pytest.mark.parametrize("within", [1.5, 6])
@pytest.mark.parametrize("areas", [(9000, 3000), (9000, 1800), (1200, 9000), (5000, 5000)])
def test_a_declared_shoulder_gets_its_own_area(areas, within):
    pair = isomers(emg(150, areas[0], 1, 1.5) + emg(153.5, areas[1], 1, 1.5), within=within)
    assert [m.status for m in pair] == ["detected"] * 2
    assert [m.area for m in pair] == pytest.approx(areas, rel=0.05)


@pytest.mark.parametrize("gap", [0.5, 1.8])
def test_a_pair_too_close_to_split_confirms_neither(gap):
    for m in isomers(emg(150, 5000, 1, 0.5) + emg(150 + gap, 5000, 1, 0.5), gap, tail=0.5):
        assert (m.status, "unresolved" in m.note) == ("not_confirmed", True)
        assert "unsure-identity" in codes(m)


@pytest.mark.parametrize("slow_tail", [0, 0.3])
@pytest.mark.parametrize("area", [60, 600, 60000])
def test_a_lone_peak_leaves_its_isomer_not_detected(area, slow_tail):
    values = emg(150, area * (1 - slow_tail), 1, 1.5) + emg(150, area * slow_tail, 1, 5)
    for seed in range(5):
        assert [m.status for m in isomers(values, seed=seed)] == ["detected", "not_detected"]


def test_a_peak_midway_does_not_clear_either_target():
    assert sorted(m.status for m in isomers(emg(151.8, 5000, 1, 1.5))) == [
        "detected",
        "not_confirmed",
    ]


def test_a_shoulder_that_nothing_declares_stays_with_its_peak():
    measured = measure_one(noisy(emg(150, 9000, 1, 1.5) + emg(153.5, 1800, 1, 1.5)))
    assert measured.area == pytest.approx(10800, rel=0.01)


def beside_a_fragment(own_area):
    targets = [target("a", {1: 100, 2: 20}, 151, 6), target("d", {3: None}, 155, 6)]
    own, other = emg(150, own_area, 1, 1.5), emg(154, 10000, 1, 1.5)
    traces = {"1": own + 0.2 * other, "2": 0.2 * own + 0.06 * other, "3": other}
    if not own_area:
        del traces["2"]
    return measure_peaks(targets, {ion: noisy(v, int(ion)) for ion, v in traces.items()})["a"]


def test_another_targets_fragment_is_not_confirmed():
    measured = beside_a_fragment(0)
    assert (measured.status, "fragment" in measured.note) == ("not_confirmed", True)


def test_another_targets_fragment_is_split_off():
    measured = beside_a_fragment(10000)
    assert (measured.status, "split off" in measured.note) == ("detected", True)
    assert "peak-parted" in codes(measured)
    assert measured.area == pytest.approx(10000, rel=0.02)


def test_a_neighbours_tail_is_not_counted():
    measured = measure_one(noisy(emg(144, 12000, 1, 1.5) + emg(149, 6000, 1, 1.5)), within_s=3)
    assert measured.area == pytest.approx(6000, rel=0.02)


def test_an_interferent_with_its_own_apex_does_not_reject_a_true_peak():
    own = gaussian(150, 5000)
    traces = {"1": own, "2": own / 4, "3": own / 4 + gaussian(151.5, 5000)}
    traces = {ion: noisy(values, int(ion)) for ion, values in traces.items()}
    assert (
        measure_peaks([target("a", {1: 100, 2: 25, 3: 25}, 150, 6)], traces)["a"].status
        == "detected"
    )


@pytest.mark.parametrize("sigma_s", [0.7, 1, 4])
@pytest.mark.parametrize("clip", [0.8, 1])
def test_a_slightly_clipped_top_with_ripple(clip, sigma_s):
    for seed in range(10):
        values = gaussian(150 + seed / 40, 1e5, sigma_s)
        ripple = np.random.default_rng(seed).normal(1, 0.01, len(TIMES))
        measured = measure_one(noisy(np.minimum(values, clip * values.max()) * ripple))
        assert measured.shape.saturated == (clip < 1)


def test_an_overloaded_peak_is_not_taken_for_two():
    ramp = np.where((TIMES > 148.5) & (TIMES <= 151.5), TIMES - 148.5, 0)
    values = 1e4 * np.convolve(ramp, gaussian(0, 0.25, 0.6, np.arange(-3, 3.1, 0.25)), "same")
    assert [m.status for m in isomers(values)] == ["detected", "not_detected"]


def test_a_rough_fit_is_uncertain_by_as_much_as_it_is_wrong():
    def shape(at_s, area):
        return emg(at_s, 0.85 * area, 1, 1.2) + emg(at_s, 0.15 * area, 1.8, 2)

    measured = measure_one(noisy(shape(144, 1.2e5) + shape(149, 6e4)), within_s=3)
    assert abs(measured.area - 6e4) < min(0.12 * 6e4, 2 * measured.area_uncertainty)


def test_the_top_of_a_very_narrow_peak_is_not_a_spike():
    values = 0 * TIMES
    values[598:603] = (10, 400, 9000, 600, 40)
    assert measure_one(noisy(values)).area == pytest.approx(values.sum() / 4, rel=0.01)


def test_a_curved_background_is_followed_and_its_uncertainty_covers_the_rest():
    solvent = 2000 * np.exp((150 - np.maximum(TIMES, 100)) / 15)
    measured = measure_one(noisy(gaussian(150, 2000) + solvent))
    assert abs(measured.area - 2000) < min(0.1 * 2000, 2 * measured.area_uncertainty)


def test_counting_noise_on_rising_bleed_is_read_near_the_peak():
    counts = gaussian(150, 2000) + 2000 / (1 + np.exp((150 - TIMES) / 15))
    for seed in range(30):
        measured = measure_one(Trace(TIMES, np.random.default_rng(seed).poisson(counts) * 1.0))
        assert measured.area == pytest.approx(2000, rel=0.15)
        assert measured.signal_to_noise < 40  # 800 counts over the square root of 1000 is 25


def test_what_is_left_beside_a_spike_is_not_confirmed():
    values = 0 * TIMES
    values[600:603] = (3000, 200, 30)
    assert measure_one(noisy(values)).status == "not_confirmed"


def test_a_baseline_does_not_climb_to_a_valley_lost_in_counting_noise():
    for seed in range(40):
        counts = np.random.default_rng(seed).poisson(
            emg(150, 340, 1, 0.5) + emg(153.6, 470, 1, 0.5)
        )
        pair = isomers(counts, tail=0.5, seed=seed)
        assert sum({m.area or 0 for m in pair}) == pytest.approx(counts.sum() / 4, rel=0.1)
