"""One target at a time, on simulated traces."""

import dataclasses
import json

import numpy as np
import pytest

from methodc.doubts.catalogue.runs import ION_AMBIGUOUS
from methodc.measure.peaks import measure_peaks
from methodc.plan.integration import Integration
from methodc.results.edits import SetBounds
from methodc.signal.trace import Trace
from tests.measure import simulated_runs
from tests.measure.build import TIMES, codes, emg, gaussian, marks, measure_one, noisy, target
from tests.measure.pairs import learned

PEAK = gaussian(150, 5000)
WEAK = ("S/N 30", "S/N 10", "S/N 5")


def acquired(trace, start_s, end_s):
    return Trace(TIMES, np.where((start_s <= TIMES) & (end_s >= TIMES), trace.values, np.nan))


@pytest.mark.parametrize("case", simulated_runs.CASES)
def test_areas_agree_with_the_closed_form(case):
    errors, stated = simulated_runs.area_errors(case, 15)
    assert len(errors) == 15
    assert abs(np.median(errors)) < (stated.mean() if case.endswith(WEAK) else 0.05)


@pytest.mark.parametrize("noise", simulated_runs.NOISES)
def test_noise_alone_is_not_detected(noise):
    assert simulated_runs.false_positive_rate(noise, 100) <= 0.02


def test_a_non_detect_has_a_limit_that_holds():
    blank = measure_one(noisy(0 * TIMES))
    assert (blank.status, blank.area) == ("not_detected", None)
    assert blank.traces[0].times_s[0] < 144 < 156 < blank.traces[0].times_s[-1]
    twice = gaussian(150, 2 * blank.detectable_area, 0.5)
    assert all(measure_one(noisy(twice, seed)).status == "detected" for seed in range(10))


@pytest.mark.parametrize("settings", [{"min_area": 6000}, {"min_signal_to_noise": 3000}])
def test_thresholds_in_the_method(settings):
    measured = measure_one(noisy(PEAK), integration=Integration(**settings))
    assert measured.status == "not_detected"
    assert measured.detectable_area > 3000


def test_the_tail_of_a_peak_outside_the_window_is_not_detected():
    assert measure_one(noisy(emg(138, 1e5, 1, 5))).status == "not_detected"


def test_a_hump_alone_is_never_detected():
    assert measure_one(noisy(gaussian(150, 3e5, 25))).status != "detected"


@pytest.mark.parametrize(("clip", "ripple"), [(0.9, 0), (0.1, 0), (0.6, 0.01), (0.1, 0.01)])
def test_a_flat_top_is_one_flagged_peak(clip, ripple):
    values = np.minimum(100 * PEAK, clip * 100 * PEAK.max())
    values *= np.random.default_rng(0).normal(1, ripple, len(TIMES))
    measured = measure_one(noisy(values))
    assert measured.shape.saturated
    assert measured.area == pytest.approx(np.trapezoid(values, TIMES), rel=0.01)
    assert measured.rt_s == pytest.approx(150, abs=0.3)


def test_one_scan_at_the_formats_ceiling_is_saturated():
    assert measure_one(Trace(TIMES, PEAK, ceiling=PEAK.max())).shape.saturated
    assert not measure_one(Trace(TIMES, PEAK, ceiling=2 * PEAK.max())).shape.saturated


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("sigmas", "share"), [(4.5, 1), (1.5, 0.9332), (1, 0.8413)])
def test_a_segment_that_ends_beside_the_peak(side, sigmas, share):
    measured = measure_one(acquired(noisy(PEAK), *sorted((150 + side * sigmas, 150 - side * 99))))
    assert measured.area == pytest.approx(5000 * share, rel=0.01)
    assert measured.shape.truncated == (share < 1) == ("too low" in measured.note)
    assert ("cut-short" in codes(measured)) == (share < 1)


