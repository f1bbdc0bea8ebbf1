import pytest
from pytest import approx

from tests.support import EXTERNAL, HEADER, levels, methodc, read_csv, result_table

AREAS = "sample,analyte,ion,area\nstd,a,,10\nsoil,a,,30\nother,a,,5\n"


@pytest.fixture
def run(tmp_path):
    method = HEADER + EXTERNAL + levels(1) + "\ncalibration { model = average_rf }"
    for name, text in (("m.meth", method), ("areas.csv", AREAS)):
        (tmp_path / name).write_text(text, encoding="utf-8")

    def run(sequence):
        (tmp_path / "s.csv").write_text(sequence)
        files = (tmp_path / name for name in ("m.meth", "s.csv", "areas.csv"))
        return methodc("run", *files, "-o", tmp_path / "out")

    return run


def test_a_sequence_describes_some_samples_and_the_rest_are_kept(run, tmp_path):
    assert run("sample,type,level,dilution\nsoil,,,4\nSTD,calibration,L0,\n").code == 0
    rows = read_csv(tmp_path / "out" / "results.csv")
    assert [(r["sample"], float(r["result"])) for r in rows] == [
        ("STD", approx(1)),
        ("soil", approx(12)),
        ("other", approx(0.5)),
    ]


def test_a_sample_that_the_table_lacks_is_refused(run):
    finished = run("sample,type\nsoill,sample\n")
    assert (finished.code, "did you mean `soil`" in finished.err) == (2, True)


def test_edits_apply_to_a_peak_table_except_for_bounds(run, tmp_path):
    header = "sample,analyte,action,start,end,who,why\n"
    (tmp_path / "edits.csv").write_text(header + "soil,a,reject,,,AB,wrong peak\n")
    run("sample,type,level\nstd,calibration,L0\n")
    assert result_table(tmp_path / "out")["soil", "a"]["status"] == "not_detected"
    (tmp_path / "edits.csv").write_text(header + "soil,a,bounds,5 min,6 min,AB,x\n")
    assert "need the raw run" in run("sample,type,level\nstd,calibration,L0\n").err
