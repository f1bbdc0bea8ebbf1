import numpy as np
import pytest

from methodc.signal.detect import SearchSpan, find_peaks, survey_spans
from methodc.signal.trace import Trace
from tests.measure.build import TIMES, emg, gaussian, noisy


def peaks(trace, start_s=135, end_s=165, **settings):
    return survey_spans([SearchSpan(trace, start_s, end_s, **settings)])[0].peaks


def areas(*where, **settings):
    return [peak.integral.area for peak in peaks(*where, **settings)]


@pytest.mark.parametrize("scans_across", [6, 12, 25, 60, 200])
@pytest.mark.parametrize("tau_s", [0, 1, 4, -2])
def test_noise_free_areas_at_any_scan_rate(scans_across, tau_s):
    times = np.arange(0.37, 300, 6 / scans_across)
    values = emg(150, 1e4, 1, tau_s, times) if tau_s else gaussian(150, 1e4, 1, times)
    assert areas(Trace(times, values)) == [pytest.approx(1e4, rel=0.01)]


@pytest.mark.parametrize("seed", range(10))
def test_scale_offset_and_time_shift_change_nothing_else(seed):
    rng = np.random.default_rng(seed)
    trace = noisy(emg(150, 3000, rng.uniform(0.5, 2), rng.uniform(0.5, 3)), seed)
    scale, offset, shift = 10 ** rng.uniform(-6, 6), rng.uniform(-500, 5000), rng.uniform(0, 3000)
    moved = Trace(trace.times + shift, scale * (trace.values + offset))
    assert areas(trace) == [pytest.approx(3000, rel=0.02)]
    assert areas(moved, 135 + shift, 165 + shift) == [pytest.approx(scale * areas(trace)[0], 1e-3)]


def test_uneven_scan_times():
    times = np.cumsum(np.random.default_rng(0).uniform(0.22, 0.28, 1200))
    trace = noisy(gaussian(150, 3000, times=times), times=times)
    assert areas(trace) == [pytest.approx(3000, rel=0.01)]


def test_every_peak_of_a_wide_window_is_listed():
    sizes = {60: 900, 80: 4000, 85: 3000, 130: 300, 200: 9000, 204.5: 9000, 209: 9000}
    trace = noisy(sum(gaussian(at, area) for at, area in sizes.items()))
    assert areas(trace, 50, 220) == pytest.approx(list(sizes.values()), rel=0.03)


def test_fused_peaks_split_by_a_drop_or_at_the_valley():
    trace = noisy(gaussian(148, 5000) + gaussian(152, 5000))
    first, second = find_peaks(trace, 140, 160).peaks
    assert first.bounds.end_s == second.bounds.start_s == pytest.approx(150, abs=0.15)
    assert first.valley == pytest.approx(2 * np.exp(-2), abs=0.02)
    assert areas(trace) == pytest.approx([5000, 5000], rel=0.01)
    assert max(areas(trace, baseline="valley")) < 4200


@pytest.mark.parametrize("baseline", ["auto", "drop", "valley"])
def test_a_rider_is_skimmed(baseline):
    rider = peaks(noisy(emg(140, 1e5, 1, 6) + gaussian(160, 2000)), baseline=baseline)[1]
    assert (rider.skimmed, rider.integral.area) == (True, pytest.approx(2000, rel=0.05))


def test_peaks_that_are_added_up_lose_nothing_under_a_rider():
    trace = noisy(emg(140, 1e5, 1, 6) + gaussian(160, 2000))
    assert sum(areas(trace)) == pytest.approx(102000, rel=0.01)


def test_a_shoulder_stays_with_its_peak():
    trace = noisy(emg(150, 1e4, 1, 3) + gaussian(155, 600))
    assert areas(trace) == [pytest.approx(10600, rel=0.01)]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("step", [200, -200])
def test_a_step_in_the_baseline_is_no_peak(seed, step):
    assert areas(noisy(step * (TIMES > 150), seed, offset=500), 144, 156) == []


def test_more_smoothing_joins_peaks_but_keeps_their_area():
    trace = noisy(gaussian(148.5, 5000) + gaussian(151.5, 5000))
    assert len(areas(trace, smoothing=1)) == 2
    assert areas(trace, smoothing=21) == [pytest.approx(1e4, rel=0.01)]


def test_a_small_peak_among_many_large_ones_is_not_taken_for_noise():
    crowd = sum(gaussian(at, 3000, 0.4) for at in np.arange(3, 300, 6) if at != 147)
    assert areas(noisy(crowd + gaussian(147, 60, 0.4)), 145, 149) == [pytest.approx(60, rel=0.1)]