@pytest.mark.parametrize("span", [(0, 150), (0, 149), (150.5, 300), (0, 145), (0, 100), (9, 9)])
def test_a_cut_apex_or_an_unseen_part_of_the_window_is_not_acquired(span):
    measured = measure_one(acquired(noisy(PEAK), *span))
    assert (measured.status, measured.area) == ("not_acquired", None)
    assert codes(measured)[0] == "not-acquired"


def test_a_window_outside_the_run_and_a_refused_ion():
    assert measure_one(noisy(PEAK), at_s=900).status == "not_acquired"
    refused = measure_one(
        Trace(np.empty(0), np.empty(0), refusal=ION_AMBIGUOUS(case="functions", ion="191"))
    )
    assert (refused.status, refused.doubts[0].code) == ("error", "ion-ambiguous")


def test_a_spike_is_left_out_and_noted():
    spike = 9000 * (TIMES == 151)
    measured = measure_one(noisy(PEAK + spike))
    assert measured.area == pytest.approx(5000, rel=0.01)
    assert "spike" in measured.note
    assert codes(measured) == ["spike"]
    assert measure_one(noisy(spike)).status == "not_detected"


def test_a_baseline_is_not_drawn_into_a_dip():
    apart, close = (
        measure_one(noisy(PEAK - gaussian(at_s, 2000), offset=2000)) for at_s in (158, 155)
    )
    assert apart.shape.baseline_end == pytest.approx(2000, abs=5)
    assert apart.area == pytest.approx(5000, rel=0.05) or marks(apart)
    assert marks(close) == ["areas-disagree"]


def test_the_reports_trace_is_short_and_keeps_the_apex():
    values = gaussian(150, 123456.789, 0.3)
    series = measure_one(Trace(TIMES, values), within_s=100).traces[0]
    assert len(series.values) <= 150
    assert max(series.values) == float(f"{values.max():.5g}")


@pytest.mark.parametrize(
    ("bounds", "status"),
    [((144, 156), "detected"), ((156, 144), "error"), ((290, 310), "not_acquired")],
)
def test_set_bounds(bounds, status):
    targets, traces = [target("a", {100: None}, 50, 5)], {"100": Trace(TIMES, PEAK)}
    measured = measure_peaks(targets, traces, {"a": SetBounds(*bounds)})["a"]
    assert measured.status == status
    assert measured.area == (pytest.approx(5000) if status == "detected" else None)


def odd_trace(rng, times):
    values = rng.choice([0, 1, 50]) * rng.normal(rng.choice([0, 5]), 1, len(times))
    for _ in range(rng.integers(6)):
        shape = rng.uniform(0, 60), rng.choice([-1, 1, 1, 1]) * 10 ** rng.uniform(1, 6)
        values = values + gaussian(*shape, 10 ** rng.uniform(-1, 1), times)
    values = [values, values.round(), np.where(values < 20, 0, values)][rng.integers(3)]
    values[rng.integers(len(times) + 1) :][: rng.choice([0, 1, 30])] = np.nan
    return Trace(times, values)


@pytest.mark.parametrize("seed", range(4))
def test_odd_traces_give_plain_finite_numbers(seed):
    rng = np.random.default_rng(seed)
    for _ in range(50):
        times = np.linspace(0, 60, rng.choice([0, 1, 3, 5, 12, 60, 300]))
        traces = {"1": odd_trace(rng, times), "2": odd_trace(rng, times)}
        settings = Integration(baseline=str(rng.choice(["auto", "level", "drop", "valley"])))
        targets = [
            target(name, {1: 100, 2: 50}, rng.uniform(0, 60), 12, integration=settings)
            for name in "abc"
        ]
        rule = str(rng.choice(["valley", "level", "drop"]))
        edit = {"c": SetBounds(*np.sort(rng.uniform(0, 60, 2)).tolist(), rule)}
        usual = learned(targets, traces) if rng.integers(2) else {}
        for measured in measure_peaks(targets, traces, edit, usual=usual).values():
            assert "np." not in repr(measured)
            json.dumps(dataclasses.asdict(measured), allow_nan=False)
            assert measured.area is None or measured.area > 0
