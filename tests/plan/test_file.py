"""Compiled plans: frozen, stored, validated and sealed."""

import json
from pathlib import Path

import jsonschema
import pydantic
import pytest

from methodc.errors import InputError
from methodc.language.compiler import compile_file
from methodc.plan.file import content_hash, plan_from_json, plan_to_json
from tests.language.helpers import run_cli

SOURCE = Path(__file__).parents[1] / "language" / "full.meth"
NAME = Path("plan.json")


@pytest.fixture(scope="module")
def plan():
    return compile_file(SOURCE).plan_or_raise()


def test_a_plan_is_frozen(plan):
    for part, field in [
        (plan, "hash"),
        (plan.method, "name"),
        (plan.method.targets[0].at, "end_s"),
    ]:
        with pytest.raises(pydantic.ValidationError, match="frozen"):
            setattr(part, field, "1")


def test_a_plan_survives_its_file_and_reindenting(plan):
    again = plan_from_json(json.dumps(json.loads(plan_to_json(plan)), sort_keys=True), NAME)
    assert again.model_dump() == plan.model_dump()
    assert content_hash(again.method) == plan.hash


def test_a_written_plan_fits_the_printed_schema(plan, capsys, tmp_path):
    code, out, _ = run_cli(capsys, "compile", SOURCE, "-o", tmp_path / NAME)
    assert (code, out.split()[-1]) == (0, plan.hash)
    document = json.loads((tmp_path / NAME).read_text(encoding="utf-8"))
    validator = jsonschema.Draft202012Validator(json.loads(run_cli(capsys, "schema")[1]))
    validator.validate(document)
    document["method"]["targets"][0]["ions"] = []
    assert not validator.is_valid(document)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0.98", "0.5", "edited after compiling"),
        ('"line": 2', '"line": 3', "edited after compiling"),
        ('"seal"', '"seel"', "edited after compiling"),
        ('"format_version": 2', '"format_version": 3', "newer methodc"),
        ("methodc-plan", "other", "neither"),
        ("0.98", "NaN", "damaged"),
        ("}", "", "damaged"),
    ],
)
def test_a_changed_plan_is_refused(plan, old, new, cause):
    with pytest.raises(InputError, match=cause):
        plan_from_json(plan_to_json(plan).replace(old, new, 1), NAME)
