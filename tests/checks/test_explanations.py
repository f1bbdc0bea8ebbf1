"""Every code is explained, by examples that do what they claim."""

import ast
import re
from pathlib import Path

import pytest

import methodc
from methodc.authoring.against import check_against
from methodc.checks.catalogue import all_checks
from methodc.checks.explanation import checks_page, codes, explanation
from methodc.doubts.record import kinds
from methodc.language.compiler import compile_file
from tests.authoring.sim_run import sim_run
from tests.language.helpers import assert_matches_file, run_cli

PACKAGE = Path(methodc.__file__).parent


def _codes_in_source():
    found = {check.code for check in all_checks()}
    for path in (
        *PACKAGE.glob("language/**/*.py"),
        *PACKAGE.glob("checks/*.py"),
        *PACKAGE.glob("techniques/**/*.py"),
    ):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
                callee = ast.unparse(node.func).split(".")[-1]
                if callee in ("Mistake", "Diagnostic", "error", "warn"):
                    found.add(node.args[0].value)
    for path in PACKAGE.glob("authoring/against*.py"):
        found.update(re.findall(r'"(run-[a-z-]+)"', path.read_text(encoding="utf-8")))
    return found


def test_every_code_is_explained_and_nothing_else():
    assert set(codes()) == _codes_in_source()


@pytest.mark.parametrize("code", codes())
def test_avoid_gives_the_code_and_prefer_is_clean(code, tmp_path):
    about, path = explanation(code), tmp_path / "method.meth"
    for name, text in about.files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")

    def messages(text):
        path.write_text(text, encoding="utf-8")
        if about.run:
            return check_against(str(path), [("run", sim_run())])
        return compile_file(path, allow_library=True).diagnostics

    assert [found.render() for found in messages(about.prefer)] == []
    assert {found.code for found in messages(about.avoid)} == {code}


def test_the_page_is_in_step():
    assert_matches_file(checks_page(), Path(__file__).parents[2] / "docs" / "checks.md")


@pytest.mark.parametrize("word", ["reversed-range", "error[reversed-range]:", "Reversed_Range"])
def test_explain_prints_the_reason_and_both_examples(capsys, word):
    code, out, _ = run_cli(capsys, "explain", word)
    assert code == 0
    assert out.startswith("reversed-range: A range ends before it starts\n\nNothing lies in")
    assert re.search(r"Avoid:.*26\.7 \.\. 26\.3.*Prefer:.*26\.3 \.\. 26\.7", out, re.DOTALL)


def test_explain_lists_the_codes(capsys):
    listed = [line.split()[0] for line in run_cli(capsys, "explain")[1].splitlines()]
    assert listed == [*codes(), *kinds()]


@pytest.mark.parametrize(
    ("word", "hint"), [("reversd-range", "did you mean `reversed-range`?"), ("qqq", "lists them")]
)
def test_an_unknown_code(capsys, word, hint):
    code, out, err = run_cli(capsys, "explain", word)
    assert (code, out, hint in err) == (2, "", True)
