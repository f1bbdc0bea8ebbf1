import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal

from methodc.plan.acquisition import Acquisition, Ion, Mass, MassTolerance
from methodc.readers.run import Chromatogram, Run, Segment, Spectra
from methodc.signal.extract import extract


def ion(text):
    if text == "tic":
        return Ion(mz=None)
    *precursor, mz = (Mass(value=float(m), nominal="." not in m) for m in text.split(" -> "))
    return Ion(mz=mz, precursor=precursor[0] if precursor else None)


def spectra(scans, *segments, times=None, **more):
    """Without segments, full scans of m/z 40 to 500."""
    segments = segments or (Segment(0, len(scans), (40, 500)),)
    points = np.array([point for scan in scans for point in scan], float).reshape(-1, 2)
    return Spectra(
        "scan" if segments[0].mass_range else "sim",
        np.array(times or range(len(scans)), float),
        np.cumsum([0, *map(len, scans)]),
        points[:, 0].astype(np.float32),
        points[:, 1],
        segments,
        **more,
    )


def stored(times, value, mz=None, precursor=None, kind=None):
    times = np.array(times, float)
    kind = kind or ("mrm" if precursor else "sim")
    return Chromatogram(kind, kind, times, np.full(times.size, float(value)), mz, precursor)


def trace(text, *parts, mode="scan", **more):
    run = Run(
        "simulated",
        tuple(part for part in parts if isinstance(part, Spectra)),
        tuple(part for part in parts if isinstance(part, Chromatogram)),
    )
    return extract(run, [ion(text)], Acquisition(mode=mode, **more))[text]


def test_nominal_window_holds_its_edges_in_32_bits():
    for mass in range(41, 500, 7):
        scan = [(mass - 0.35, 1), (mass - 0.3, 2), (mass + 0.65, 4), (mass + 0.7, 8)]
        assert trace(str(mass), spectra([scan])).values.tolist() == [6]


def test_exact_mass_uses_the_tolerance():
    scans = spectra([[(200.0005, 1), (200.0015, 2), (200.003, 4)]], ceiling=99)
    found = trace("200.0", scans, tolerance=MassTolerance(value=10, unit="ppm"))
    assert (found.values.tolist(), found.ceiling, found.source) == ([3], 99, "scan")


def test_overlapping_windows_equal_a_plain_loop():
    rng = np.random.default_rng(3)
    scans = [rng.uniform(50, 60, (rng.integers(0, 6), 2)).astype(np.float32) for _ in range(2100)]
    windows = {str(m): (m - 0.3001, m + 0.6999) for m in (51, 52, 58)}
    windows |= {str(m): (m - 0.3, m + 0.3) for m in (51.25, 51.5, 55.0)}
    run = Run("simulated", (spectra(scans),))
    traces = extract(run, map(ion, windows), Acquisition(mode="scan"))
    for name, (low, high) in windows.items():
        expected = [sum(y for mz, y in scan.tolist() if low <= mz < high) for scan in scans]
        assert_allclose(traces[name].values, expected)


def test_outside_the_scan_range_is_missing_and_inside_is_zero():
    scans = spectra([[(60, 1)]] * 2, Segment(0, 1, (50, 100)), Segment(1, 2, (50, 300)))
    assert_array_equal(trace("101", scans).values, [nan, 0])
    assert_array_equal(trace("100", scans).values, [0, 0])
    assert trace("49", scans).times.size == 0


def test_sim_is_missing_outside_its_segment_and_in_a_pause():
    segments = Segment(0, 2, ions=(60, 70)), Segment(2, 4, ions=(60,))
    sim = spectra([[(60, 1), (70, 2)], [], [(60, 3)], [(60, 4)]], *segments, times=[0, 1, 21, 22])
    assert_array_equal(trace("60", sim).times, [0, 1, 11, 21, 22])
    assert_array_equal(trace("60", sim).values, [1, 0, nan, 3, 4])
    assert_array_equal(trace("70", sim).values, [2, 0, nan, nan, nan])


def test_a_change_of_scan_rate_is_no_gap():
    scans = spectra([[(60, 1)]] * 6, times=[0, 0.1, 0.2, 1.2, 2.2, 3.2])
    assert trace("60", scans).values.tolist() == [1] * 6


def test_a_slow_stretch_in_a_fast_run_is_no_gap():
    times = [*np.arange(100) / 20, *range(5, 15)]
    assert trace("60", spectra([[(60, 1)]] * 110, times=times)).values.tolist() == [1] * 110


