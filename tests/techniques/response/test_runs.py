"""Estimates and measured fractions in raw runs: simulated ones, and the real petrol run."""

import numpy as np
import pytest
from pytest import approx

from methodc.doubts.record import sentences_of
from methodc.measure.targets import measure_run
from methodc.readers.registry import read_run
from methodc.readers.run import Run, Segment, Spectra
from methodc.results.file import read_results
from methodc.results.samples import Sample
from methodc.signal.spectrum import nominal_spectrum
from methodc.simulate.andi import andi_bytes
from methodc.techniques.response.evidence import disturbances, from_spectrum
from tests.measure.build import codes
from tests.support import batch_of, measure_table, methodc, plan_of, result_of, result_table

TIMES = np.arange(1270, 1350, 0.4)
PCB = {75: 0.07, 93: 0.05, 151: 0.1, 152: 0.25, 186: 0.09, 222: 0.237, 224: 0.16, 226: 0.043}
STANDARD = {80: 0.1, 94: 0.12, 160: 0.13, 184: 0.08, 188: 0.5, 189: 0.07}
MEASURED = """
use std.sauter
acquisition { voltage = 5 V }
standard s {
  ions = 188; at = 1326 s ± 6 s; amount = 40 ng/uL; formula = "C14D10"; fraction = measured
}
analyte a {
  ions = 222; at = 1296 s ± 6 s; formula = "C12H8Cl2"; fraction = measured
  against = s; response = quadrupole_ei
}
"""


def run_of(seed=0, height=1e6, extra=(), masses=range(41, 301), kind="scan"):
    """Noise on a sloping background at every mass."""
    counts = 300 + 2 * (TIMES[:, None] - TIMES[0]) + np.zeros(301)
    for spectrum, at, size in ((PCB, 1296, height), (STANDARD, 1326, 1e6), *extra):
        for mass, share in spectrum.items():
            counts[:, mass] += size * share * np.exp(-0.5 * ((TIMES - at) / 1.5) ** 2)
    counts = np.random.default_rng(seed).poisson(counts)[:, list(masses)].astype(float)
    looked = {"mass_range": (masses[0], masses[-1])} if kind == "scan" else {"ions": masses}
    mz, offsets = np.tile(np.array(masses, float), len(TIMES)), np.arange(len(TIMES) + 1)
    segments = (Segment(0, len(TIMES), **looked),)
    spectra = Spectra(kind, TIMES, offsets * len(masses), mz, counts.ravel(), segments)
    return Run("simulated", (spectra,))


def fraction_in(measurement):
    return (found := from_spectrum(measurement)) and found.fraction


def results_in(*runs, text=MEASURED):
    plan = plan_of(text)
    measured = [measure_run(plan.method, run).measurements for run in runs]
    batch = batch_of(plan, [(Sample(f"u{n}"), each) for n, each in enumerate(measured)])
    return [result_of(batch, f"u{n}") for n in range(len(runs))]


@pytest.mark.parametrize("source", ["run.cdf", "areas.csv"])
def test_the_example_runs_as_written(examples, tmp_path, source):
    (tmp_path / "run.cdf").write_bytes(andi_bytes(run_of()))
    table = "sample,analyte,area\nrun,pcb11,237\nrun,phenanthrene_d10,500\n"
    (tmp_path / "areas.csv").write_text(table, encoding="utf-8")
    out = tmp_path / "out"
    assert methodc("run", examples / "response.meth", tmp_path / source, "-o", out).code == 0
    (row,) = (row for key, row in result_table(out).items() if key[1] == "pcb11")
    assert (row["basis"], float(row["result"])) == ("estimated", approx(40 * 0.474 / 0.392, 0.01))
    assert measure_table(out)["", "pcb11", "rf_estimated"] == approx(0.392, abs=0.001)
    assert read_results(out).estimates[0].terms["abundance"] == approx(0.474)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("height", "within"), [(1e6, 0.01), (2e4, 0.05)])
def test_noise_and_background_do_not_bias_a_fraction(seed, height, within):
    (result,) = results_in(run_of(seed, height))
    assert fraction_in(result.measurement) == approx(0.237, rel=within)
    assert result.estimate.terms["abundance"] == approx(0.474, rel=within)
    assert result.estimate.cautions == ["The cross-section coefficients are unverified."]


