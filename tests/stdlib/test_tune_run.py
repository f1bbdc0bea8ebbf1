"""A simulated DFTPP run, from the ANDI file to qc.csv."""

import numpy as np
import pytest

from methodc.measure.tune import measure_tune
from methodc.readers.registry import read_run
from tests.readers.writers_andi import write_ms
from tests.stdlib.clean_batch import DFTPP
from tests.support import EXTERNAL, HEADER, methodc, plan_of, read_csv


def write_tune(path, spectrum, top=500, height=1000):
    """Column bleed lies on m/z 68 and 197, and a larger peak has m/z 198 without 442."""
    noise, scans = np.random.default_rng(1), []
    for scan in range(160):
        shape, decoy = (np.exp(-0.5 * ((scan - at) / 3) ** 2) for at in (100, 40))
        counts = {mass: height * shape * share for mass, share in spectrum.items()}
        counts |= dict.fromkeys(noise.integers(35, 500, 60).tolist(), 0) | counts
        for mass, extra in {68: 3000, 197: 3000, 207: 9000, 198: 5e5 * decoy}.items():
            counts[mass] = counts.get(mass, 0) + extra
        scans.append(
            [(m + 0.1, c + 50 + noise.normal(0, 5)) for m, c in sorted(counts.items()) if m < top]
        )
    ends = {"mass_range_min": 35.0, "mass_range_max": float(top)}
    write_ms(path, scans, **{k: ("scan_number", np.full(160, v)) for k, v in ends.items()})


def tune_outcomes(folder, spectrum, **options):
    write_tune(folder / "tune.cdf", spectrum, **options)
    (folder / "m.meth").write_text(HEADER + EXTERNAL + "use std.epa8270e\n", "utf-8")
    (folder / "sequence.csv").write_text("sample,file,type\ntune,tune.cdf,tune\n")
    methodc("run", folder / "m.meth", folder / "sequence.csv", "-o", folder / "out")
    rows = read_csv(folder / "out" / "qc.csv")
    return {r["rule"].split("tune_")[1]: r["outcome"] for r in rows if "_tune_" in r["rule"]}


def test_the_spectrum_is_free_of_background(tmp_path):
    write_tune(tmp_path / "tune.cdf", DFTPP)
    (tune,) = plan_of(EXTERNAL, "use std.epa8270e").method.tunes
    found = measure_tune(tune, read_run(tmp_path / "tune.cdf"))
    assert found.rt_s == 110
    assert {mass: found.abundances[mass] for mass in DFTPP} == pytest.approx(DFTPP, abs=0.05)


def test_a_good_tune_passes(tmp_path):
    assert list(tune_outcomes(tmp_path, DFTPP).values()) == ["pass"] * 10


def test_a_bad_tune_fails_only_its_own_mass(tmp_path):
    outcomes = tune_outcomes(tmp_path, DFTPP | {199: 10})
    assert {rule: o for rule, o in outcomes.items() if o != "pass"} == {"199": "fail"}


@pytest.mark.parametrize("options", [{"height": 0}, {"top": 400}], ids=["absent", "short scan"])
def test_no_dftpp_is_one_failure(tmp_path, options):
    assert tune_outcomes(tmp_path, DFTPP, **options) == {"found": "fail"}
