"""A two-peak method and its recipe, written to a folder."""

from pathlib import Path

from methodc.batch.methods import load_method

SCAN = "acquisition { mode = scan }"
SIM = """acquisition {
  mode = sim
  segment early { window = 1 .. 2.5 min; ions = 100 }
  segment late { window = 2.5 .. 4 min; ions = 120, 150 }
}"""
_TARGETS = """
method small { version = "1" }
standard ruler { ions = 100; at = 2 min ± 0.1 min; amount = 10 ng/mL }
analyte target { ions = 150(80), 120(20); at = 3 min ± 0.1 min; against = ruler }
level high { all = 0.04 ug/mL }
"""
EXACT = """[instrument]
sensitivity = 1e6
sensitivity_rsd = 0
response_rsd = 0
jitter_s = 0
counting_noise = false
background = 0
"""
CALIBRATION = '[[samples]]\nname = "cal"\ntype = "calibration"\nlevel = "high"\n'


def written(folder: Path, recipe: str, acquisition: str = SIM):
    """The method, and the recipe's path."""
    (folder / "small.meth").write_text(acquisition + _TARGETS, "utf-8")
    (folder / "recipe.toml").write_text(recipe, "utf-8")
    return load_method(folder / "small.meth").plan_or_raise().method, folder / "recipe.toml"
