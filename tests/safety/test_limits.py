"""Each limit through the real command line, under a cap on memory and on processor time."""

import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from methodc.language.parser import MOST_OPERATORS
from methodc.language.stored_plans import load_plan
from methodc.plan.file import plan_to_json
from tests.cli.small_batch import write_batch
from tests.safety.oversized import LADDER, METHODS, RUNS, many
from tests.support import EXTERNAL, batch_of, injection, methodc, plan_of

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from methodc.cli.main import main
main()
"""
CASES = {name: ("run", *case) for name, case in METHODS.items()}
CASES |= {name: ("inspect", *case) for name, case in RUNS.items()}
# A process for each takes a minute. Without METHODC_FUZZ, only what could hang gets one.
EVERY = "METHODC_FUZZ" in os.environ
RISKY = ("used pipe", "group ladder")
SLOW = {"xml elements", "library spectra", "misspelt", "syntax errors", "listed", "unknown kinds"}
SLOW |= {"targets", "compounds", "andi cells", "library size"}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs resource limits and pipes")


def capped(*arguments):
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"},
        timeout=120,
        check=False,
    )
    return done.returncode, done.stdout, done.stderr


@posix
@pytest.mark.parametrize("name", [name for name in CASES if EVERY or name not in SLOW])
def test_past_a_limit_the_refusal_is_clear(name, tmp_path):
    command, write, words = CASES[name]
    more = [write_batch(tmp_path)[1], "-o", tmp_path / "out"] if command == "run" else []
    code, out, err = (capped if EVERY or name in RISKY else methodc)(
        command, write(tmp_path), *more
    )
    said = (out + err).replace(str(tmp_path), "")
    assert code == 2, said[-500:]
    assert words in said, said[-500:]
    assert not re.search("Traceback|methodc failed|memory", said)
    assert len(said) < 200_000


@posix
def test_one_oversized_run_does_not_end_its_batch(tmp_path):
    method, sequence = write_batch(tmp_path)
    RUNS["gzip"][0](tmp_path).replace(tmp_path / "runs" / "u.cdf")
    code, out, err = capped("run", method, sequence, "-o", tmp_path / "out", "--jobs", 1)
    assert code == 1, err
    assert "unpacks to far more" in out + err


def test_groups_with_millions_of_paths_between_them_compile():
    plan = plan_of(EXTERNAL, many(LADDER, 24), "group g24 { members = a }", "group h24 {}")
    assert plan.method.groups[0].members == ("a",)


def test_the_longest_expression_survives_its_plan_and_a_batch():
    condition = "abs(" * 19 + "1" + " + 1" * MOST_OPERATORS + ")" * 19 + " == 81"
    plan = plan_of(EXTERNAL, f'rule r {{ each = batch; require = {condition}; flag = "J" }}')
    batch = batch_of(load_plan(plan_to_json(plan), Path("p.json")), [injection("u")])
    assert [finding.outcome for finding in batch.qc] == ["pass"]


def test_nested_collections_do_not_multiply_their_cost():
    targets = many("analyte t@ { ions = 100; at = $ min ± 1 s }", 100)
    total = "sum(results, " + "sum(sample.results, " * 3 + "1))))"
    plan = plan_of(targets, f'rule r {{ each = batch; require = {total} == 100^4; flag = "J" }}')
    assert [finding.outcome for finding in batch_of(plan, [injection("u")]).qc] == ["pass"]


def test_rules_that_quote_each_other_keep_short_messages():
    line = 'rule r$ { each = batch; require = passed(r@) or not (failed(r@) and true); flag = "J" }'
    plan = plan_of(
        EXTERNAL, 'rule r0 { each = batch; require = 1 > 2; flag = "J" }', many(line, 40)
    )
    assert 1000 < max(len(f.message) for f in batch_of(plan, [injection("u")]).qc) < 3000


def test_the_manual_states_each_limit_as_it_is():
    page = (Path(__file__).parents[2] / "docs" / "safety.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|.*\| ([\d,]+)( [MG]B)?[^|]*\| `([\w.]+)\.(\w+)` \|$", page, re.M)
    assert len(rows) == page.count("` |\n") > 30
    for number, unit, module, name in rows:
        stated = int(number.replace(",", "")) * {"": 1, " MB": 2**20, " GB": 2**30}[unit]
        assert getattr(import_module(f"methodc.{module}"), name) == stated, name
