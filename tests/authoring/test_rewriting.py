"""A setting changes where it is written, and nothing else does."""

import random

import pytest

from methodc.authoring.rewriting import with_settings
from methodc.errors import MethodcError
from methodc.language.compiler import compile_text
from methodc.resources import bundled_methods

AT = {"at": "2 min ± 3 s"}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "analyte a { at = 1 min ± 1 s }  # at = x\n",
            "analyte a { at = 2 min ± 3 s }  # at = x\n",
        ),
        ("analyte a { ions = 1 }\n", "analyte a { ions = 1; at = 2 min ± 3 s }\n"),
        ("analyte a {}\n", "analyte a { at = 2 min ± 3 s }\n"),
        (
            "group g {\n  at = 1 s\n  analyte a {\n    ions = 1  # }\n  }\n}\n",
            "group g {\n  at = 1 s\n  analyte a {\n    ions = 1  # }\n"
            "    at = 2 min ± 3 s\n  }\n}\n",
        ),
        (
            "analyte a { at = 1 s }\namend analyte a { at = 2 s }\n",
            "analyte a { at = 1 s }\namend analyte a { at = 2 min ± 3 s }\n",
        ),
        ("use x  # analyte a {", "use x  # analyte a {\n\namend analyte a { at = 2 min ± 3 s }\n"),
    ],
)
def test_a_key_is_set(before, after):
    assert with_settings(before, "analyte", "a", AT) == after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("{ weight = 1/x; model = linear }", "{ model = linear }"),
        ("{ model = linear; weight = 1/x }  # why", "{ model = linear }  # why"),
        ("{\n  weight = 1/x\n  model = linear\n}", "{\n  model = linear\n}"),
        ("{\n  weight = 1/x  # why\n  model = linear\n}", "{\n  # why\n  model = linear\n}"),
    ],
)
def test_a_key_is_taken_out(before, after):
    text = "analyte a {{ calibration {{ weight = none }} }}\ncalibration {}\n"
    assert with_settings(text.format(before), "calibration", "", {"weight": None}) == text.format(
        after
    )


def test_a_text_with_a_syntax_error_is_not_touched():
    with pytest.raises(MethodcError, match="syntax error"):
        with_settings("analyte a { at = ", "analyte", "a", AT)


@pytest.mark.parametrize("is_own", [True, False])
def test_only_the_named_target_changes_and_every_comment_stays(is_own):
    text = bundled_methods()["pah16"].read_text("utf-8")
    text = text if is_own else 'use methods.pah16  # ours\nmethod m { version = "1" }'
    chance, before = random.Random(1), compile_text(text).plan.method
    for target in chance.sample(
        [t for t in before.targets if t.name in before.levels[0].amounts], 3
    ):
        settings = {"model": "quadratic", "weight": "1/x^2"}
        changed = with_settings(text, target.kind, target.name, settings, "calibration")
        after = compile_text(changed).plan_or_raise().method
        assert [t.name for t in after.targets if t != before.target[t.name]] == [target.name]
        assert after.target[target.name].calibration.model == "quadratic"
        assert [line for line in text.splitlines() if "#" in line and line not in changed] == []
