"""A lab's method amends and drops bundled names, so what a release declared must stay.

released_names.json holds what `declared` gave for 0.1.0. Never edit it.
"""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from methodc.language.compiler import compile_text
from methodc.language.diagnostics import Diagnostics
from methodc.language.kinds.catalogue import KINDS
from methodc.language.loader import Loader, libraries
from methodc.language.source import Source
from tests.stdlib.clean_batch import LEVELS, TARGETS
from tests.support import HEADER, levels

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_bytes())
RULE_SETS = ("std.qualifiers", "std.epa8270e", "std.epa1668c", "std.robbat", "std.mixtures")


@cache
def declared(library):
    """What `use` brings in: names by kind, each limit's form, and each rule's scope and needs."""
    loader = Loader(KINDS, Diagnostics())
    loader.load(Source("lab.meth", f"use {library}\n", "lab.meth"), Path("lab.meth"))
    names, found = loader.names, {"names": {}, "limits": {}, "rules": {}}
    for block in (*names.named.values(), *names.compounds.values()):
        found["names"].setdefault(block.kind.name, []).append(block.name)
        if block.kind.name == "rule":
            text = {key: entry.span.text for key, entry in block.entries.items()}
            asked = re.findall(r"\b(?:passed|failed)\(\s*(\w+)", " ".join(text.values()))
            found["rules"][block.name] = [text["each"].split()[-1], *sorted(set(asked))]
    for name, entry in names.single["limits"].entries.items() if "limits" in names.single else ():
        value = entry.span.text.split("=")[-1]
        found["limits"][name] = " ".join(re.sub(r"\d+(\.\d+)?", "N", value).split())
    return found


def with_dependants(rule, rules):
    direct = [name for name, (_, *needs) in rules.items() if rule in needs]
    return {rule}.union(*(with_dependants(name, rules) for name in direct))


def test_every_library_and_method_is_still_there():
    assert RELEASED.keys() <= libraries().keys()


@pytest.mark.parametrize("library", RELEASED)
def test_every_name_keeps_its_kind_and_form(library):
    then, now = RELEASED[library], declared(library)
    for kind, names in then["names"].items():
        assert set(names.split()) <= set(now["names"][kind])
    assert then["limits"].items() <= now["limits"].items()
    assert all(now["rules"][name][0] == scope for name, (scope, *_) in then["rules"].items())


@pytest.mark.parametrize("library", RELEASED)
def test_no_rule_newly_needs_one_that_a_lab_may_have_dropped(library):
    then = RELEASED[library]["rules"]
    for name, (_, *needs) in declared(library)["rules"].items():
        assert {need for need in needs if need in then} <= set(then.get(name, ())[1:]), name


@pytest.mark.parametrize("library", RULE_SETS)
def test_rules_can_be_dropped_with_their_dependants(library):
    """The test above covers each rule that nothing needs."""
    rules = RELEASED[library]["rules"]
    needed = {need for _, *needs in rules.values() for need in needs}
    for dropped in (*(with_dependants(rule, rules) for rule in sorted(needed)), rules):
        drops = "".join(f"\ndrop rule {name}" for name in dropped)
        text = f"use {library}\n{HEADER}{TARGETS}{levels(*LEVELS)}{drops}\n"
        compile_text(text).plan_or_raise()