@pytest.mark.parametrize("apart_s", [-3, -1, 1, 2, 4])
def test_a_neighbours_ions_are_left_out(apart_s):
    neighbour = ({57: 0.5, 71: 0.3, 85: 0.2}, 1296 + apart_s, 5e5)
    (result,) = results_in(run_of(extra=[neighbour]))
    assert fraction_in(result.measurement) == approx(0.237, rel=0.02)


def test_exact_coelution_shows_against_the_other_runs():
    hidden = ({57: 0.5, 71: 0.5}, 1296, 6e5)
    *clean, dirty = results_in(run_of(1), run_of(2), run_of(extra=[hidden]))
    assert ["coelute" in result.note for result in (*clean, dirty)] == [False, False, True]
    assert "fraction-disturbed" in codes(dirty.estimate)


def test_a_weak_peak_takes_the_fraction_of_the_other_runs():
    strong, weak = results_in(run_of(), run_of(height=1000))
    assert "other runs" in weak.note
    assert "fraction-unmeasured" in codes(weak.measurement)
    assert weak.estimate.terms["abundance"] == approx(strong.estimate.terms["abundance"], rel=0.01)


@pytest.mark.parametrize(
    ("masses", "said"), [(range(41, 224), "top of the spectrum"), (range(100, 301), "light")]
)
def test_a_cut_spectrum_is_noted(masses, said):
    assert said in results_in(run_of(masses=masses))[0].note


def test_sim_data_are_noted_and_give_no_fraction():
    run = run_of(masses=(188, 222), kind="sim")
    (refused,) = results_in(run)
    assert (refused.status, refused.result, "SIM" in refused.note) == ("error", None, True)
    (declared,) = results_in(run, text=MEASURED.replace("measured", "30 %"))
    assert (declared.basis, "SIM" in declared.note) == ("estimated", True)
    assert "outside-model" in codes(declared.estimate)


PETROL = {  # the ion, the formula and the time in min
    "benzene": (78, "C6H6", 2.68),
    "toluene": (91, "C7H8", 4.18),
    "ethylbenzene": (91, "C8H10", 6.43),
    "xylene": (106, "C8H10", 6.65),
    "trimethylbenzene": (105, "C9H12", 10.43),
    "naphthalene": (128, "C10H8", 16.26),
    "methylnaphthalene": (142, "C11H10", 19.43),
    "dimethylnaphthalene": (156, "C12H12", 22.77),
}


def test_fractions_in_real_petrol_agree_with_its_apex_spectra(real_data):
    analytes = [
        f'analyte {name} {{ ions = {ion}; formula = "{formula}"; at = {at} min ± 3 s }}'
        for name, (ion, formula, at) in PETROL.items()
    ]
    plan = plan_of(
        "response_model r { term f = analyte.fraction; uncertainty = 1 % }",
        "standard s { ions = 300; at = 10 min ± 3 s; amount = 1 ng }",
        "group g { fraction = measured; against = s; response = r",
        *analytes,
        "homolog c1 { window = 19 .. 20.5 min; pattern A = 142(100), 141(80), 115(30), 143(12) } }",
    )
    run = read_run(real_data / "petrol" / "petrol.cdf")
    found, scans = measure_run(plan.method, run).measurements, run.spectra[0]
    for name, (ion, *_) in PETROL.items():
        apex = int(np.abs(scans.times - found[name].rt_s).argmin())
        plain = nominal_spectrum(scans, range(apex - 1, apex + 2), [apex - 14, apex - 13])
        share, ours = plain[ion] / sum(plain.values()), fraction_in(found[name])
        print(f"{name}: {100 * ours:.1f} %, apex {100 * share:.1f} %")
        doubts = sentences_of(disturbances(name, found[name]))
        if name == "benzene":  # under an alkane, whose m/z 43 and 85 are in the apex spectrum
            assert (ours > share, "coelutes" in doubts) == (True, True)
        else:
            assert (ours, doubts) == (approx(share, rel=0.05), "")
    assert fraction_in(found["c1"]) == approx(fraction_in(found["methylnaphthalene"]), rel=0.05)
