import numpy as np
import pytest

from methodc.batch.methods import load_method
from methodc.errors import InputError
from methodc.simulate.batch import batch_files, simulate_batch
from methodc.simulate.recipe_file import load_recipe
from tests.simulate.small_method import EXACT

METHOD = """method m {{ version = "1" }}
acquisition {{ mode = scan }}
standard ruler {{ ions = {ions}; at = 9 min ± 0.1 min; amount = 5 ug/mL }}
mixture oil {{ ions = {ions}; window = 2 .. 8 min; against = ruler }}
analyte light {{ ions = {ions}; at = 3 min ± 0.1 min; against = ruler }}
level reference {{ oil = 50 ug/mL; light = 10000 ng/mL }}
"""
REFERENCE = '[[samples]]\nname = "ref"\ntype = "calibration"\nlevel = "reference"\n'
TWO = """[targets.oil]
composition = [
  { name = "light", at_min = 3, weight = 1, formula = "C12H8Cl2" },
  { name = "heavy", at_min = 6, weight = 4, formula = "C12H4Cl6" },
]
"""
STEPS = """[steps.silica]
kept = { C12H8Cl2 = 0.5, oil = 0.9 }
adds = "frit"
[matrices.frit]
peaks = [{ name = "alkene", at_min = 4.5, area = 7e6, ions = { 55 = 100 } }]
[[samples]]
name = "once"
parent = "ref"
step = "silica"
[[samples]]
name = "twice"
parent = "once"
step = "silica"
dilution = 2
"""


def written(folder, recipe, ions="tic"):
    (folder / "m.meth").write_text(METHOD.format(ions=ions), "utf-8")
    (folder / "r.toml").write_text(EXACT + recipe, "utf-8")
    return load_method(folder / "m.meth").plan_or_raise().method, folder / "r.toml"


def simulated(folder, recipe, ions="tic"):
    method, path = written(folder, recipe, ions)
    return list(simulate_batch(method, load_recipe(path, method)))


def around(injection, minute, width=0.5):
    (trace,) = injection.run.chromatograms
    inside = abs(trace.times - 60 * minute) < 60 * width
    return trace.times[inside], trace.intensity[inside]


def area(injection, minute, width=0.5):
    times, counts = around(injection, minute, width)
    return counts.sum() * (times[1] - times[0])


def variance(injection, minute):
    times, counts = around(injection, minute)
    return np.cov(times, aweights=counts, ddof=0)


@pytest.mark.parametrize("count", [1, 25, 200])
def test_random_components_add_up_to_the_concentration(tmp_path, count):
    (run,) = simulated(tmp_path, f"[targets.oil]\ncomponents = {count}\n{REFERENCE}")
    assert len(run.contributions["oil"].components) == count
    assert run.contributions["oil"].area == pytest.approx(50e6)
    assert area(run, 5, 3.5) == pytest.approx(50e6 + 1e6 * run.concentrations["light"])


def test_an_analyte_that_is_a_component_elutes_once(tmp_path):
    (run,) = simulated(tmp_path, TWO + REFERENCE)
    assert (area(run, 3), area(run, 6)) == pytest.approx((10e6, 40e6))
    assert run.contributions["light"].area == pytest.approx(10e6)
    assert run.concentrations["light"] == pytest.approx(10000)


def test_losses_multiply_and_added_peaks_build_up_along_the_parents(tmp_path):
    _, once, twice = simulated(tmp_path, TWO + REFERENCE + STEPS)
    assert [area(once, t) for t in (3, 4.5, 6, 9)] == pytest.approx([5e6, 7e6, 36e6, 5e6])
    assert [area(twice, t) for t in (3, 4.5, 6, 9)] == pytest.approx([1.25e6, 7e6, 16.2e6, 5e6])
    assert twice.concentrations == pytest.approx({"oil": 17.45, "light": 1250, "ruler": 5})


def test_overload_widens_the_large_peaks_and_wear_widens_all(tmp_path):
    (sound,) = simulated(tmp_path, TWO + REFERENCE)
    (overloaded,) = simulated(tmp_path, "column_capacity = 40e6\n" + TWO + REFERENCE)
    (worn,) = simulated(tmp_path, TWO + REFERENCE + "broadening = 1.5\n")
    for run, expected in ((overloaded, [1.25, 2]), (worn, [2.25, 2.25])):
        ratios = [variance(run, t) / variance(sound, t) for t in (3, 6)]
        assert ratios == pytest.approx(expected, rel=1e-3)
        assert area(run, 6) == pytest.approx(40e6)


def test_an_ion_sees_only_the_components_that_give_it(tmp_path):
    (run,) = simulated(tmp_path, TWO + REFERENCE, ions="360")
    assert run.contributions["light"].area == 0
    # One 37Cl and no 13C, in a molecular cluster that is half the spectrum.
    share = 6 * 0.2424 * 0.7576**5 * 0.9893**12 / 2
    assert run.contributions["oil"].area == pytest.approx(40e6 * share, rel=0.01)


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        (TWO + REFERENCE + STEPS.replace("C12H8Cl2", "C12H8Cl3"), "no target, component or"),
        (TWO + REFERENCE + STEPS.replace('"ref"', '"twice"'), "round in a circle"),
        (TWO.replace("Cl6", "Xx6") + REFERENCE, "is not a formula"),
        ("[targets.light]\ncomponents = 3\n" + REFERENCE, "no mixture called `light`"),
        (REFERENCE + 'step = "silica"\n', "what its parent held"),
    ],
)
def test_a_wrong_recipe_is_refused(tmp_path, recipe, message):
    with pytest.raises(InputError, match=message):
        batch_files(*written(tmp_path, recipe))
