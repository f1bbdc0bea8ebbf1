"""Reuse never changes a byte, and never serves a measurement of something else."""

import ast
import json
import math
import shutil
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pytest
from pydantic import BaseModel

from methodc import registry
from methodc.batch import executors
from methodc.batch.keys import (
    UNREAD_OF_METHOD,
    UNREAD_OF_TARGET,
    measuring_code,
    method_key,
    task_key,
)
from methodc.batch.methods import load_method
from methodc.batch.records import run_from_json, run_to_json
from methodc.measure.run import MeasuredRun, RunTask, measure_file
from methodc.plan.method import Method
from methodc.plan.targets import Identity, Target
from methodc.report.folder import FILES
from methodc.report.replacing import CACHE
from methodc.resources import bundled_methods
from methodc.results.edits import SetBounds
from methodc.results.measurement import Measurement
from methodc.results.usual import Spread, UsualPeak
from tests.cli.small_batch import METHOD, write_batch, write_run
from tests.methods.demos import demo_folder
from tests.support import methodc

DEMOS = ["aroclor_cleanup", "estimated_rf", "pah_mfpph", "pcb_1668", "pcb_isomers"]


def contents(folder):
    return [(folder / name).read_bytes() for name in FILES]


@pytest.fixture
def again(tmp_path, monkeypatch):
    """Runs into a used folder, checks the bytes against a fresh run, and names what it measured."""
    call, measured, timed = ("run", *write_batch(tmp_path)), [], executors.LocalExecutor._timed
    methodc(*call, "-o", tmp_path / "out")

    def noted(self, task):
        measured.append(task.path.stem)
        return timed(self, task)

    def run():
        methodc(*call, "-o", tmp_path / "fresh", "--no-cache")
        assert not (tmp_path / "fresh" / CACHE).exists()
        measured.clear()
        out = methodc(*call, "-o", tmp_path / "out").out
        assert contents(tmp_path / "out") == contents(tmp_path / "fresh")
        assert (f"of {4 - len(set(measured))} unchanged run" in out) == (len(set(measured)) < 4)
        return list(dict.fromkeys(measured))  # a standard is looked at twice

    monkeypatch.setattr(executors.LocalExecutor, "_timed", noted)
    return run


@pytest.mark.parametrize(
    ("old", "new", "runs"),
    [
        ("90 .. 110", "99 .. 101", 0),
        ("all = 5 ug", "all = 6 ug", 0),
        ("average_rf", "linear", 0),
        ("amount = 1 ug", "amount = 2 ug", 0),
        ("101(50)", "101(10)", 4),
        ("100 s ± 5 s", "110 s ± 2 s", 4),
    ],
)
def test_a_changed_method(again, tmp_path, old, new, runs):
    (tmp_path / "small.meth").write_text(METHOD.replace(old, new), encoding="utf-8")
    assert len(again()) == runs
    assert len(list((tmp_path / "out" / CACHE).glob("*-*"))) == 4 + 3  # and the first looks


def test_an_edit_or_new_data_measures_that_run_alone(again, tmp_path):
    edits = "sample,analyte,action,start (s),end (s),who,why\nc5,a,bounds,98,103,analyst,tail\n"
    (tmp_path / "edits.csv").write_text(edits)
    assert again() == ["c5"]
    write_run(tmp_path / "runs" / "u.cdf", 4)
    assert again() == ["u"]
    assert again() == []


def test_damaged_entries_are_measured_again(again, tmp_path):
    entries = sorted((tmp_path / "out" / CACHE).glob("*-*"), key=lambda path: path.name[17:])
    a, b, c, d = {path.name[17:]: path for path in entries}.values()  # one of each run
    assert json.loads(a.read_bytes())["run"]["measurements"]["a"]["status"] == "detected"
    a.write_bytes(a.read_bytes().replace(b'"area":', b'"area":1'))
    b.write_bytes(b.read_bytes()[:500])
    shutil.copy(d, c)
    assert len(again()) == 3


def test_an_unreadable_run_is_not_kept(again, tmp_path):
    (tmp_path / "runs" / "u.cdf").write_bytes(b"CDF\1")
    assert [list(again()) for _ in range(2)] == [["u"], ["u"]]


def test_other_measuring_code_reuses_nothing(again, monkeypatch):
    monkeypatch.setattr("methodc.batch.keys.program_stamp", lambda: "9.9")
    assert len(again()) == 4


def test_the_key_covers_all_the_code_that_measuring_can_import():
    waiting, reached = (
        ["methodc.measure.run", *(m.__name__ for m in registry.modules("measure"))],
        set(),
    )
    while waiting:
        path = Path(find_spec(waiting.pop()).origin)
        if path not in reached:
            reached.add(path)
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            for node in (node for node in nodes if isinstance(node, ast.ImportFrom)):
                if node.module == "methodc":
                    waiting += [f"methodc.{alias.name}" for alias in node.names]
                elif node.module.startswith("methodc."):
                    waiting.append(node.module)
    assert len(reached) > 100
    assert reached - set(measuring_code()) == set()


