"""Each message of `methodc check`, in full. METHODC_UPDATE_GOLDEN=1 rewrites the .txt files."""

import ast
import re
from pathlib import Path

import pytest

import methodc
from methodc.language import diagnostics, loader, parser, sizes
from tests.language.helpers import HEADER, assert_matches_file, run_cli

GOLDEN = Path(__file__).parent / "golden"
SOURCES = sorted(GOLDEN.glob("*.meth"))
PACKAGE = Path(methodc.__file__).parent
WITH_CODE = {"Mistake", "error", "warn", "Check"}
MESSAGE_AT = {"Mistake": 1, "error": 1, "warn": 1, "Finding": 1, "out_of_range": 1}
# So that a small file is past the limit.
LOWERED = {
    "too-complex-files": (loader, "MOST_FILES", 1),
    "too-complex-words": (parser, "MOST_WORDS", 5),
    "too-complex-groups": (sizes, "MOST_GROUPS_AROUND", 1),
    "too-complex-errors": (diagnostics, "MOST_ERRORS", 0),
}


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_message(source, capsys, monkeypatch):
    monkeypatch.chdir(GOLDEN)
    if source.stem in LOWERED:
        monkeypatch.setattr(*LOWERED[source.stem])
    code, out, err = run_cli(capsys, "check", "--strict", source.name)
    assert (code, err) == (1, "")
    assert_matches_file(out, source.with_suffix(".txt"))
    shown = re.findall(r"^(?:error|warning)\[(.+?)\]", out, re.MULTILINE)
    assert source.stem.startswith((*shown, "many-"))
    assert len(shown) == 1 or source.stem.startswith("many-"), "one slip gives one message"


def _nodes():
    for folder in ("language", "checks"):
        for path in sorted((PACKAGE / folder).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                yield path, node


def _callee(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1]


def _pattern(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(_pattern(part) or ".*" for part in node.values)
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return re.escape(node.value) if is_text else None


def _golden_text():
    return "".join(path.read_text(encoding="utf-8") for path in GOLDEN.glob("*.txt"))


def test_every_code_has_a_golden_file():
    firsts = [node.args[0] for _, node in _nodes() if _callee(node) in WITH_CODE and node.args]
    codes = {first.value for first in firsts if isinstance(first, ast.Constant)}
    assert "reversed-range" in codes
    assert codes <= set(re.findall(r"^(?:error|warning)\[(.+?)\]", _golden_text(), re.MULTILINE))


def test_every_message_has_a_golden_file():
    written = []
    for path, node in _nodes():
        if _callee(node) in MESSAGE_AT and len(node.args) > 1:
            written.append(node.args[MESSAGE_AT[_callee(node)]])
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "message":
            value = node.value
            written += [value.body, value.orelse] if isinstance(value, ast.IfExp) else [value]
        elif path.name == "syntax_errors.py" and isinstance(node, ast.Return):
            written += getattr(node.value, "elts", [])[:1]
    shown = "\n".join(re.findall(r"^(?:error|warning)\[.+?\]: (.*)", _golden_text(), re.MULTILINE))
    patterns = set(filter(None, map(_pattern, written)))
    assert len(patterns) > 80
    assert [p for p in sorted(patterns) if not re.search(f"^{p}$", shown, re.MULTILINE)] == []


def test_no_expected_text_is_left_without_its_source():
    assert {path.stem for path in GOLDEN.glob("*.txt")} == {path.stem for path in SOURCES}


def test_what_the_cases_share_is_clean(capsys, tmp_path):
    path = tmp_path / "m.meth"
    (tmp_path / "base.meth").write_bytes((GOLDEN / "parts" / "base.meth").read_bytes())
    path.write_text(HEADER + 'use "base.meth"\n', encoding="utf-8")
    assert run_cli(capsys, "check", "--strict", path) == (0, "No problems found.\n", "")
