import math

import molmass
import numpy as np
import pytest

from methodc.batch.methods import load_method
from methodc.chemistry import composition
from methodc.errors import InputError
from methodc.plan.acquisition import Ion, Mass, MassTolerance
from methodc.plan.interferences import Interference
from methodc.simulate.batch import batch_files, simulate_batch
from methodc.simulate.channels import Analyser, Channels
from methodc.simulate.isotopes import fine_structure
from methodc.simulate.recipe_file import load_recipe
from tests.simulate.small_method import EXACT

METHOD = """
method hexa { version = "1" }
acquisition { mode = sim; resolution = 10000; tolerance = 5 ppm }
analyte penta { formula = "C12H5Cl5"; ions = 325.8804, 323.8834; at = 2 min ± 0.1 min }
analyte hexa { formula = "C12H4Cl6"; ions = 359.8415, 361.8385; at = 2 min ± 0.1 min }
level one { all = 1 ng/mL }
"""
SAMPLE = '[[samples]]\nname = "s"\ncontains = { hexa = 1 }\n'
LOSS = "[fragments]\nloss = { Cl = 0.05, Br = 1 }\n"


def exact(mz):
    return Ion(mz=Mass(value=mz, nominal=False))


def written(folder, recipe, text=METHOD):
    (folder / "m.meth").write_text(text, "utf-8")
    (folder / "r.toml").write_text(EXACT + recipe + SAMPLE, "utf-8")
    return load_method(folder / "m.meth").plan_or_raise().method, folder / "r.toml"


def areas(folder, recipe):
    method, path = written(folder, recipe)
    monitor = Interference(
        name="f", label="f", targets=("penta",), monitor=exact(322.88), factors={}
    )
    method = method.model_copy(update={"interferences": (monitor,)})
    (injection,) = simulate_batch(method, load_recipe(path, method))
    (spectra,) = injection.run.spectra
    return {mz: 0.3 * spectra.intensity[spectra.mz == mz].sum() for mz in set(spectra.mz)}


@pytest.mark.parametrize("formula", ["C12H4Cl5", "[13C]12H4Cl6", "C12H5Br5O", "C12D5Cl5"])
def test_the_fine_structure_adds_up_to_the_unit_resolution_pattern(formula):
    mass, share = np.array(fine_structure(tuple(composition(formula).items()))).T
    for line in molmass.Formula(formula).spectrum().values():
        if line.fraction < 1e-4:
            continue
        near = abs(mass - line.mass) < 0.4
        assert share[near].sum() == pytest.approx(line.fraction, rel=1e-3)
        assert np.average(mass[near], weights=share[near]) == pytest.approx(line.mass, abs=1e-4)


@pytest.mark.parametrize("skew", [0, 0.4, -0.4])
def test_the_mass_peak_is_one_resolution_wide_at_five_percent(skew):
    edges = [exact(300 - 0.015 * (1 - skew)), exact(300), exact(300 + 0.015 * (1 + skew))]
    channels = Channels(edges, Analyser(MassTolerance(value=5, unit="ppm"), 10000, skew))
    assert channels.shares(((300, 1),)) == pytest.approx([0.05, 1, 0.05])


@pytest.mark.parametrize(
    "instrument", ["", "resolution = 8000\n", "resolution = 15000\nmass_peak_skew = 0.3\n"]
)
def test_the_fragment_falls_on_the_channels_in_harts_ratios(tmp_path, instrument):
    found = areas(tmp_path, instrument + LOSS)
    assert found[323.8834] / found[322.88] == pytest.approx(0.130, rel=0.02)
    assert found[325.8804] / found[322.88] == pytest.approx(0.207, rel=0.02)


def test_the_fragments_size_follows_from_the_clusters(tmp_path):
    found = areas(tmp_path, LOSS)
    # Of the two all-12C lines, C12H4(35Cl)5 over C12H4(35Cl)5(37Cl); the monitor is 13.8 ppm off.
    lines = 1 / (6 * 0.2424)
    attenuation = math.exp(-math.log(20) * (13.8 / 50) ** 2)
    assert found[359.8415] == pytest.approx(1e6, rel=1e-3)
    assert found[322.88] == pytest.approx(1e6 * 0.05 * lines * attenuation, rel=0.02)


def test_a_target_can_have_losses_of_its_own(tmp_path):
    usual = areas(tmp_path, LOSS)[322.88]
    doubled = areas(tmp_path, LOSS + "[targets]\nhexa.fragments = { Cl = 0.1 }\n")[322.88]
    assert doubled == pytest.approx(2 * usual)
    assert areas(tmp_path, LOSS + "[targets]\nhexa.fragments = {}\n")[322.88] == 0


@pytest.mark.parametrize(
    ("recipe", "text", "cause"),
    [
        ("[targets]\nhexa.fragments = { Br = 1 }\n", METHOD, "needs a formula that holds it"),
        ("[fragments]\nloss = { F = 1 }\n", METHOD, "Cl2"),
        (LOSS, METHOD.replace("C12H4Cl6", "C12H3Cl7"), "not a molecular ion"),
    ],
)
def test_an_impossible_fragment_is_refused(tmp_path, recipe, text, cause):
    with pytest.raises(InputError, match=cause):
        batch_files(*written(tmp_path, recipe, text))
