"""Homologs whose confirming ions lie in a matrix: a simulated one, and real ones."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import exponnorm

from methodc.signal.trace import Trace
from methodc.techniques.homologs.doubts import ISOMERS_HIDDEN
from methodc.techniques.homologs.measure import measure_homologs
from tests.techniques.homologs import real
from tests.techniques.homologs.simulated import Compound, homolog, spectra, traces_of

C1 = {"A": {142: 100, 141: 80, 115: 30, 143: 12}}
TIMES = np.arange(720.0, 960)
AREA = 1e5


def lumpy(seed):
    """Two tailing isomers. Each confirming ion has lumps, and the weakest has two large peaks."""
    random = np.random.default_rng(seed)
    isomers = AREA * sum(
        share * exponnorm.pdf(TIMES, 3, at_s) for share, at_s in ((0.75, 838), (0.25, 863))
    )

    def lumps(areas, times_s):
        return np.exp(-0.5 * np.minimum((TIMES[:, None] - times_s) ** 2 / 1.5, 100)) @ areas / 3

    traces = {}
    for mass, abundance in C1["A"].items():
        counts = 400 + abundance / 100 * isomers
        if mass != 142:
            counts += lumps(random.lognormal(6.3, 0.9, 40), random.uniform(720, 960, 40))
        if mass == 143:
            counts += lumps(np.array([1.3e4, 6e4]), np.array([828, 885]))
        traces[str(mass)] = Trace(TIMES, random.normal(counts, 2.5 * np.sqrt(counts)))
    return traces


def test_a_lumpy_matrix_on_the_weakest_ion_does_not_veto_the_others():
    target = homolog("c1", C1, (822, 876))
    found = [measure_homologs([target], lumpy(seed))["c1"] for seed in range(30)]
    wrong = [each for each in found if each.area != approx(AREA, rel=0.1)]
    assert len(wrong) <= 3
    assert all(any(doubt.is_open for doubt in each.doubts) for each in wrong)
    assert sum(len(each.candidates) == 2 for each in found) >= 27  # a tailing peak stays whole


def test_a_large_peak_elsewhere_on_a_confirming_ion_does_not_drown_it():
    target, pattern = homolog("c1_phenanthrenes"), spectra("c1_phenanthrenes")["A"]
    isomers = [Compound(time_s, 3000, pattern) for time_s in (*range(110, 190, 16), 222, 238, 254)]
    others = [Compound(t, 3e5, dict.fromkeys(list(pattern)[1:], 1)) for t in (196, 204)]
    found = measure_homologs([target], traces_of(isomers + others, [target]))[target.name]
    assert found.area == approx(sum(each.area for each in isomers), rel=0.05)


@pytest.mark.parametrize(("share", "is_open"), [(0.15, False), (0.3, True)])
def test_a_rejected_peak_that_has_every_ion_is_a_doubt_from_a_fifth(share, is_open):
    target, pattern = homolog("c1_phenanthrenes"), spectra("c1_phenanthrenes")["A"]
    off = pattern | {189: 2.5 * pattern[189]}  # as another instrument might give it
    compounds = [Compound(150, 30000, pattern), Compound(220, share * 30000, off)]
    found = measure_homologs([target], traces_of(compounds, [target]))[target.name]
    (doubt,) = found.doubts
    assert doubt.code == "isomers-hidden"
    assert ISOMERS_HIDDEN.threshold.allows(doubt.number("together")) != is_open
    assert doubt.number("share") == approx(share, rel=0.1)


@pytest.mark.parametrize("window_s", [(870, 918), (864, 906), (873, 903), (840, 960), (858, 918)])
def test_the_methylnaphthalenes_of_a_real_pyrolysate_are_confirmed(real_data, window_s):
    target = homolog("c1", C1, window_s)
    traces = real.real_traces(real_data / "runs/pyrolysis.cdf", [target])
    found = measure_homologs([target], traces)["c1"]
    confirmed = [peak.rt_s / 60 for peak in found.candidates if peak.verdict == "confirmed"]
    assert confirmed == approx([14.63, 14.95], abs=0.02)


def test_isomers_on_a_real_background_are_right_or_doubted(real_data):
    name = "runs/pyrolysis.cdf"
    ratios, doubted = real.recoveries(real_data / name, real.CROWDED[name], 30, 40).T
    assert np.mean(abs(ratios - 1) < 0.1) >= 0.8
    assert np.sum((abs(ratios - 1) > 0.2) & (doubted == 0)) <= 1


def test_real_spectra_of_other_compounds_are_seldom_confirmed(real_data):
    accepted, judged = real.false_spectra(real_data / "spectra")
    assert judged > 800
    assert {name for name, _ in accepted if not name.endswith(("alene", "rene"))} <= {
        "PCB-157",
        "cis-chlordane",
    }
