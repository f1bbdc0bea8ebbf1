import numpy as np
import pytest
from pytest import approx

import methodc
from tests.techniques.homologs.test_equations import FIG_2, PATTERN_A

PCB_11 = {"formula": "C12H8Cl2", "mz": 222, "fraction": 0.237, "voltage_ratio": 1.02}
PCB_11 |= {"standard_formula": "C14D10", "standard_mz": 188, "standard_fraction": 0.5}
PENTA = [323.8834, 325.8804]
TIMES = np.arange(0, 600, 0.5)


def gaussian(times, at, sigma=2):
    return 1e4 * np.exp(-0.5 * ((times - at) / sigma) ** 2)


@pytest.mark.parametrize("seed", range(5))
def test_unmixing_undoes_mixing(seed):
    random = np.random.default_rng(seed)
    factors, truth = np.eye(3, 4) + random.uniform(0, 0.4, (3, 4)), random.uniform(0, 50, 3)
    assert methodc.unmix_isomers(factors, truth @ factors).concentrations == approx(tuple(truth))


def test_a_monitor_has_the_ratios_of_the_isotopes():
    monitor = methodc.fragment_monitor("C12H4Cl6", "Cl", PENTA)
    carbon, chlorine = 12 * 1.07 / 98.93, 5 * 24.24 / 75.76
    assert monitor.factors == approx((carbon, carbon * chlorine), rel=1e-3)
    assert (monitor.mz, monitor.offset_ppm) == (322.88, approx(14, abs=0.5))
    double = methodc.fragment_monitor("C12H3Cl7", "Cl2", PENTA, resolution=12_000)
    assert double.factors[1] == approx(0.0270, rel=0.02)  # by IsoSpecPy


def test_a_fragment_on_its_own_clock_is_taken_off():
    target, clock = gaussian(TIMES, 100), TIMES[:600] + 0.2
    signal = target + 0.2 * gaussian(TIMES, 101)
    left = methodc.subtract_fragment(
        TIMES, signal, gaussian(clock, 101), 0.2, monitor_times_s=clock
    )
    assert left[:600] == approx(target[:600], abs=1)
    assert np.isnan(left[602:]).all()


def test_scan_errors_are_those_of_robbat_and_wiltons_fig_2():
    errors = methodc.scan_errors(FIG_2[:, 1:6].tolist(), 100 * PATTERN_A)
    assert errors == approx(FIG_2[:, 6], abs=0.065)
    assert np.isnan(methodc.scan_errors([[0, 5], [1, 9]], [100, 50])).all()


def test_fig_2_matches_its_pattern_and_its_matrix_does_not():
    ions = [192, 191, 189, 193]
    patterns = {"other": [100, None, 90, 60], "A": PATTERN_A[:4]}
    match = methodc.match_patterns(FIG_2[:, 1:5], ions, patterns)
    assert (match.confirmed, match.pattern) == (True, "A")
    assert not methodc.match_patterns(FIG_2[:7, 1:5], ions, patterns).confirmed


def test_the_matrix_on_the_fifth_ion_of_fig_2_is_beyond_the_literal_tolerance():
    within = np.abs(FIG_2[:, 5] / FIG_2[:, 1] / PATTERN_A[4] - 1) <= 0.2
    match = methodc.match_patterns(FIG_2[:, 1:6], [192, 191, 189, 193, 190], {"A": PATTERN_A})
    assert (match.confirmed, match.consecutive_scans, within.sum()) == (False, 1, 1)
    assert "m/z 190" in match.reason


def test_the_estimate_is_that_of_sauters_table_1():
    estimate = methodc.estimate_response_factor(**PCB_11)
    assert estimate.rf == approx(0.392, rel=0.005)
    assert estimate.rf == approx(np.prod(list(estimate.terms.values())))
    assert estimate.uncertainty == approx(0.18 * estimate.rf)
    assert "unverified" in estimate.notes[0]


def test_one_gaussian_is_one_component_and_noise_is_none():
    noise = np.random.default_rng(0).normal(100, 1, len(TIMES))
    signal = noise + gaussian(TIMES, 200) + gaussian(TIMES, 500)
    found = methodc.mixture_statistics(TIMES, signal, window_s=(0, 400))
    assert (found.peak_count, found.components) == (1, approx(1, rel=0.05))
    assert found.peak_width_s == approx(2 * 2.3548, rel=0.02)
    assert found.total_area == approx(2e4 * np.sqrt(2 * np.pi), rel=0.01)
    assert methodc.mixture_statistics(TIMES, noise) is None


def estimate(**changes):
    return methodc.estimate_response_factor(**PCB_11 | changes)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: methodc.unmix_isomers([[1, 2], [2, 4]], [1, 2]), "told apart"),
        (lambda: methodc.unmix_isomers([[1, 2], [1, 2.1]], [1, 2]), "too alike"),
        (lambda: methodc.unmix_isomers([[1, 2], [2]], [1, 2]), "rows of one length"),
        (lambda: methodc.unmix_isomers([[1, 2], [2, 1], [1, 1]], [1, 2]), "as many ions"),
        (lambda: methodc.unmix_isomers([[1, 2], [2, 1]], [1, None]), "missing"),
        (lambda: methodc.unmix_isomers([[1, 2], [2, 1]], np.ma.array([1, 2], mask=[0, 1])), "miss"),
        (lambda: methodc.unmix_isomers([[1, 2], [2, 1]], ["1", "2"]), "list of numbers"),
        (lambda: methodc.fragment_monitor("C12H3Cl7", "Cl2", PENTA), "resolution"),
        (lambda: methodc.fragment_monitor("C12H4Cl6", "Cl", [325.8804, 324]), "exact mass"),
        (lambda: methodc.fragment_monitor("C12H4Cl6", "Br", PENTA), "cannot lose"),
        (lambda: methodc.fragment_monitor('C12" }', "Cl", PENTA), "source"),
        (lambda: methodc.subtract_fragment([1, 1], [1, 2], [1, 2], 0.1), "must rise"),
        (lambda: methodc.subtract_fragment([1, 2], [1, 2], [1], 0.1), "2 values"),
        (lambda: methodc.scan_errors([[9, 5]], [100, 0]), "above zero"),
        (lambda: methodc.match_patterns([[9, 5]], [2, 2], {"A": [2, 1]}), "once"),
        (lambda: methodc.match_patterns([[1, 0.5]], [2, 1], {"A": [2, 1]}), "counts"),
        (lambda: estimate(fraction=23.7), "fraction must be"),
        (lambda: estimate(mz=422), "422"),
        (lambda: estimate(formula="C8H24Si4O4"), "Si"),
        (lambda: methodc.mixture_statistics(TIMES[:20], TIMES[:20]), "50"),
        (lambda: methodc.mixture_statistics(TIMES, TIMES, window_s=(0, 900)), "not acquired"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(methodc.ArgumentError, match=cause):
        call()
