import numpy as np
import pytest

from methodc.batch.methods import load_method
from methodc.errors import InputError
from methodc.simulate.batch import batch_files, simulate_batch
from methodc.simulate.recipe_file import load_recipe
from tests.simulate.small_method import EXACT

METHOD = """method m {{ version = "1" }}
use std.pah
use std.pcb
use std.sauter
acquisition {{ mode = scan }}
standard phenanthrene_d10 {{
  ions = 188; at = 3 min ± 0.1 min; amount = 40 ng/uL; fraction = {standard}; voltage = 5.0 V
}}
analyte pcb11 {{
  ions = 222; at = 2 min ± 0.1 min; against = phenanthrene_d10
  response = quadrupole_ei; fraction = {analyte}; voltage = 5.1 V
}}
"""
SAMPLE = '[[samples]]\nname = "s"\nunit = "ng/mL"\ncontains = { pcb11 = 20000 }\n'
FRACTIONS = "[targets]\npcb11.fraction = 0.237\nphenanthrene_d10.fraction = 0.5\n"
MEASURED = {"standard": "measured", "analyte": "measured"}


def written(folder, recipe, standard="50 %", analyte="23.7 %"):
    (folder / "m.meth").write_text(METHOD.format(standard=standard, analyte=analyte), "utf-8")
    (folder / "r.toml").write_text(EXACT + recipe + SAMPLE, "utf-8")
    return load_method(folder / "m.meth").plan_or_raise().method, folder / "r.toml"


def simulated(folder, recipe, **fractions):
    method, path = written(folder, recipe, **fractions)
    (run,) = simulate_batch(method, load_recipe(path, method))
    return run


def response_factor(run):
    assert run.concentrations["pcb11"] == pytest.approx(20)  # in its standard's unit
    return run.contributions["pcb11"].area / run.contributions["phenanthrene_d10"].area * 40 / 20


def spectrum_at(run, minute):
    (spectra,) = run.run.spectra
    scan = np.searchsorted(spectra.times, 60 * minute)
    points = slice(*spectra.offsets[scan : scan + 2])
    return dict(zip(spectra.mz[points], spectra.intensity[points], strict=True))


def test_the_recipes_response_comes_before_the_models(tmp_path):
    run = simulated(tmp_path, "[targets]\npcb11.response = 0.25\n")
    assert response_factor(run) == pytest.approx(0.25)


@pytest.mark.parametrize(("recipe", "fractions"), [("", {}), (FRACTIONS, MEASURED)])
def test_the_model_gives_table_ones_estimate(tmp_path, recipe, fractions):
    run = simulated(tmp_path, recipe, **fractions)
    assert response_factor(run) == pytest.approx(0.392, rel=0.01)


def test_a_whole_spectrum_has_the_fraction_and_the_chlorine_cluster(tmp_path):
    spectrum = spectrum_at(simulated(tmp_path, FRACTIONS, **MEASURED), 2)
    assert spectrum[222] / sum(spectrum.values()) == pytest.approx(0.237)
    assert spectrum[224] / spectrum[222] == pytest.approx(0.656, abs=0.015)  # EPA 1628, Table 2
    assert spectrum[152] > spectrum[187] > 0


def test_a_measured_fraction_needs_no_recipe(tmp_path):
    spectrum = spectrum_at(simulated(tmp_path, "", **MEASURED), 2)
    molecular = sum(counts for mz, counts in spectrum.items() if mz >= 222)
    assert molecular / sum(spectrum.values()) == pytest.approx(0.5)


def test_a_fraction_that_the_isotopes_rule_out_is_refused(tmp_path):
    with pytest.raises(InputError, match="leave the first ion less"):
        batch_files(*written(tmp_path, "[targets]\npcb11.fraction = 0.7\n"))
