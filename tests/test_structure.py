"""What import-linter cannot see: circles inside a layer, and names."""

import ast
import re
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import methodc

PACKAGE = Path(methodc.__file__).parent
TECHNIQUE_WORDS = re.compile(
    r"homolog|isomer|interference|mixture|response_?model|cross_?sec", re.I
)
MAY_NAME = (
    *("techniques", "registry", "api", "cli.derive"),  # they are the techniques, or their users
    *("plan", "results", "simulate.recipe", "doubts.catalogue"),  # their names are stored in files
)


@cache
def modules():
    paths = {p.relative_to(PACKAGE).with_suffix("").parts: p for p in PACKAGE.rglob("*.py")}
    return {
        ".".join(parts).removesuffix(".__init__"): ast.parse(path.read_text(encoding="utf-8"))
        for parts, path in paths.items()
        if parts != ("__init__",)
    }


def test_no_modules_import_each_other_even_for_their_types():
    graph = defaultdict(set)
    for name, tree in modules().items():
        for node in (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)):
            home = node.module.removeprefix("methodc.")
            for alias in node.names if node.module.startswith("methodc.") else ():
                graph[name].add(whole if (whole := f"{home}.{alias.name}") in modules() else home)
    assert len(list(TopologicalSorter(graph).static_order())) > 500


def test_the_core_names_no_technique():
    named = set()
    for name, tree in modules().items():
        for node in () if name.startswith(MAY_NAME) else ast.walk(tree):
            words = (getattr(node, field, None) for field in ("id", "attr", "name", "arg", "value"))
            words = (word for word in words if isinstance(word, str) and word.isidentifier())
            named |= {(name, word) for word in words if TECHNIQUE_WORDS.search(word)}
    assert named == set()


def test_a_class_or_type_name_means_one_thing():
    homes = defaultdict(list)
    for name, tree in modules().items():
        # The API's public classes are copies of inner ones, under the same names.
        for node in () if name.startswith("api") else tree.body:
            target = node.targets[0] if isinstance(node, ast.Assign) else None
            word = node.name if isinstance(node, ast.ClassDef) else getattr(target, "id", "")
            if word[:1].isupper() and not word.isupper():
                homes[word].append(name)
    assert {word: names for word, names in homes.items() if names[1:]} == {}
