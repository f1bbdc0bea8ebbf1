"""Doubts from the peaks beside a target's: rivals, a split standard, and interferents."""

import pytest
from pytest import approx

from methodc.measure.peaks import measure_peaks
from methodc.plan.integration import Integration
from methodc.results.edits import SetBounds
from tests.measure.build import codes, emg, gaussian, marks, measure_one, noisy, target

IONS = {188: 100, 184: 15}


def peak(at_s, area):
    return gaussian(at_s, area, 1.5)


def measure(own, other=0.0, other_ratio=0.0, kind="standard", ions=IONS, within_s=9):
    """`own` has the declared ratio, and `other` its own."""
    traces = {"188": noisy(own + other), "184": noisy(0.15 * own + other_ratio * other, 1)}
    wanted = target("s", ions, 150, within_s).model_copy(update={"kind": kind})
    return measure_peaks([wanted], traces)["s"]


@pytest.mark.parametrize("share", [0.15, 0.6, 1.5])
@pytest.mark.parametrize("gap_s", [-12, -6, 6, 8, 12])
def test_a_split_standard_is_marked_once_whichever_part_was_taken(gap_s, share):
    found = measure(peak(150, 1e4) + peak(150 + gap_s, share * 1e4))
    assert marks(found) == ["standard-shape"]
    assert [d.facts["case"] for d in found.doubts if d.code == "standard-shape"] == ["split"]


def test_a_standard_with_one_ion_is_split_by_nearness_alone():
    assert marks(measure(peak(150, 1e4) + peak(157, 5e3), ions={188: None}, within_s=3))
    assert not marks(measure(peak(150, 1e4) + peak(166, 5e3), ions={188: None}))


@pytest.mark.parametrize("ratio", [0, 0.6])
@pytest.mark.parametrize("gap_s", [-5, -3.5, -2.5, 3.5, 5])
def test_a_standard_that_is_fused_with_an_interferent_or_shouldered_by_it(gap_s, ratio):
    assert "standard-shape" in marks(measure(peak(150, 1e4), peak(150 + gap_s, 3e3), ratio))


@pytest.mark.parametrize(
    ("own", "other"),
    [
        (peak(150, 1e4), peak(160, 2e4)),  # resolved, and with other ions
        (peak(150, 1e4) + peak(153, 3e3), 0.0),  # a shoulder of its own, all of it counted
        (peak(150, 1e4) + peak(158, 600), 0.0),
        (emg(149, 1e6, 1.5, 4), 0.0),
        (emg(151, 1e6, 1.5, -2), 0.0),
    ],
)
def test_a_standard_whose_area_is_right_is_not_marked(own, other):
    assert marks(measure(own, other)) == []


def test_a_declared_neighbour_is_no_part_of_a_standard():
    both = peak(150, 1e4) + peak(156, 1e4)
    first = target("s", IONS, 150, 3).model_copy(update={"kind": "standard"})
    traces = {"188": noisy(both), "184": noisy(0.15 * both, 1)}
    found = measure_peaks([first, target("t", IONS, 156, 3)], traces)
    assert [marks(each) for each in found.values()] == [[], []]


@pytest.mark.parametrize(
    ("peaks", "code", "is_marked"),
    [
        ({147: 1e4, 153: 1e4}, "rival-peak", True),
        ({150: 1e4, 156.5: 4e3}, "uncounted-peak", True),
        ({150: 1e4, 156.5: 1.5e3}, "uncounted-peak", True),
        ({150: 1e4, 158.5: 1e4}, "peak-at-edge", False),
    ],
)
def test_an_analytes_second_peak(peaks, code, is_marked):
    found = measure(sum(peak(*each) for each in peaks.items()), kind="analyte")
    assert code in codes(found)
    assert marks(found) == [code] * is_marked


@pytest.mark.parametrize(("at_s", "is_marked"), [(150.3, False), (153, True)])
def test_a_peak_could_be_either_compound_once_it_lies_between_their_times(at_s, is_marked):
    targets = [target("a", {100: None}, 150, 12), target("b", {100: None}, 160, 12)]
    found = measure_peaks(targets, {"100": noisy(gaussian(at_s, 5000))})
    for each in found.values():
        assert "either-compound" in codes(each)
        assert bool(marks(each)) == is_marked


def test_a_peak_on_or_against_an_undeclared_one():
    rider = measure_one(noisy(emg(140, 2e5, 1, 3) + gaussian(150, 9000)), within_s=3)
    assert (marks(rider), "skimmed" in rider.note) == (["areas-disagree"], True)
    assert abs(rider.area - 9000) < min(0.1 * 9000, rider.area_uncertainty)
    fused = measure_one(noisy(gaussian(150, 5000) + gaussian(152.9, 5000)), within_s=2)
    assert marks(fused) == ["peak-fused"]


@pytest.mark.parametrize(("name", "value"), [("min_area", 5000), ("min_signal_to_noise", 2000)])
def test_a_setting_that_rejects_a_peak_is_named_with_the_peaks_figure(name, value):
    found = measure_one(noisy(gaussian(150, 5000)), integration=Integration(**{name: 9000}))
    assert (found.status, codes(found)) == ("not_detected", ["under-setting"])
    assert found.doubts[0].facts["value"] == approx(value, rel=0.1)
    assert f"`{name}` of 9000" in found.note


def test_a_setting_is_not_blamed_for_an_empty_window():
    settings = Integration(min_area=9000, min_signal_to_noise=10)
    assert codes(measure_one(noisy(gaussian(50, 5000)), integration=settings)) == ["no-peak"]


@pytest.mark.parametrize(
    ("bounds_s", "code"), [((145, 155), "set-bounds"), ((155, 145), "bounds-reversed")]
)
def test_an_analysts_bounds_settle_the_doubts_about_neighbours(bounds_s, code):
    traces = {"100": noisy(gaussian(148, 5000) + gaussian(152, 5000))}
    overrides = {"a": SetBounds(*bounds_s)}
    assert codes(measure_peaks([target("a", {100: None}, 150, 6)], traces, overrides)["a"]) == [
        code
    ]
