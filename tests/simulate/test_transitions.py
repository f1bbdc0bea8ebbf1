import csv
import io

import numpy as np
import pytest

from methodc.batch.methods import load_method
from methodc.errors import InputError
from methodc.readers import mzml
from methodc.simulate.batch import batch_files, simulate_batch
from methodc.simulate.recipe_file import load_recipe
from tests.simulate.small_method import EXACT

PAIR = """
method pair { version = "1" }
acquisition { mode = mrm }
standard ruler { ions = 256 -> 186; at = 2 min ± 0.1 min; amount = 10 ng/mL }
isomers both {
  members = one, two
  products = 362 -> 327, 362 -> 290
  at = 3 min ± 0.1 min
  against = ruler
  MORE
}
analyte other { ions = 360 -> 290; at = 3 min ± 0.1 min; against = ruler }
level only_one { one = 5 ng/mL; other = 7 ng/mL }
level only_two { two = 5 ng/mL }
"""
SAMPLES = """[[samples]]
name = "cal"
type = "calibration"
level = "only_one"
[[samples]]
name = "mix"
contains = { one = 1, two = 3 }
"""
PATTERNS = "pattern one = 327(100), 290(50); pattern two = 327(25), 290(100)"
OWN = "[targets]\none.products = [10, 20]\ntwo.products = [30, 0]\n"


def written(folder, text, recipe):
    (folder / "m.meth").write_text(text, "utf-8")
    (folder / "r.toml").write_text(EXACT + recipe, "utf-8")
    return load_method(folder / "m.meth").plan_or_raise().method, folder / "r.toml"


def simulated(folder, text, recipe, sample):
    """A run as it is read back from its file, its areas in millions, and the truth."""
    files = batch_files(*written(folder, text, recipe))
    (folder / "run.mzML").write_bytes(files[f"{sample}.mzML"])
    run = mzml.read(folder / "run.mzML")
    areas = {(c.precursor, c.mz): 0.3 * c.intensity.sum() / 1e6 for c in run.chromatograms}
    rows = csv.DictReader(io.StringIO(files["truth.csv"].decode("utf-8-sig")))
    return run, areas, {row["analyte"]: row for row in rows if row["sample"] == sample}


@pytest.mark.parametrize(
    ("more", "recipe", "expected"),
    [
        (PATTERNS, "", (1.75, 3.5)),
        (PATTERNS, OWN, (1.0, 0.2)),
        ("rf one = 2, 1; rf two = 0.5, 3", "", (3.5, 10)),
    ],
)
def test_the_members_products_add_up(tmp_path, more, recipe, expected):
    run, areas, truth = simulated(tmp_path, PAIR.replace("MORE", more), recipe + SAMPLES, "mix")
    assert run.simulated and run.sample_name == "mix (simulated)" and not run.doubts
    assert (areas[362, 327], areas[362, 290]) == pytest.approx(expected)
    assert (areas[256, 186], areas[360, 290]) == pytest.approx((10, 0))
    assert [float(truth[name]["concentration"]) for name in ("one", "two", "both")] == [1, 3, 4]
    assert float(truth["both"]["area"]) == pytest.approx(1e6 * sum(expected))


def test_members_with_no_pattern_differ_and_a_level_holds_only_those_it_names(tmp_path):
    _, areas, truth = simulated(tmp_path, PAIR.replace("MORE", ""), SAMPLES, "cal")
    assert (areas[362, 327], areas[360, 290]) == pytest.approx((5, 7))
    assert 1 <= areas[362, 290] <= 2.5
    assert truth["two"]["note"] == "simulated; absent"


def test_a_matrix_peak_can_have_transitions(tmp_path):
    peak = '{ name = "x", at_min = 2.5, area = 2e6, ions = { "360 -> 290" = 100, 290 = 50 } }'
    recipe = f'[matrices.m]\npeaks = [{peak}]\n[[samples]]\nname = "s"\nmatrix = "m"\n'
    _, areas, _ = simulated(tmp_path, PAIR.replace("MORE", ""), recipe, "s")
    assert (areas[360, 290], areas[362, 290]) == pytest.approx((2, 0))


@pytest.mark.parametrize(
    ("recipe", "cause"),
    [
        ("[targets]\none.products = [1]\n" + SAMPLES, "each of the 2 products"),
        ("[targets]\nother.products = [1]\n" + SAMPLES, "no member of `isomers`"),
        (SAMPLES.replace("one = 1", "both = 1"), "no native analyte called `both`"),
        ('[targets]\none.other_ions = { "1 -> x" = 1 }\n' + SAMPLES, "or a transition"),
    ],
)
def test_a_recipe_that_does_not_fit_is_refused(tmp_path, recipe, cause):
    with pytest.raises(InputError, match=cause):
        batch_files(*written(tmp_path, PAIR.replace("MORE", ""), recipe))


TOTAL = """
method total { version = "1" }
acquisition { mode = scan }
analyte whole { ions = tic; at = 3 min ± 0.1 min }
level high { all = 1 ng/mL }
"""
WHOLE = '[[samples]]\nname = "s"\ncontains = { whole = 2 }\n'


def test_a_method_with_no_masses_gets_a_total_ion_chromatogram(tmp_path):
    _, areas, _ = simulated(tmp_path, TOTAL, WHOLE, "s")
    assert areas == {(None, None): pytest.approx(2)}


def test_a_total_ion_target_among_others_has_its_area_in_the_spectra(tmp_path):
    text = TOTAL + "analyte part { ions = 100; at = 2 min ± 0.1 min }"
    method, path = written(tmp_path, text, WHOLE)
    (injection,) = simulate_batch(method, load_recipe(path, method))
    assert 0.3 * np.sum(injection.run.spectra[0].intensity) == pytest.approx(2e6)
