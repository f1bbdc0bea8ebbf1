import pytest

from methodc.results.file import read_results
from tests.cli.small_batch import write_batch
from tests.support import methodc

HEADER = "sample,file,type,level,dilution,extract_volume (mL),Weight (g),moisture (%)\n"
START = "c1,runs/c1.cdf,calibration,L1\nv,runs/qc.cdf,,,,1,10\n"


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ("10,1,10,18", None),
        ("0.1,1,10,18", "tenfold is written 10"),
        ("10,1,10,0.18", "write 18 for 0.18"),
        ("10,,10,", "No result for u. The levels are in ug/mL"),
        ("10,1,,", "the results of u are per whole extract"),
    ],
)
def test_a_likely_slip_in_the_sequence_asks_for_a_review(tmp_path, columns, doubt):
    method, sequence = write_batch(tmp_path)
    sequence.write_text(f"{HEADER}{START}u,runs/u.cdf,,,{columns}\n")
    methodc("run", method, sequence, "-o", tmp_path / "out")
    notes = read_results(tmp_path / "out").notes
    assert [doubt in note for note in notes] == ([True] if doubt else [])


@pytest.mark.parametrize("name", ["edit.csv", "edits (1).csv"])
def test_a_misnamed_edits_table_is_pointed_out(tmp_path, name):
    batch = write_batch(tmp_path)
    (tmp_path / name).write_text("sample,analyte,action,who,why\nu,a,reject,AB,carry-over\n")
    assert f"{name} is not applied" in methodc("run", *batch, "-o", tmp_path / "out").out
