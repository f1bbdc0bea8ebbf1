import numpy as np
import pytest

from methodc.measure.peaks import measure_peaks
from methodc.plan.integration import Confirmation
from methodc.signal.trace import Trace
from tests.measure.build import TIMES, codes, emg, gaussian, noisy, target


def measure(declared, true, area=5000, seed=0, **fields):
    """Ions 1, 2, ... with these declared and true abundances, each on its own baseline."""
    traces = {
        str(mz): noisy(gaussian(150, area * share / 100) + mz * TIMES, 10 * seed + mz)
        for mz, share in enumerate(true, 1)
    }
    return measure_peaks([target("a", dict(enumerate(declared, 1)), 150, 6, **fields)], traces)["a"]


@pytest.mark.parametrize(
    ("declared", "true", "verdicts", "status"),
    [
        ((100, 50), (100, 62), [True], "detected"),
        ((100, 50), (100, 70), [False], "not_confirmed"),
        ((100, 10), (100, 14), [True], "detected"),  # by the margin
        ((100, 50), (100, 0), [False], "not_confirmed"),
        ((100, 4), (100, 0), [False], "not_confirmed"),  # within the margin, but plainly absent
        ((100, 0.05), (100, 0), [None], "detected"),
        ((100, 0.05), (100, 50), [False], "not_confirmed"),
        ((100, 50), (100,), [None], "detected"),
        ((100, None), (100, 300), [None], "detected"),
        ((100, 50, 50), (100, 50, 30), [True, False], "detected"),
        ((100, 50, 50), (100, 50, 5), [True, False], "not_confirmed"),
        ((100, 24, 22), (100, 30, 48), [True, False], "not_confirmed"),
        ((100, 24, 22, 30), (100, 24, 90, 30), [True, False, True], "detected"),
        ((100, 50, 50, 50), (100, 50, 5, 5), [True, False, False], "not_confirmed"),
    ],
)
def test_verdicts(declared, true, verdicts, status):
    measured = measure(declared, true)
    assert ([ion.agrees for ion in measured.ions[1:]], measured.status) == (verdicts, status)
    assert measured.area == pytest.approx(5000, rel=0.01)


def test_the_note_names_the_ratio():
    assert measure((100, 50), (100, 90), 1e6).note == (
        "Ion 2 is 90.0 % of ion 1, where 50.0 % is expected."
    )


@pytest.mark.parametrize(("needed", "confirmed"), [("all", False), (2, False), (1, True)])
def test_how_many_must_agree(needed, confirmed):
    measured = measure((100, 50, 50), (100, 50, 5), confirmation=Confirmation(min_ions=needed))
    assert (measured.status == "detected") == confirmed


def test_noise_does_not_reject_true_weak_peaks():
    statuses = [measure((100, 40), (100, 40), 25, seed).status for seed in range(40)]
    assert statuses.count("detected") >= 39


@pytest.mark.parametrize(("area", "agrees"), [(200, None), (20000, False)])
def test_an_empty_ion_is_judged_only_if_it_would_clear_the_threshold(area, agrees):
    values = gaussian(150, area)
    traces = {"1": Trace(TIMES, np.where(values < 20, 0, values)), "2": Trace(TIMES, 0 * TIMES)}
    measured = measure_peaks([target("a", {1: 100, 2: 20}, 150, 6)], traces)["a"]
    assert measured.ions[1].agrees is agrees


def test_a_sum_needs_every_ion():
    summed = measure((100, 50), (100, 50), quantify="sum")
    assert summed.area == pytest.approx(7500, rel=0.01)
    assert [ion.area for ion in summed.ions] == pytest.approx([5000, 2500], rel=0.01)
    assert measure((100, 50), (100,), quantify="sum").status == "not_acquired"


@pytest.mark.parametrize(("own_area", "status"), [(25000, "detected"), (0, "not_confirmed")])
def test_another_compound_in_the_tail_of_a_confirming_ion(own_area, status):
    other = emg(150, own_area, 1, 3) + gaussian(163, 50000)
    traces = {"1": noisy(emg(150, 50000, 1, 3)), "2": noisy(other, 1)}
    assert measure_peaks([target("a", {1: 100, 2: 50}, 150, 6)], traces)["a"].status == status


def test_ions_that_cannot_be_judged_are_why_too_few_agree():
    found = measure((100, 0.05), (100, 0), confirmation=Confirmation(min_ions=1))
    assert codes(found) == ["ion-not-judged", "too-few-agree"]
    assert codes(measure((100, 50), (100, 90))) == ["ion-ratio"]


def test_an_ion_that_is_disturbed_in_the_tail_is_judged_over_the_top():
    traces = {"1": noisy(emg(150, 5e4)), "2": noisy(emg(150, 1e4) + gaussian(161, 1e4), 1)}
    found = measure_peaks([target("a", {1: 100, 2: 20}, 150, 6)], traces)["a"]
    assert (found.status, codes(found)) == ("detected", ["ion-disturbed"])
