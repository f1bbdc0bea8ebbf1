"""Every code of a doubt is explained, and is the code of nothing else."""

import re
from pathlib import Path

from methodc.checks.explanation import codes
from methodc.doubts.manual import codes_page
from methodc.doubts.record import kinds
from tests.language.helpers import assert_matches_file
from tests.support import methodc

ROOT = Path(__file__).parents[2]


def test_the_manual_lists_every_code():
    assert_matches_file(codes_page(), ROOT / "docs" / "doubt-codes.md")


def test_explain_gives_the_advice():
    assert "inject the extract again" in " ".join(methodc("explain", "standard-area").out.split())


def test_no_check_has_a_doubts_code():
    assert kinds().keys().isdisjoint(codes())


def test_every_code_is_named_in_a_test():
    text = " ".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("*.py"))
    assert [code for code in kinds() if f'"{code}"' not in text] == []


def test_no_engine_code_reads_a_sentence():
    reading = re.compile(
        r"""["'] (not )?in \S+\.(message|notes?|problem)\b|\.(message|note)\.\w+with"""
    )
    sources = (ROOT / "engine").rglob("*.py")
    assert [path.name for path in sources if reading.search(path.read_text("utf-8"))] == []
