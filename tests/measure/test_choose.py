"""Which peak goes to which target."""

import pytest

from methodc.measure.peaks import measure_peaks
from methodc.plan.integration import Integration
from methodc.results.edits import SetBounds
from tests.measure.build import TIMES, gaussian, measure_one, noisy, target

ION = {1: None}
PAIR = [target("b", ION, 148, 8), target("k", ION, 153, 8)]


def peaks(areas, seed=0):
    return noisy(sum((gaussian(at, area) for at, area in areas.items()), 0 * TIMES), seed)


def times(measured):
    return {name: m.rt_s and round(m.rt_s) for name, m in measured.items()}


@pytest.mark.parametrize(
    ("areas", "choose", "expected_s"),
    [
        ({150: 20, 158: 5000}, "best", 158),  # not the blip
        ({150: 5000, 157: 40000}, "best", 150),  # not the larger isomer
        ({150: 20, 158: 5000}, "nearest", 150),
        ({150: 5000, 157: 40000}, "largest", 157),
    ],
)
def test_closeness_and_size(areas, choose, expected_s):
    measured = measure_one(peaks(areas), within_s=10, integration=Integration(choose=choose))
    assert round(measured.rt_s) == expected_s


def test_right_ratios_beat_a_nearer_and_larger_interferent():
    traces = {"1": peaks({150: 2e5, 158: 2000}), "2": peaks({150: 2e3, 158: 1000}, 1)}
    measured = measure_peaks([target("a", {1: 100, 2: 50}, 150, 10)], traces)
    assert (times(measured), measured["a"].status) == ({"a": 158}, "detected")


def test_a_close_call_is_noted():
    assert "fits almost as well" in measure_one(peaks({147: 5000, 153: 5000})).note


@pytest.mark.parametrize("shift", [-5, -3, 0, 3, 5])
@pytest.mark.parametrize("order", [1, -1])
def test_isomers_keep_their_order_when_both_shift(shift, order):
    measured = measure_peaks(PAIR[::order], {"1": peaks({148 + shift: 3000, 153 + shift: 9000})})
    assert times(measured) == {"b": 148 + shift, "k": 153 + shift}


def test_one_peak_for_two_targets_goes_to_one_and_both_say_so():
    measured = measure_peaks(PAIR, {"1": peaks({152: 5000, 159: 20})})
    assert times(measured) == {"b": None, "k": 152}
    assert all("unresolved" in m.note for m in measured.values())


def test_a_standard_and_an_analyte_never_share_a_peak():
    targets = [target("a", ION, 153, 8, standards=["s"]), target("s", ION, 148, 8)]
    assert times(measure_peaks(targets, {"1": peaks({148: 5000})})) == {"a": None, "s": 148}


def drifting(areas, **settings):
    targets = [
        target("a", ION, 150, 4, standards=["labelled"], integration=Integration(**settings)),
        target("labelled", {2: None}, 100, 4, standards=["recovery"]),
        target("recovery", {3: None}, 50, 10),
    ]
    return targets, {"1": peaks(areas), "2": peaks({106: 5000}), "3": peaks({56: 5000})}


@pytest.mark.parametrize(
    ("areas", "follow", "expected_s"),
    [
        ({156: 5000}, True, 156),
        ({156: 5000}, False, None),
        ({148: 5000}, True, 148),
        ({150: 5000, 156: 5000}, True, 156),
    ],
)
def test_windows_follow_a_chain_of_standards(areas, follow, expected_s):
    assert times(measure_peaks(*drifting(areas, follow_drift=follow)))["a"] == expected_s


@pytest.mark.parametrize(
    ("run", "name", "bounds"),
    [
        (drifting({156: 5000}), "recovery", (20, 30)),
        ((PAIR, {"1": peaks({148: 3000, 153: 9000})}), "b", (150, 160)),
    ],
)
def test_set_bounds_change_no_other_target(run, name, bounds):
    before, after = measure_peaks(*run), measure_peaks(*run, {name: SetBounds(*bounds)})
    assert [other for other in before if before[other] != after[other]] == [name]
