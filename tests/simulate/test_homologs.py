import csv
import io
import math

import pytest

from methodc.batch.methods import load_method
from methodc.errors import InputError
from methodc.simulate.batch import batch_files, simulate_batch
from methodc.simulate.recipe_file import load_recipe
from tests.simulate.small_method import EXACT

METHOD = """
method small { version = "1" }
acquisition { mode = sim }
analyte first { ions = 100; at = 2 min ± 0.1 min }
analyte last  { ions = 200; at = 8 min ± 0.1 min }
analyte between { ions = 160; at = 145 .. 155 kovats }
index kovats { scale = logarithmic; first = 100; last = 200 }
homolog methyls {
  window    = 120 .. 140 kovats
  response  = first
  pattern A = 114(100), 113(80)
  pattern B = 99(100), 114(50)
  molecular_ion = 114
}
level high { all = 1 ng/mL }
input toc { unit = % }
"""
SAMPLES = """
[targets]
first.response = 3
methyls.isomers = 6
[[samples]]
name = "mud"
prep_batch = "P1"
inputs.toc = 4.5
contains = { methyls = 2, between = 1 }
[[samples]]
name = "again"
type = "replicate"
parent = "mud"
"""


def written(folder, recipe):
    (folder / "small.meth").write_text(METHOD, "utf-8")
    (folder / "recipe.toml").write_text(recipe, "utf-8")
    return load_method(folder / "small.meth").plan_or_raise().method, folder / "recipe.toml"


def simulated(folder, recipe):
    method, path = written(folder, recipe)
    return list(simulate_batch(method, load_recipe(path, method)))


def trace(injection, mz):
    (spectra,) = injection.run.spectra
    return spectra.times, spectra.intensity[spectra.mz == mz]


def area(injection, mz):
    return 0.3 * trace(injection, mz)[1].sum()


@pytest.mark.parametrize("seed", range(4))
def test_isomers_lie_in_the_window_and_add_up_with_the_lenders_response(tmp_path, seed):
    mud, again = simulated(tmp_path, f"seed = {seed}\n{EXACT}{SAMPLES}")
    given = mud.contributions["methyls"]
    assert [given.area, area(mud, 114)] == pytest.approx([6e6, 6e6])
    assert all(120 * 4**0.2 < peak.apex_s < 120 * 4**0.4 for peak in given.components)
    ratios = sorted(share for p in given.components for mz, share in p.spectrum if mz != 114)
    assert ratios == pytest.approx([0.8] * 3 + [2] * 3, rel=0.16)  # four times the scatter
    assert len(set(ratios)) == 6
    assert again.contributions["methyls"] == given


def test_what_has_an_index_moves_with_the_anchors(tmp_path):
    matrix = """matrix = "oil"
    [matrices.oil]
    peaks = [{ name = "x", at_index.kovats = 175, area = 1e6, ions = { 200 = 100 } }]"""
    mud, again = simulated(tmp_path, f"{EXACT}drift_s = 10\nstretch = 0.05\n{SAMPLES}{matrix}")
    first, last = 120 * 1.05 + 10, 480 * 1.05 + 10
    assert again.contributions["between"].rt_s == pytest.approx(math.sqrt(first * last))
    times, counts = trace(again, 200)
    assert times[counts.argmax()] == pytest.approx(first * (last / first) ** 0.75, abs=0.2)
    before, after = (i.contributions["methyls"].components for i in (mud, again))
    assert [math.log(peak.apex_s / first, last / first) for peak in after] == pytest.approx(
        [math.log(peak.apex_s / 120, 4) for peak in before]
    )


def test_look_alikes_add_to_the_molecular_ion_and_not_to_the_truth(tmp_path):
    matrix = """matrix = "oil"
    matrix_scale = 2
    [matrices.oil.look_alikes]
    methyls = { peaks = 3, area = 1e6 }"""
    mud, again = simulated(tmp_path, EXACT + SAMPLES + matrix)
    assert again.contributions["methyls"].area == pytest.approx(6e6)
    assert area(again, 114) == pytest.approx(8e6)
    assert 0 < sum(area(again, mz) - area(mud, mz) for mz in (99, 113)) < 1e6


def test_the_sequence_has_inputs_and_preparation_batches(tmp_path):
    sequence = batch_files(*written(tmp_path, SAMPLES))["sequence.csv"].decode()
    cells = [(row["toc"], row["prep_batch"]) for row in csv.DictReader(io.StringIO(sequence))]
    assert cells == [("4.5", "P1"), ("", "")]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("inputs.tox = 1", "no input called `tox`"),
        ("[matrices.a]\nlook_alikes.ethyls.area = 1", "look_alikes: .*no target called `ethyls`"),
        ('[[matrices.a.peaks]]\nname = "x"\narea = 1\nions.5 = 1', "either `at_min` or"),
        ('[[matrices.a.peaks]]\nname = "x"\narea = 1\nions.5 = 1\nat_index.lee = 1', "no index"),
    ],
)
def test_a_faulty_recipe_is_refused(tmp_path, more, words):
    with pytest.raises(InputError, match=words):
        batch_files(*written(tmp_path, SAMPLES + more))
