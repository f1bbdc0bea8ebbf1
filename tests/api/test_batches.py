import pickle
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import methodc
from tests import support
from tests.cli.small_batch import METHOD, TRUTH, write_batch, write_run


@pytest.fixture
def small(tmp_path):
    return write_batch(tmp_path)


def test_text_file_and_plan_are_one_method(small, tmp_path):
    support.methodc("compile", small[0], "-o", tmp_path / "plan.json")
    method = methodc.compile(text=METHOD)
    assert (method.name, method.version, set(method.targets)) == ("small", "1", {"s", "a"})
    assert methodc.compile(small[0]).hash == methodc.compile(tmp_path / "plan.json").hash
    assert methodc.compile(small[0]).hash == method.hash


def test_a_slip_is_listed_by_check_and_raised_by_compile():
    text = METHOD.replace("against", "aganst")
    (found,) = methodc.check(text=text)
    assert (found.severity, found.code, found.line) == ("error", "unknown-key", 4)
    with pytest.raises(methodc.CompileError, match="aganst") as raised:
        methodc.compile(text=text)
    assert pickle.loads(pickle.dumps(raised.value)).diagnostics == [found]


def test_records_are_the_rows_that_the_command_writes(small, tmp_path):
    before = set(tmp_path.rglob("*"))
    batch = methodc.run(*small)
    assert set(tmp_path.rglob("*")) == before
    found = {r["sample"]: r["concentration"] for r in batch.results if r["analyte"] == "a"}
    assert (found, batch.verdict) == (approx(TRUTH, rel=1e-3), "passed")
    support.methodc("run", *small, "-o", tmp_path / "out")
    stored = methodc.read_results(tmp_path / "out")
    for table in ("results", "measures", "qc"):
        rows = support.read_csv(tmp_path / "out" / f"{table}.csv")
        assert getattr(stored, table) == getattr(batch, table)
        for record, row in zip(getattr(batch, table), rows, strict=True):
            assert list(record) == list(row)
            for column, value in record.items():
                assert type(value) in (str, float, type(None))
                assert value == (row[column] if type(value) is str else _number(row[column]))


def _number(cell):
    return float(cell) if cell else None


def test_a_saved_calibration_and_a_list_of_inputs(small, tmp_path):
    methodc.run(*small, tmp_path / "out")
    batch = methodc.run(small[0], tmp_path.glob("runs/u.*"), calibration=tmp_path / "out")
    (row,) = (row for row in batch.results if row["analyte"] == "a")
    assert row["concentration"] == approx(3, rel=1e-3)


def test_sequences_are_joined_only_when_asked(small, tmp_path):
    header, *rows = small[1].read_text().splitlines(keepends=True)
    halves = {tmp_path / "first.csv": rows[:2], tmp_path / "second.csv": rows[2:]}
    for path, own in halves.items():
        path.write_text("".join([header, *own]))
    with pytest.raises(methodc.ArgumentError, match="2 batches"):
        methodc.run(small[0], halves)
    assert methodc.run(small[0], halves, one_batch=True).results == methodc.run(*small).results


def test_an_unreadable_run_fails_the_batch_and_is_named(small, tmp_path):
    (tmp_path / "runs" / "u.cdf").write_bytes(b"CDF\x01")
    batch = methodc.run(*small)
    assert batch.verdict == "failed"
    assert "u.cdf" in batch.notes[0]
    assert {row["result"] for row in batch.results if row["sample"] == "u"} == {None}


def test_writing_never_replaces_an_input(small, tmp_path):
    sequence = small[1].rename(tmp_path / "results.csv")
    with pytest.raises(methodc.InputError, match="would change the input"):
        methodc.run(small[0], sequence).write(tmp_path)


def test_run_passes_on_a_methods_warnings(small):
    small[0].write_text(METHOD + "limits { spare = 5 % }", encoding="utf-8")
    with pytest.warns(UserWarning, match="spare"):
        methodc.run(*small)


def test_a_script_needs_no_guard(small, tmp_path):
    script = "import methodc\nprint(methodc.run('small.meth', 'sequence.csv', 'out').verdict)"
    (tmp_path / "script.py").write_text(script)
    said = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    assert said == "passed\n"


def test_frames_have_numeric_columns_even_if_empty(small):
    pytest.importorskip("pandas")
    batch = methodc.run(*small)
    frame = batch.to_frame()
    assert list(frame.columns) == list(batch.results[0])
    assert frame["detection_limit"].dtype == frame["uncertainty"].dtype == float
    assert len(batch.to_frame("qc")) == len(batch.qc) == 1


def test_without_pandas(small, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(methodc.MethodcError, match="pip install pandas"):
        methodc.run(*small).to_frame()


def test_a_trace_has_the_area_that_was_written(tmp_path):
    write_run(tmp_path / "u.cdf", 3)
    run = methodc.read_run(tmp_path / "u.cdf")
    run.trace(100).signal[:] = 0  # a copy
    trace = run.trace("100")
    area = np.trapezoid(trace.signal, trace.times_s)
    assert area == approx(3e4 * 1.2 * np.sqrt(2 * np.pi), rel=1e-3)
    assert "ANDI" in run.description
    for absent in ("500", "362 -> 327"):
        with pytest.raises(methodc.InputError, match="not acquired"):
            run.trace(absent)
    for slip in ("", "100,5", "1 -> 2 -> 3", "0", None):
        with pytest.raises(methodc.ArgumentError, match="not an ion"):
            run.trace(slip)


def test_a_real_transition(real_data):
    run = methodc.read_run(real_data / "mzml" / "mrm-chromatograms.mzML")
    transition = run.description.split("m/z ")[1].split("  ")[0]
    assert "->" in transition
    assert np.nanmax(run.trace(transition).signal) > 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: methodc.compile(), "either"),
        (lambda: methodc.compile(METHOD), "text="),
        (lambda: methodc.run("pah16", []), "empty"),
        (lambda: methodc.run("pah16", None), "must be a path"),
        (lambda: methodc.run("pah16", "a.csv", jobs=0), "jobs"),
        (lambda: methodc.read_run("C:\runs\a.cdf"), "Windows path"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(methodc.ArgumentError, match=cause):
        call()
