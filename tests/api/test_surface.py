"""The API is a promise: surface.txt may gain names, optional arguments and fields, and no more."""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import methodc
from tests import support
from tests.language.helpers import assert_matches_file

MANUAL = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")


def call(function):
    """Without annotations, which each Python and numpy spells in its own way."""
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def surface():
    for name in methodc.__all__:
        thing = getattr(methodc, name)
        yield f"{name}{call(thing)}" if inspect.isfunction(thing) else name
        if dataclasses.is_dataclass(thing):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing))
        elif inspect.isclass(thing):
            for member, value in vars(thing).items():
                if not member.startswith("_"):
                    yield f"{name}.{member}{call(value) if inspect.isfunction(value) else ''}"


def test_names_and_signatures():
    assert_matches_file("\n".join(surface()) + "\n", Path(__file__).with_name("surface.txt"))


def test_the_manual_has_every_name():
    names = {line.partition("(")[0].rpartition(".")[2] for line in surface()}
    assert names - set(re.findall(r"\w+", MANUAL)) == set()


def test_importing_loads_nothing_slow():
    code = "import sys, methodc; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pydantic", "lark", "methodc.api"} & set(loaded)
    assert not hasattr(methodc, "no_such_name")


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (command,) = re.findall(r"```sh\nmethodc (.*?)\n```", MANUAL)
    assert support.methodc(*command.split()).code == 0
    examples, names = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL), {}
    for example in examples:
        if "to_frame" not in example:
            exec(example, names)
    assert names["statistics"].peak_count > 10
    pytest.importorskip("pandas")
    exec(next(example for example in examples if "to_frame" in example), names)
