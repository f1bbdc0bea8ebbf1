"""What holds of any method: seeded rewritings and mutations of one that uses every kind."""

import random
import re
from pathlib import Path

import pytest

from methodc.language import syntax
from methodc.language.compiler import compile_text
from methodc.language.diagnostics import Diagnostics
from methodc.language.kinds.catalogue import KINDS
from methodc.language.parser import parse
from methodc.language.source import Source
from methodc.plan.file import plan_from_json, plan_to_json
from tests.language.helpers import plan_of

FULL = (Path(__file__).parent / "full.meth").read_text(encoding="utf-8")
CHANGES = """
amend analyte pyrene { at = 12.5 min ± 5 s; drop limits; confirmation { min_ions = 1 } }
amend group heavy { analyte extra { ions = 252; at = 20 .. 21 min } }
amend analyte extra { against = none }
drop analyte methylpyrene
"""
PIECES = re.compile(r'"[^"\n]*"|\w+(?:\.\d+)?|\s+|\.\.|->|[<>=]=|.')
ODD = [*'{}(),;="#%^-/±.\n\\\0²µ٣', "0", "-1", "1e999", "1e-9", "1e30", "0.5", "..", "->", '""']
ODD += ["none", "all", "tic", "not", "in", "true", "use", "amend", "drop", "ppm", "mol", "if"]
ODD += [*KINDS, *(key.name for kind in KINDS.values() for key in kind.keys)]


def mutated(text, rng):
    pieces = PIECES.findall(text)
    solid = [i for i, piece in enumerate(pieces) if not piece.isspace()]
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        at = rng.choice(solid)
        others = [pieces[i] for i in rng.sample(solid, 30)]
        alike = next((p for p in others if p[:1].isalpha() == pieces[at][:1].isalpha()), "")
        odd = rng.choice(ODD)
        pieces[at] = rng.choice(["", odd, f"{pieces[at]} {odd} ", alike, alike, pieces[at][:-1]])
    return "".join(pieces)


def survives(text):
    """Gives a plan that can be stored, or an error that can be shown; never an exception."""
    compilation = compile_text(text)
    assert all(
        found.help and found.render() and found.as_json() for found in compilation.diagnostics
    )
    has_errors = any(found.severity == "error" for found in compilation.diagnostics)
    assert has_errors == (compilation.plan is None)
    if plan := compilation.plan:
        assert plan_from_json(plan_to_json(plan), Path("plan.json")).hash == plan.hash


def shuffled(nodes, rng):
    def written(node):
        block = node.block if isinstance(node, syntax.Amend) else node
        if not isinstance(block, syntax.Block):
            return node.span.text
        return f"{node.span.text.split('{')[0]}{{\n{shuffled(block.body, rng)} }}"

    ends = ["\n", " ; ", "\n\n\t", "  # a remark {\n"]
    return "".join(written(node) + rng.choice(ends) for node in rng.sample(nodes, len(nodes)))


def test_the_sample_is_clean_and_uses_every_kind():
    assert compile_text(FULL).diagnostics == []
    unused = [name for name in KINDS if not re.search(rf"\b{name}\b[\w\" ]*{{", FULL)]
    assert unused == ["example", "injection"]  # they are no part of the hash


@pytest.mark.parametrize("seed", range(8))
def test_order_layout_and_comments_do_not_change_the_hash(seed):
    body = parse(Source("full.meth", FULL + CHANGES), Diagnostics()).body
    assert plan_of(shuffled(body, random.Random(seed))).hash == plan_of(FULL + CHANGES).hash


def test_every_number_and_text_changes_the_hash():
    hashes = [plan_of(FULL).hash]
    for match in re.finditer(r'(?<![\w.^"-])\d+(\.\d+)?(?![\w/])|"[^"]*"', FULL):
        old = match[0]
        if old in ('"spike"', '"check"'):
            new = '"blank"'
        elif old == '"standard-area"':
            new = '"standard-recovery"'
        elif old.startswith('"'):
            new = old[:-1] + '1"'
        else:
            new = str(float(old) + 0.01 if match[1] else int(old) + 1)
        hashes.append(plan_of(FULL[: match.start()] + new + FULL[match.end() :]).hash)
    assert len(set(hashes)) == len(hashes) > 50


@pytest.mark.parametrize("seed", range(4))
def test_a_mutated_method_never_raises(seed):
    rng = random.Random(seed)
    for _ in range(15):
        survives(mutated(FULL + CHANGES, rng))