def test_a_channel_listed_twice_counts_once():
    sim = spectra([[(380.976, 0.5), (380.976, 9)]], Segment(0, 1, ions=(380.976, 380.976)))
    assert trace("381", sim).values.tolist() == [9]
    assert (
        trace("91", stored([0, 1, 2], 5, 91), stored([0.1, 1.1], 5, 91)).values.tolist() == [5] * 3
    )


@pytest.mark.parametrize(
    "parts",
    [
        [spectra([[(322.8756, 1), (322.88, 2)]] * 3, Segment(0, 3, ions=(322.8756, 322.88)))],
        [stored(range(3), 1, 322.8756), stored(range(3), 2, 322.88)],
        [
            spectra([[(mz, y)]] * 3, Segment(0, 3, ions=(mz,)))
            for mz, y in ((322.8756, 1), (322.88, 2))
        ],
    ],
)
def test_close_channels_are_never_added(parts):
    assert trace("322.8756", *parts).values.tolist() == [1] * 3
    assert trace("322.879", *parts).values.tolist() == [2] * 3
    refused = trace("323", *parts)
    assert refused.times.size == 0
    assert "(322.8756 and 322.88). Write it with decimals" in refused.problem


def test_mode_picks_the_stream_and_the_two_are_never_spliced():
    scan = spectra([[(60, 1), (70, 1)]] * 2)
    sim = spectra([[(60, 9)]], Segment(0, 1, ions=(60,)), times=[0.5])
    assert trace("60", scan, sim, mode="scan").values.tolist() == [1, 1]
    assert trace("60", scan, sim, mode="sim").values.tolist() == [9]
    assert trace("70", scan, sim, mode="sim").times.size == 0
    assert trace("60", scan, mode="sim").source == "scan"
    assert trace("60", sim, mode="scan").source == "sim"


def test_two_scan_functions_at_once_are_refused():
    scans = spectra([[(60, 1)]] * 3), spectra([[(60, 2)]] * 3, times=[0.5, 1.5, 2.5])
    assert "two scan functions" in trace("60", *scans).problem


def test_masses_and_transitions_keep_to_their_own_data():
    products = spectra([[(60, 7)]], precursor=200.1)
    assert trace("200 -> 60", products).values.tolist() == [7]
    assert trace("201 -> 60", products).times.size == 0
    assert trace("60", products, stored([0], 1, 60, 200)).times.size == 0
    assert trace("200 -> 60", spectra([[(60, 7)]]), stored([0], 1, 60)).times.size == 0


def test_scheduled_chromatograms_are_joined_with_a_visible_gap():
    parts = stored([20, 21], 2, 60, 200), stored([0, 1], 1, 60, 200), stored([5, 6], 9, 61, 200)
    found = trace("200 -> 60", *parts, mode="mrm")
    assert_array_equal(found.times, [0, 1, 10.5, 20, 21])
    assert_array_equal(found.values, [1, 1, nan, 2, 2])


def test_overlapping_schedules_are_not_added():
    found = trace("60", stored([0, 1, 2, 3], 5, 60), stored([1.5, 2.5, 3.5, 4.5], 5, 60))
    assert found.times.tolist() == [0, 1, 2, 3, 3.5, 4.5]
    assert found.values.tolist() == [5] * 6


def test_total_prefers_spectra_then_a_stored_total_then_a_detector_then_channels():
    parts = [
        spectra([[(60, 1), (70, 2)], []]),
        stored([0, 1], 4, kind="tic"),
        stored([0, 1], 5, kind="detector"),
        stored([0, 1], 2, 60, 200),
        stored([0, 1], 2, 60, 200),
        stored([0, 1], 4, 70, 200),
    ]
    totals = [trace("tic", *parts[i:]).values.tolist() for i in range(4)]
    assert totals == [[3, 0], [4, 4], [5, 5], [6, 6]]
    assert "several detector traces" in trace("tic", parts[2], parts[2]).problem


def test_a_stored_total_that_only_lists_the_channels_is_passed_over():
    listing = stored([0, 0.001, 2, 2.001, 4, 4.001], 1, kind="tic")
    channels = stored([0, 2, 4], 1, 60, 200), stored([0.001, 2.001, 4.001], 1, 70, 200)
    found = trace("tic", listing, *channels)
    assert (found.source, found.values[1]) == ("mrm", 2)
