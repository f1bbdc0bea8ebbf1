"""`methodc check` and `methodc compile`: exit codes, formats and encodings."""

import json
from pathlib import Path

import pytest

from tests.language.helpers import HEADER, run_cli

FILES = {
    "clean": "analyte a { ions = 178; at = 1 min ± 3 s; amount = 1 µg/mL }\n",
    "warned": "analyte a { ions = 373.8207; at = 1 .. 2 min }\n",
    "wrong": "limits { x = 120 .. 80 % }\n",
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, body in FILES.items():
        Path(f"{name}.meth").write_text(HEADER + body, encoding="utf-8")


@pytest.mark.parametrize("format", ["text", "json", "github", "sarif"])
@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("clean.meth --strict", 0),
        ("warned.meth", 0),
        ("warned.meth --strict", 1),
        ("clean.meth wrong.meth", 1),
        ("wrong.meth absent.meth", 2),
    ],
)
def test_exit_codes(capsys, arguments, code, format):
    assert run_cli(capsys, "check", *arguments.split(), "--format", format)[0] == code


def test_json(capsys):
    assert json.loads(run_cli(capsys, "check", "clean.meth", "--format", "json")[1]) == []
    (found,) = json.loads(run_cli(capsys, "check", "wrong.meth", "--format", "json")[1])
    fields = [found[key] for key in ("code", "severity", "message", "file", "line", "column")]
    assert fields == [
        "reversed-range",
        "error",
        "this range ends before it starts",
        "wrong.meth",
        2,
        14,
    ]


def test_github(capsys):
    assert run_cli(capsys, "check", "wrong.meth", "--format", "github")[1] == (
        "::error file=wrong.meth,line=2,col=14,title=reversed-range"
        "::this range ends before it starts; write 80 .. 120 %25\n"
    )


def test_sarif(capsys):
    (run,) = json.loads(run_cli(capsys, "check", "wrong.meth", "--format", "sarif")[1])["runs"]
    (result,) = run["results"]
    (rule,) = run["tool"]["driver"]["rules"]
    assert (rule["id"], result["ruleIndex"]) == (result["ruleId"], 0)
    assert rule["shortDescription"] == {"text": "A range ends before it starts"}
    assert "Prefer:" in rule["help"]["text"]
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "wrong.meth"},
        "region": {"startLine": 2, "startColumn": 14, "endLine": 2, "endColumn": 25},
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_gives_the_same_hash(capsys, encoding):
    Path("saved.meth").write_text(HEADER + FILES["clean"], encoding=encoding, newline="\r\n")
    saved, clean = (
        run_cli(capsys, "compile", f, "-o", "p.json") for f in ("saved.meth", "clean.meth")
    )
    assert saved == clean
    assert saved[0] == 0


def test_compile_writes_nothing_after_an_error_or_over_a_method(capsys):
    code, _, err = run_cli(capsys, "compile", "wrong.meth", "-o", "p.json")
    assert (code, "reversed-range" in err, Path("p.json").exists()) == (2, True, False)
    assert run_cli(capsys, "compile", "clean.meth", "-o", "wrong.meth")[0] == 2
    assert Path("wrong.meth").read_text(encoding="utf-8") == HEADER + FILES["wrong"]
