import csv
import io
from datetime import datetime

import numpy as np
import pytest

from methodc.errors import InputError
from methodc.readers import andi
from methodc.simulate.batch import batch_files, simulate_batch
from methodc.simulate.folder import write_batch
from methodc.simulate.recipe_file import load_recipe
from tests.simulate.small_method import CALIBRATION, EXACT, SCAN, SIM, written

SOIL = """[[samples]]
name = "soil"
dilution = 4
extract_volume = "500 uL"
sample_amount = "10 g"
moisture = "20 %"
recovery = 0.9
unit = "mg/kg"
contains = { target = 2 }
"""


def read_back(folder, recipe, acquisition=SIM):
    write_batch(batch_files(*written(folder, recipe, acquisition)), folder / "data")
    return andi.read(folder / "data" / "cal.cdf")


def readings(run, mz):
    return run.spectra[0].intensity[run.spectra[0].mz == mz]


@pytest.mark.parametrize("acquisition", [SIM, SCAN], ids=["sim", "scan"])
def test_the_file_holds_the_true_areas(tmp_path, acquisition):
    run = read_back(tmp_path, EXACT + CALIBRATION, acquisition)
    areas = [0.3 * readings(run, mz).sum() for mz in (100, 150, 120)]
    assert areas == pytest.approx([10e6, 0.04e6, 0.01e6], rel=1e-6)
    assert "simulated" in run.sample_name
    assert run.acquired_at == datetime(2000, 1, 1, 8)
    assert run.doubts == ()


def test_the_reader_finds_the_segments_and_the_scan_range(tmp_path):
    (sim,) = read_back(tmp_path, CALIBRATION).spectra
    assert (sim.kind, [s.ions for s in sim.segments]) == ("sim", [(100,), (120, 150)])
    assert sim.times[sim.segments[1].first] == pytest.approx(150, abs=0.31)
    recipe = "[instrument]\nmass_range = [50, 200]\nthreshold = 25\n" + CALIBRATION
    (scan,) = read_back(tmp_path, recipe, SCAN).spectra
    assert (scan.kind, [s.mass_range for s in scan.segments]) == ("scan", [(50, 200)])
    assert scan.intensity.min() == 25


def test_counting_noise_has_a_variance_equal_to_its_mean(tmp_path):
    recipe = "[instrument]\nbackground = 400\nscan_interval_s = 0.02\n" + CALIBRATION
    baseline = readings(read_back(tmp_path, recipe), 100)[:2000]
    assert baseline.mean() == pytest.approx(400, rel=0.005)
    assert baseline.var() == pytest.approx(400, rel=0.1)


def test_bleed_and_hump_have_their_heights(tmp_path):
    bleed = "bleed = 50\nbleed_ions = { 120 = 3 }\n"
    run = read_back(tmp_path, EXACT + bleed + CALIBRATION)
    assert [readings(run, mz)[-1] for mz in (150, 120)] == pytest.approx([50, 150])
    hump = "[matrices.oil]\nhump = { at_min = 1, sigma_min = 0.5, height = 70 }\n"
    run = read_back(tmp_path, EXACT + hump + CALIBRATION + 'matrix = "oil"')
    assert readings(run, 100)[[0, 100]] == pytest.approx([70, 70 * np.exp(-0.5)])


def test_retention_drifts_over_the_batch(tmp_path):
    method, path = written(tmp_path, EXACT + "drift_s = 3\n" + CALIBRATION + SOIL)
    injections = simulate_batch(method, load_recipe(path, method))
    assert [i.contributions["ruler"].rt_s for i in injections] == [120, 123]


def test_the_truth_follows_the_preparation(tmp_path):
    spike = SOIL.replace('"soil"', '"spike"\ntype = "spike"\nlevel = "high"\nparent = "soil"')
    files = batch_files(*written(tmp_path, SOIL + spike.replace("contains", "# ")))
    rows = csv.DictReader(io.StringIO(files["truth.csv"].decode()))
    # 2 ug/g × 8 g dry / 0.5 mL × 0.9 / 4 = 7.2 ug/mL; the spike adds 0.04 × 0.9 / 4.
    assert [float(row["concentration"]) for row in rows] == pytest.approx([10, 7.2, 10, 7.209])


def test_the_seed_decides_every_byte(tmp_path):
    first, again, other = (
        batch_files(*written(tmp_path, f"seed = {seed}\n{CALIBRATION}")) for seed in (1, 1, 2)
    )
    assert first == again
    assert first["cal.cdf"] != other["cal.cdf"]


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("seed = = 1", "not valid TOML.*line 1"),
        ("[instrument]\ntaling = 1\n" + SOIL, "instrument.taling: there is no such key"),
        (CALIBRATION + SOIL.replace("= 4", "= 0"), r"samples\[2\].dilution: .*greater than 0"),
        (SOIL.replace("10 g", "10"), r"samples\[1\].sample_amount: write a number and its unit"),
        (SOIL.replace("target", "targit"), "contains: .*did you mean `target`"),
        (SOIL.replace("mg/kg", "mg/L"), "sample `soil`: mg/L with this preparation"),
        (SOIL.replace('"soil"', '"../soil"'), r"samples\[1\].name"),
        (CALIBRATION.replace("high", "low"), "level: there is no level called `low`"),
        (SOIL + SOIL, r"samples\[2\].name: an earlier sample"),
        ("[instrument]\nrun_min = [8, 9]\n" + SOIL, "run_min: no SIM segment"),
    ],
)
def test_a_faulty_recipe_is_refused_with_its_place(tmp_path, recipe, words):
    with pytest.raises(InputError, match=f"recipe.toml.*{words}"):
        batch_files(*written(tmp_path, recipe))


def test_an_edited_file_is_not_replaced(tmp_path):
    write_batch({"a.csv": b"1"}, tmp_path)
    write_batch({"a.csv": b"2"}, tmp_path)
    assert (tmp_path / "a.csv").read_bytes() == b"2"
    (tmp_path / "a.csv").write_bytes(b"mine")
    with pytest.raises(InputError, match="edited"):
        write_batch({"a.csv": b"3"}, tmp_path)
    assert (tmp_path / "a.csv").read_bytes() == b"mine"


@pytest.mark.parametrize(
    ("preparation", "held"),
    [
        ('extract_volume = "500 uL"\nsample_amount = "1 L"\nrecovery = 0.9\ndilution = 4', 9),
        ('extract_volume = "2 mL"\nsample_amount = "1 L"', 10),
        ("recovery = 0.5", 5),
    ],
)
def test_a_spiked_mass_is_spread_over_the_extract(tmp_path, preparation, held):
    recipe = f'{EXACT}{CALIBRATION}[[samples]]\nname = "water"\n{preparation}\n'
    method, path = written(tmp_path, recipe, SIM + "\namend standard ruler { spiked = 20 ng }")
    injections = simulate_batch(method, load_recipe(path, method))
    assert [each.concentrations["ruler"] for each in injections] == pytest.approx([10, held])