def test_numbers_come_back_as_they_were():
    peak = Measurement("detected", area=0, rt_s=0.1 + 0.2, signal_to_noise=math.inf)
    run = MeasuredRun({"a": replace(peak, window_s=(-0.0, 5e-324))})
    assert repr(run_from_json(run_to_json(run))) == repr(run)


def test_every_part_of_a_task_is_in_its_key(tmp_path):
    task = RunTask(tmp_path / "a.cdf")
    others = {"path": tmp_path / "b.cdf", "is_tune": True, "set_bounds": {"a": SetBounds(1, 2)}}
    others |= {"fallbacks": {"a": (1, None)}, "dropped": ("a",), "is_for_learning": True}
    others["usual"] = {"a": UsualPeak(Spread(2, 1, 3), (3, 6), None)}
    assert others.keys() == vars(task).keys()
    tasks = [task, *(replace(task, **{name: value}) for name, value in others.items())]
    assert len({task_key("", each) for each in tasks}) == len(tasks)


def variants(value, path=()):
    """Each field's path, with a copy of the whole in which that field alone differs."""
    if isinstance(value, BaseModel):
        for name in type(value).model_fields:
            for where, new in variants(getattr(value, name), (*path, name)):
                yield where, value.model_copy(update={name: new})
    elif isinstance(value, tuple) and value:
        for where, new in variants(value[0], path):
            yield where, (new, *value[1:])
        yield path, value[1:]
    elif isinstance(value, dict) and value:
        key = next(iter(value))
        for where, new in variants(value[key], path):
            yield where, value | {key: new}
    elif isinstance(value, bool):
        yield path, not value
    elif isinstance(value, float | int):
        yield path, value + 1
    elif isinstance(value, str):
        yield path, value + "x"
    elif value is None:
        yield path, 1.0
    else:
        yield path, {"x": 1.0} if value == {} else ("x",)


def is_unread(path, target):
    if path[0] != "targets" or len(path) == 1:
        return path[0] in UNREAD_OF_METHOD
    return (
        path[1] in UNREAD_OF_TARGET
        or (path[1] in ("amount", "estimate") and len(path) > 2)
        or (path[1] == "identity" and path[2] != "formula")
        or (path[1] == "label" and target.kind != "homolog")
        or (path[1] == "response" and not target.estimate)
    )


@pytest.mark.filterwarnings("ignore:Pydantic serializer")
@pytest.mark.parametrize("name", DEMOS)
def test_each_field_changes_the_key_unless_it_is_listed_as_unread(name):
    whole = load_method(bundled_methods()[name]).plan_or_raise().method
    for target in {target.kind: target for target in whole.targets}.values():
        method = whole.model_copy(
            update={"targets": (target,), "interferences": whole.interferences[:1]}
        )
        key = method_key(method)
        for path, changed in variants(method):
            assert (method_key(changed) == key) == is_unread(path, target), path


@pytest.mark.parametrize("name", DEMOS)
def test_measuring_reads_no_field_that_is_listed_as_unread(name, tmp_path_factory, monkeypatch):
    method = load_method(bundled_methods()[name]).plan_or_raise().method
    data = demo_folder(name, tmp_path_factory) / "data"
    task = RunTask(max(path for path in data.rglob("*") if path.suffix in (".cdf", ".mzML")), True)
    run = measure_file(method, task)
    assert not run.error
    assert run_from_json(run_to_json(run)) == run

    def forbidden(names):
        def read(self, name):
            if name in names:
                pytest.fail(f"measuring reads {name}, which is not in the cache's key")
            return object.__getattribute__(self, name)

        return read

    # These are read, but only for whether they are there.
    hollow = {"amount": object(), "estimate": object(), "label": "another"}
    targets = tuple(
        t.model_copy(update={k: v for k, v in hollow.items() if getattr(t, k)})
        if t.kind != "homolog"
        else t
        for t in method.targets
    )
    method = Method.model_construct(**dict(method) | {"targets": targets})
    vars(method).pop("target", None)
    assert method.target  # which lists isomers and totals too, and is then kept
    with monkeypatch.context() as patch:
        patch.setattr(Method, "__getattribute__", forbidden(UNREAD_OF_METHOD))
        patch.setattr(Target, "__getattribute__", forbidden(UNREAD_OF_TARGET))
        patch.setattr(
            Identity, "__getattribute__", forbidden({*Identity.model_fields} - {"formula"})
        )
        blind = measure_file(method, task)
    assert blind == run
