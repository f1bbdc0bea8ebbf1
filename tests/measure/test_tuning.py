"""Each setting of the integrator has a simulated case that goes wrong without it."""

from dataclasses import fields, replace

import pytest

from methodc.measure.peaks import measure_peaks
from methodc.plan.integration import Integration
from methodc.signal.tuning import TUNING, Tuning
from tests.measure.build import TIMES, emg, gaussian, noisy, target
from tests.measure.pairs import LARGE, pair


def area(values, tuning, at_s=150, within_s=2, seed=0, **settings):
    wanted = target("a", {100: None}, at_s, within_s, integration=Integration(**settings))
    return measure_peaks([wanted], {"100": noisy(values, seed)}, tuning=tuning)["a"].area or 0


def finds(values, true, rel=0.04, **options):
    return lambda tuning: area(values, tuning, **options) == pytest.approx(true, rel=rel)


def sees_faint_peaks(tuning):
    faint = gaussian(150, 22, 3)  # under three times the noise
    return sum(bool(area(faint, tuning, 150, 6, seed)) for seed in range(10)) >= 9


def sees_nothing_in_noise(tuning):
    return not any(area(0 * TIMES, tuning, 150, 30, seed) for seed in range(20))


def parts(size, gap_s, tail_s):
    def is_right(tuning):
        found = pair(size, gap_s, tail_s, tuning=tuning)["b"]
        return found.area == pytest.approx(size * LARGE, rel=0.04)

    return is_right


PEAK = gaussian(150, 1e4)
CASES = {
    "light_smoothing": (0.6, finds(PEAK + gaussian(153.5, 1e4), 1e4)),
    "heavy_smoothing": (0.01, sees_faint_peaks),
    "certainty": (1.5, sees_nothing_in_noise),
    "least_rise": (0.3, finds(PEAK + gaussian(155.5, 1500), 1e4)),
    "ragged_dip": (0, finds(gaussian(148.7, 1e4) + gaussian(151.3, 1e4), 2e4)),
    "foot": (0.09, finds(emg(148, 1e4, 0.5, 3) + emg(148, 2e3, 0.5, 6), 12e3)),
    "least_reach": (0.5, finds(PEAK + gaussian(153.5, 800, 1.8), 10800, rel=0.005)),
    "tall_neighbour": (1e3, finds(emg(130, 1e5, 1, 6) + gaussian(150, 2e3), 2e3, baseline="drop")),
    "unfair_split": (9, parts(0.2, 10, 4)),
    "shape_error": (0.5, parts(0.25, 3, 0.5)),
}


def test_every_setting_has_a_case():
    assert list(CASES) == [field.name for field in fields(Tuning)]


@pytest.mark.parametrize("name", CASES)
def test_a_setting_matters(name):
    other, is_right = CASES[name]
    assert is_right(TUNING)
    assert not is_right(replace(TUNING, **{name: other}))
