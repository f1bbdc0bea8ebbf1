import json

import typer
from typer.testing import CliRunner

from methodc.cli.inspect import inspect
from methodc.errors import InputError
from tests.readers.writers_andi import sim_scans, write_ms, write_trace


def invoke(*arguments):
    app = typer.Typer()
    app.command()(inspect)
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_text_lists_sim_segments(tmp_path):
    header = {"sample_name": "blank\x1b[2J", "experiment_date_time_stamp": "20240131093000+0100"}
    path = write_ms(tmp_path / "a.cdf", sim_scans(), label="SIM", attributes=header)
    assert invoke(path).output.splitlines() == [
        "Format      ANDI-MS netCDF",
        "Sample      blank [2J",
        "Acquired    2024-01-31 09:30:00",
        "Mode        SIM",
        "Time        1.00 to 1.32 min",
        "",
        "SIM: 40 scans, 2 per second",
        "  1.00 to 1.16 min      m/z 128.1, 136.1",
        "  1.17 to 1.32 min      m/z 136.1, 152.1",
    ]


def test_json_describes_a_detector_trace(tmp_path):
    summary = json.loads(
        invoke(write_trace(tmp_path / "a.cdf", range(9)), "--format", "json").output
    )
    assert (summary["modes"], summary["start_s"], summary["end_s"]) == (["detector"], 2, 4)
    assert summary["chromatograms"][0]["rate_hz"] == 4


def test_a_refusal_is_left_to_the_application(tmp_path):
    assert isinstance(invoke(tmp_path / "gone.cdf").exception, InputError)
