"""The manual says what the compiler does."""

import re
from pathlib import Path

from methodc.language.compiler import compile_text
from methodc.language.reference import reference
from tests.language.helpers import assert_matches_file

DOCS = Path(__file__).parents[2] / "docs"


def test_the_reference_is_in_step_with_the_schema():
    assert_matches_file(reference(), DOCS / "reference.md")


def test_the_examples_of_the_guide_compile_clean(tmp_path):
    guide = (DOCS / "language.md").read_text(encoding="utf-8")
    first, *additions, variant = re.findall(r"```meth\n(.*?)```", guide, re.DOTALL)
    whole = first + "".join(additions)
    (tmp_path / "pah.meth").write_text(whole, encoding="utf-8")
    for text in (first, whole, variant):
        assert compile_text(text, tmp_path / "variant.meth").diagnostics == []
