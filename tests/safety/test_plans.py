"""Plans that were edited, resealed or written by an older release."""

import json
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import pytest

from methodc.batch.methods import load_method
from methodc.errors import InputError
from methodc.language.compiler import compile_text
from methodc.language.stored_plans import load_plan
from methodc.plan.file import plan_to_json
from methodc.resources import bundled_methods
from tests.safety.fuzzing import resealed
from tests.safety.test_fuzz import SUMS
from tests.support import methodc

PATH = Path("plan.json")
SELF = {"op": "self"}


@cache
def stored():
    return plan_to_json(compile_text(SUMS).plan_or_raise())


def with_value(place, value):
    document = json.loads(stored())
    *way, last = (int(step) if step.isdigit() else step for step in place.split("."))
    reduce(getitem, way, document["method"])[last] = value
    return document


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"value": 5.0', '"value": 6.0'),
        ('"hash": "', '"hash": "0'),
        ('"file": "method.meth"', '"file": "other.meth"'),
        ('"hash":', '"note": 1, "hash":'),
        ('"value": 5.0', '"value": 6.0, "value": 5.0'),
    ],
)
def test_an_edited_plan_is_refused(old, new, tmp_path):
    (tmp_path / PATH).write_text(stored().replace(old, new, 1), encoding="utf-8")
    code, out, err = methodc("check", tmp_path / PATH)
    assert code == 2
    assert "edited after compiling" in out + err


def test_a_resealed_plan_cannot_keep_the_hash_of_another_method():
    with pytest.raises(InputError, match="hash: this plan was edited"):
        load_plan(resealed(with_value("label", "Other"), rehash=False), PATH)


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        ("rules.0.each", "planet", "each `planet`"),
        ("rules.0.require", {"op": "fact", "name": "luck", "args": [SELF]}, "fact luck"),
        ("rules.0.require", {"op": "fact", "name": "area", "args": [SELF]}, "give a truth"),
        ("rules.0.require", {"op": "and"}, "`and`"),
        ("rules.0.require", {"op": "call", "name": "known"}, "call known"),
        ("rules.0.require", {"op": "limit", "name": "sky"}, "limit sky"),
        ("rules.0.require", {"op": "passed", "name": "check_reads_true", "args": [SELF]}, "itself"),
        ("targets.0.standards", ["s"], "itself"),
        ("targets.0.amount.unit", "cubit", "not a unit"),
        ("targets.0.at.start_s", 1e9, "ends before"),
        ("targets.0.identity.formula", "Sn999", "too many isotopic"),
        ("levels.0.amounts.a.unit", "min", "in a level"),
        ("label", "\ud800", "damaged"),
    ],
)
def test_nonsense_under_a_new_seal_is_refused(place, value, cause):
    with pytest.raises(InputError, match=cause):
        load_plan(resealed(with_value(place, value)), PATH)


def test_a_plan_without_newer_fields_loads_and_can_be_written_again():
    document = json.loads(stored())
    del document["method"]["isomers"], document["method"]["targets"][0]["voltage"]
    plan = load_plan(resealed(document), PATH)
    assert load_plan(plan_to_json(plan), PATH).hash == plan.hash


@pytest.mark.parametrize("name", bundled_methods())
def test_the_plans_of_bundled_methods_are_valid(name):
    plan = load_method(name).plan_or_raise()
    assert load_plan(plan_to_json(plan), PATH).hash == plan.hash
