"""A technique that the core has never heard of goes from a method's text to the report."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest

# The core gathers its techniques once, so the toy needs a process of its own.
SCRIPT = """
import sys
from methodc import registry
registry.TECHNIQUES.append("tests.techniques.toy")
from methodc.cli.main import main
for command in sys.stdin:
    sys.argv = ["methodc", *command.split()]
    try:
        main()
    except SystemExit as stop:
        assert not stop.code, command
"""
METHOD = """
method toy { version = "1" }
acquisition { mode = scan }
slice cut { ions = 57, 71; window = 2 .. 3 min; scale = 2 }
level low { all = 1 ug/mL }
level high { all = 4 ug/mL }
calibration { model = average_rf }
rule clean { each = result; when = detected; require = slice_floor < 5; otherwise = warn }
"""
RECIPE = """
instrument = { sensitivity = 1e6, sensitivity_rsd = 0, response_rsd = 0, background = 0 }
samples = [
  { name = "low", type = "calibration", level = "low" },
  { name = "high", type = "calibration", level = "high" },
  { name = "oil", contains = { cut = 3 } },
]
"""
COMMANDS = """\
check toy.meth
explain idle-ion sliced
compile toy.meth -o plan.json
simulate toy.meth --recipe recipe.toml -o data
run plan.json data/sequence.csv -o out --jobs 1
explain out/results.json oil cut
"""


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy")
    (folder / "toy.meth").write_text(METHOD, encoding="utf-8")
    (folder / "recipe.toml").write_text(RECIPE, encoding="utf-8")
    script = f"import sys; sys.path.append({str(Path(__file__).parents[2])!r})" + SCRIPT
    ended = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script],
        input=COMMANDS,
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
    )
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return folder / "out", ended.stdout + ended.stderr


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_it_is_measured_and_quantified_in_its_own_way(done):
    (oil,) = (row for row in rows(done[0] / "results.csv") if row["sample"] == "oil")
    assert float(oil["concentration"]) == pytest.approx(3, rel=0.01)
    assert float(oil["result"]) == pytest.approx(6, rel=0.01)
    assert "It is the sum of" in oil["note"]


def test_its_check_and_its_doubt_are_explained(done):
    assert "a slice reads one ion" in done[1]
    assert "Only the first ion of a slice is added up." in done[1]
    assert "sliced: A slice" in done[1]


def test_a_rule_reads_its_fact(done):
    assert {(row["rule"], row["outcome"]) for row in rows(done[0] / "qc.csv")} == {
        ("clean", "pass")
    }


def test_the_report_and_the_derivation_show_it(done):
    assert "Slices were cut in 3 runs." in (done[0] / "report.html").read_text(encoding="utf-8")
    assert "above its lowest scan" in done[1]
