"""`check --against`, on simulated runs whose contents are known and on real ones."""

import json

import pytest

from methodc.authoring.against import check_against
from tests.authoring.sim_run import PEAKS, sim_run
from tests.cli.small_batch import METHOD, write_batch
from tests.language.helpers import HEADER, run_cli

A = "analyte a { ions = 178(100), 176(20); at = 10 min ± 0.1 min }\n"


@pytest.fixture
def messages(tmp_path):
    def of(body, *runs, acquisition="mode = sim"):
        path = tmp_path / "m.meth"
        path.write_text(f"{HEADER}acquisition {{ {acquisition} }}\n{body}", encoding="utf-8")
        named = [(f"run{n}", run) for n, run in enumerate(runs or [sim_run()])]
        return [found for found in check_against(str(path), named) if found.code[:4] == "run-"]

    return of


@pytest.mark.parametrize(
    ("old", "new", "code", "severity", "words"),
    [
        ("178(", "179(", "run-ion", "error", "nearest to 179 that is acquired then is 178"),
        ("176(", "175(", "run-ion", "warning", "no m/z 175"),
        ("10 min", "16 min", "run-window", "error", "covers 5.00 .. 15.00 min"),
        ("10 min", "15 min", "run-window", "warning", "partly outside"),
        ("10 min", "10.3 min", "run-peak-outside", "warning", "at = 10.00 min ± 0.1 min"),
    ],
)
def test_one_slip_gives_one_message_on_its_line(messages, old, new, code, severity, words):
    (found,) = messages(A.replace(old, new))
    assert (found.code, found.severity, found.span.line) == (code, severity, 3)
    assert words in found.render()


def test_an_absent_target_is_quiet(messages):
    assert messages(A.replace("10 min", "8 min")) == []


def test_a_nearby_peak_is_quiet_if_it_is_taken_or_has_other_ratios(messages):
    neighbour = A.replace(" a ", " b ").replace("10 min", "10.3 min")
    assert messages(A + neighbour) == []
    assert messages(neighbour.replace("(20)", "(90)")) == []


def test_an_ion_that_stops_inside_the_window(messages):
    (found,) = messages(A, sim_run(until_s={176: 597}))
    assert (found.severity, found.help) == ("warning", "176 is acquired over 5.00 .. 9.95 min")


def test_a_segment_that_ends_early(messages):
    segment = "mode = sim\nsegment s { window = 5 .. 15 min; ions = 176, 178 }\n"
    assert messages(A, acquisition=segment) == []
    (found,) = messages(A, sim_run(until_s={176: 720}), acquisition=segment)
    assert (found.code, found.span.line) == ("run-segment", 3)


def test_an_error_in_a_later_run_outranks_a_warning(messages):
    runs = (sim_run({mz: PEAKS[mz]}) for mz in (178, 176))
    (found,) = messages(A, *runs)
    assert (found.severity, found.message.split()[0]) == ("error", "run1")


def test_a_waiver_holds_with_the_run_and_is_not_unused_without(capsys, tmp_path):
    method, _ = write_batch(tmp_path)
    waived = "at = 112 s ± 5 s; against = s }  # waive run-peak-outside: an isomer"
    text = METHOD.replace("at = 100 s ± 5 s; against = s }", waived)
    method.write_text(text + "acquisition { mode = sim }", encoding="utf-8")
    for more in ((), ("--against", tmp_path / "runs" / "u.cdf")):
        assert run_cli(capsys, "check", method, "--strict", *more)[0] == 0
    method.write_text(method.read_text("utf-8").replace("# waive", "#"), encoding="utf-8")
    assert "[run-peak-outside]" in run_cli(capsys, "check", method, *more)[1]


@pytest.mark.parametrize("name", ["small.meth", "plan.json"])
@pytest.mark.parametrize("format", ["text", "json", "github", "sarif"])
def test_the_command(capsys, tmp_path, name, format):
    method, _ = write_batch(tmp_path)
    method.write_text(METHOD.replace("100 s", "200 s"), encoding="utf-8")
    run_cli(capsys, "compile", method, "-o", tmp_path / "plan.json")
    against = "--against", tmp_path / "runs" / "u.cdf"
    code, out, _ = run_cli(capsys, "check", tmp_path / name, *against, "--format", format)
    assert (code, "run-window" in out) == (1, True)
    if format == "json":
        assert [d["line"] for d in json.loads(out) if d["code"] == "run-window"] == [4]


@pytest.mark.parametrize(("run", "words"), [("runs", "folder of runs"), ("no.cdf", "no.cdf")])
def test_what_is_not_a_run_is_refused(capsys, tmp_path, run, words):
    code, _, err = run_cli(capsys, "check", write_batch(tmp_path)[0], "--against", tmp_path / run)
    assert (code, words in err) == (2, True)


@pytest.mark.parametrize(
    ("method", "run", "expected"),
    [
        ("etizolam", "etizolam/220223005.D", set()),
        ("dioxins", "dioxins/hxcdd-hxcdf.CDF", set()),
        ("naphthalenes", "petrol/petrol.cdf", set()),
        ("dioxins", "etizolam/220223005.D", {"run-mode", "run-window"}),
        ("fragments", "dioxins/hxcdd-hxcdf.CDF", {"run-ion"}),
        ("isomers", "petrol/petrol.cdf", {"run-mode"}),
    ],
)
def test_real_runs(capsys, real_data, examples, method, run, expected):
    arguments = examples / f"{method}.meth", "--against", real_data / run, "--format", "json"
    code, out, _ = run_cli(capsys, "check", *arguments)
    assert {d["code"] for d in json.loads(out) if d["code"][:4] == "run-"} == expected
    assert code == bool(expected)
