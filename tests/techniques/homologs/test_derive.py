"""`methodc derive patterns`, from a run and from a library."""

import numpy as np
import pytest
from pytest import approx

from methodc.batch.methods import load_method
from tests.readers.writers_andi import write_ms
from tests.support import methodc, result_table

METHOD = """method m { version = "1" }
acquisition { mode = scan }
analyte naphthalene { ions = 128; at = 80 s ± 6 s }
homolog c1 {
  window = 100 .. 160 s; response = naphthalene
  pattern A = 142(100), 141(80), 115(30), 143(12)
}
"""
OURS = {142: 100, 141: 110, 115: 45, 143: 11}  # another instrument's
LIBRARY = """Name: 1-methylnaphthalene
Formula: C11H10
Num Peaks: 5
142 900; 141 999; 115 405; 143 99; 63 30

Name: decane
Formula: C10H22
Num Peaks: 4
57 999; 43 900; 71 400; 142 60
"""
TIMES = np.arange(60, 220, 0.5)


@pytest.fixture
def folder(tmp_path):
    """The second isomer lies just outside the method's window."""
    profile = sum(300 * np.exp(-0.5 * ((TIMES - at_s) / 1.5) ** 2) for at_s in (130, 163))
    counts = np.random.default_rng(1).poisson(50 + np.outer(profile, list(OURS.values())))
    scans = [sorted(zip(OURS, row, strict=True)) for row in counts.tolist()]
    write_ms(tmp_path / "oil.cdf", scans, scan_acquisition_time=("scan_number", TIMES))
    (tmp_path / "m.meth").write_text(METHOD, encoding="utf-8")
    (tmp_path / "lab.msp").write_text(LIBRARY, encoding="utf-8")
    return tmp_path


def derived(folder, source, *options):
    own = folder / "own.meth"
    done = methodc("derive", "patterns", folder / "m.meth", folder / source, "-o", own, *options)
    assert done.code == 0, done.err
    return load_method(str(own)).plan_or_raise().method.target["c1"]


def result(folder, method):
    methodc("run", folder / method, folder / "oil.cdf", "-o", folder / f"{method}-out")
    return result_table(folder / f"{method}-out")["oil", "c1"]


def abundances(pattern):
    return {int(ion.mz.value): ion.abundance for ion in pattern}


def test_a_run_gives_the_patterns_and_window_that_confirm_its_peaks(folder):
    before = result(folder, "m.meth")
    assert (before["status"], before["review"]) == ("not_detected", "isomers-hidden")
    own = derived(folder, "oil.cdf")
    assert list(own.patterns) == ["A", "own1"]
    assert abundances(own.patterns["own1"]) == approx(OURS, abs=1.1)
    area = 2 * 30000 * 1.5 * np.sqrt(2 * np.pi)
    assert float(result(folder, "own.meth")["area"]) == approx(area, rel=0.02)


def test_a_library_gives_the_patterns_of_its_members_only(folder):
    (pattern,) = derived(folder, "lab.msp", "--replace").patterns.values()
    assert abundances(pattern) == approx(OURS, abs=1.1)
    assert "1-methylnaphthalene" in (folder / "own.meth").read_text(encoding="utf-8")


def test_an_existing_file_is_not_overwritten(folder):
    method = folder / "m.meth"
    assert methodc("derive", "patterns", method, folder / "oil.cdf", "-o", method).code == 2
    assert method.read_text(encoding="utf-8") == METHOD


def test_patterns_from_the_real_petrol_run_recover_its_c2_naphthalenes(
    real_data, examples, tmp_path
):
    run, own = real_data / "petrol/petrol.cdf", tmp_path / "own.meth"
    assert methodc("derive", "patterns", examples / "naphthalenes.meth", run, "-o", own).code == 0
    methodc("run", own, run, "-o", tmp_path / "out")
    area = float(result_table(tmp_path / "out")["petrol", "c2_naphthalenes"]["area"])
    assert area == approx(8080, rel=0.05)  # the integral of m/z 156


def test_deriving_again_adds_no_pattern_twice(folder):
    first = derived(folder, "oil.cdf")
    again = folder / "again.meth"
    assert (
        methodc("derive", "patterns", folder / "own.meth", folder / "oil.cdf", "-o", again).code
        == 0
    )
    second = load_method(str(again)).plan_or_raise().method.target["c1"]
    assert list(second.patterns) == list(first.patterns)


def test_a_source_with_nothing_in_it_is_refused(folder):
    (folder / "m.meth").write_text(METHOD.replace("100 .. 160", "185 .. 210"), encoding="utf-8")
    done = methodc(
        "derive", "patterns", folder / "m.meth", folder / "oil.cdf", "-o", folder / "own.meth"
    )
    assert (done.code, "nothing to derive" in done.err) == (2, True)
    assert not (folder / "own.meth").exists()


def test_a_run_in_the_methods_place_is_not_called_a_text_to_retype(folder):
    (folder / "run.cdf").write_bytes(b"CDF\x01\0\0\xc3\xa9\xff\0")
    done = methodc("derive", "patterns", folder / "run.cdf", folder / "m.meth")
    assert (done.code, "retype" in done.err) == (2, False)


def test_a_crowded_real_run_gives_no_impossible_pattern(real_data, tmp_path):
    own = tmp_path / "own.meth"
    methodc("derive", "patterns", "pah_mfpph", real_data / "runs/pyrolysis.cdf", "-o", own)
    assert not own.exists() or "wrong-abundance" not in methodc("check", own).out
