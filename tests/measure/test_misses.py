"""A non-detect is doubted when the peak may be there after all."""

import numpy as np
import pytest
from pytest import approx

from methodc.measure.peaks import measure_peaks
from methodc.signal.trace import Trace
from tests.measure.build import TIMES, codes, gaussian, marks, measure_one, noisy, target
from tests.readers.writers_andi import write_ms
from tests.support import HEADER, methodc, result_table


def with_ratio(values, ratio, *targets):
    return measure_peaks(targets, {"1": noisy(values), "2": noisy(ratio * values, 1)})


@pytest.mark.parametrize(
    ("at_s", "ratio", "expected"),
    [(157, 0.5, ["near-miss"]), (143, 0.5, ["near-miss"]), (157, 2, []), (170, 0.5, [])],
)
def test_a_fitting_peak_just_outside_the_window(at_s, ratio, expected):
    found = with_ratio(gaussian(at_s, 5000), ratio, target("a", {1: 100, 2: 50}, 150, 6))["a"]
    assert (found.status, marks(found)) == ("not_detected", expected)


def test_another_targets_peak_outside_the_window_is_no_near_miss():
    targets = (target(name, {1: 100, 2: 50}, at_s, 4) for name, at_s in (("a", 150), ("b", 156)))
    found = with_ratio(gaussian(156, 5000), 0.5, *targets)
    assert [marks(m) for m in found.values()] == [[], []]


@pytest.mark.parametrize("shift_s", [-6.3, 6.3])
def test_isomers_that_have_shifted_by_their_spacing_are_both_doubted(shift_s):
    targets = (target(name, {1: 100, 2: 50}, at_s, 5) for name, at_s in (("a", 150), ("b", 156)))
    values = gaussian(150 + shift_s, 1e4) + gaussian(156 + shift_s, 3e4)
    assert all("near-miss" in marks(m) for m in with_ratio(values, 0.5, *targets).values())


@pytest.mark.parametrize(("stored", "review"), [(45.6997, "near-miss"), (45.1, "")])
def test_a_peak_just_outside_the_mass_window(tmp_path, stored, review):
    times = 60 + 0.5 * np.arange(120)
    scans = [
        [(30.0, 50), (46.0, 20), (stored, y + 1), (80.0, 5)] for y in gaussian(90, 1e6, 1, times)
    ]
    for number, scan in enumerate(scans):  # a full scan, and no list of fixed masses
        scan.append((100.0 + number, 5))
    run = write_ms(tmp_path / "run.cdf", [sorted(scan) for scan in scans])
    (tmp_path / "m.meth").write_text(HEADER + "analyte a { ions = 46; at = 90 s ± 5 s }", "utf-8")
    methodc("run", tmp_path / "m.meth", run, "-o", tmp_path / "out")
    row = result_table(tmp_path / "out")["run", "a"]
    assert (row["status"], row["review"]) == ("not_detected", review)
    assert ("45.6997" in row["note"]) == bool(review)


def with_zeros(values, lost):
    trace = noisy(values, sigma=10, offset=500)
    trace.values[lost] = 0
    return trace


@pytest.mark.parametrize("lost", [slice(599, 602), slice(1, None, 2)], ids=["apex", "every other"])
def test_lost_scans_in_a_peak_are_bridged_and_doubted(lost):
    found = measure_one(with_zeros(gaussian(150, 1e5, 1.5), lost))
    assert (found.area, marks(found)) == (approx(1e5, rel=0.03), ["scans-bridged"])


def test_a_window_in_which_the_signal_drops_out_is_no_sure_non_detect():
    found = measure_one(with_zeros(0 * TIMES, slice(580, 620)))
    assert (found.status, marks(found)) == ("not_detected", ["signal-lost"])


@pytest.mark.parametrize(
    "counts",
    [{590: 153, 614: 160}, {500: 3, 590: 1800, 591: 800, 592: 750, 598: 3300, 599: 1400, 601: 700}],
)
def test_the_gaps_of_a_sparse_trace_are_not_lost_scans(counts):
    values = np.zeros(len(TIMES))
    values[list(counts)] = list(counts.values())
    assert not {"scans-bridged", "signal-lost"} & set(codes(measure_one(Trace(TIMES, values))))
