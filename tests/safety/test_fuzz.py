"""Seeded fuzzing. METHODC_FUZZ sets the number of inputs; `pytest -s` shows how far they got."""

import json
import re
from pathlib import Path

from methodc.errors import InputError
from methodc.language.compiler import compile_text
from methodc.language.formatter import format_text
from methodc.language.stored_plans import load_plan
from methodc.measure.targets import measure_run
from methodc.plan.file import plan_to_json
from methodc.readers.describe import as_text, describe
from methodc.readers.registry import read_run
from methodc.textfiles import decode
from tests.cli import small_batch
from tests.readers.test_contract import SAMPLES, files_of
from tests.safety.fuzzing import Tally, count, generator, mutated, mutated_plan
from tests.support import batch_of, injection, plan_of

PATH = Path("fuzz.meth")
FULL = (Path(__file__).parents[1] / "language" / "full.meth").read_text(encoding="utf-8")
SUMS = (
    small_batch.METHOD
    + """
analyte b { formula = "C10H8"; ions = 128; at = 90 s ± 5 s; against = s; property tef = 0.1 }
group g { members = a, b }
input fat { unit = %; default = 5 %; allowed = 0 .. 100 % }
limits { band = 70 .. 130 %; least = 1 }
total t { over = b; value = concentration * analyte.tef; non_detects = zero }
rule fit { each = calibration; require = sqrt(r2) ^ 2 >= 0.9 and points > limits.least
  flag = "J" }
rule nest { each = batch; require = mean(results, count(sample.results, detected)) > 0; flag = "N" }
rule most { each = sample; when = fat > 1 %
  require = share(results, passed(check_reads_true) or analyte in g) in limits.band; flag = "Q" }
"""
)
REAL = (
    *("andi-chrom/hp.CDF", "andi-chrom/varian.CDF", "andi-chrom/perkinelmer-solvents.CDF"),
    *("andi-chrom/pcb-ecd.CDF", "dioxins/hxcdd-hxcdf.CDF", "etizolam/220223009.D/data.ms"),
)


def run_small_batch(plan):
    names = list(plan.method.target)
    rows = [
        injection(f"c{i}", "calibration", dict.fromkeys(names, 1e3 * (i + 1)), level=level.name)
        for i, level in enumerate(plan.method.levels)
    ]
    rows += [injection("q", "check", row[1], level=row[0].level) for row in rows[:1]]
    batch_of(plan, [*rows, injection("u", areas=dict.fromkeys(names, 1500.0)), injection("n")])


def changed_line(old, new):
    known = set(old.splitlines())
    return [line[:200] for line in new.splitlines() if line not in known][:3]


def test_methods(tmp_path):
    rng, tally = generator("methods"), Tally()
    run = read_run(small_batch.write_run(tmp_path / "run.cdf", 1))
    seeds = [text.encode() for text in (small_batch.METHOD, SUMS, FULL)]
    for seed in seeds:
        run_small_batch(compile_text(seed.decode(), PATH).plan_or_raise())
    for seed in rng.choices(seeds, (5, 4, 1), k=count(0.05)):
        data = mutated(seed, rng, is_text=True)
        with tally.trying(lambda old=seed, new=data: changed_line(old, new)):
            text = decode(data, PATH)
            plan = compile_text(text, PATH).plan_or_raise()
            tally.reached["compiled"] += 1
            try:
                load_plan(plan_to_json(plan), PATH)
            except InputError as error:
                raise AssertionError(f"the compiler's own plan is refused: {error}") from None
            measure_run(plan.method, run)
            run_small_batch(plan)
    tally.check("methods")


def test_parser_and_formatter():
    rng, tally = generator("formatter"), Tally()
    seeds = [block.encode() for block in re.split(r"\n(?=[a-z])", FULL + SUMS)]
    for seed in rng.choices(seeds, k=count(0.15)):
        data = mutated(seed, rng, is_text=True)
        with tally.trying(lambda new=data: new[:300]):
            once = format_text(decode(data, PATH))
            tally.reached["formatted"] += 1
            assert format_text(once) == once
    tally.check("formatter")


def differences(old, new, path=""):
    if isinstance(old, dict) and isinstance(new, dict):
        return [d for k in old for d in differences(old[k], new.get(k), f"{path}.{k}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [d for pair in zip(old, new, strict=True) for d in differences(*pair, path)]
    return [] if old == new else [f"{path} = {new!r:.80}"]


def test_resealed_plans(tmp_path):
    rng, tally = generator("plans"), Tally()
    run = read_run(small_batch.write_run(tmp_path / "run.cdf", 1))
    seeds = [plan_to_json(compile_text(text, PATH).plan_or_raise()) for text in (SUMS, FULL)]
    for seed in rng.choices(seeds, (3, 1), k=count(0.03)):
        text = mutated_plan(seed, rng)
        with tally.trying(lambda a=seed, b=text: differences(*map(json.loads, (a, b)))[:2]):
            plan = load_plan(text, PATH)
            tally.reached["loaded"] += 1
            measure_run(plan.method, run)
            run_small_batch(plan)
    tally.check("plans")


def fuzz_runs(name, runs, inputs):
    rng, tally = generator(name), Tally()
    method = plan_of(
        "analyte a { ions = 128(100), 136(10); at = 70 s ± 5 s }",
        "analyte b { ions = tic; at = 63 s ± 2 s }",
    ).method
    contents = {run: [(file, file.read_bytes()) for file in files_of(run)] for run in runs}
    for number, run in enumerate(rng.choices(runs, k=inputs)):
        file, content = rng.choice(contents[run])
        file.write_bytes(mutated(content, rng, is_text=b"\0" not in content))
        with tally.trying(lambda f=file, n=number: f"{f.parent.name}/{f.name}, input {n}"):
            opened = read_run(run)
            tally.reached["measured"] += 1
            as_text(describe(opened))
            measure_run(method, opened)
        file.write_bytes(content)
    tally.check(name)


def test_written_runs(tmp_path):
    for name in SAMPLES:
        (tmp_path / name).mkdir()
    runs = [write(tmp_path / name) for name, write in SAMPLES.items()]
    fuzz_runs("written runs", runs, count(0.75))


def test_real_runs(real_data, tmp_path):
    for name in REAL:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes((real_data / name).read_bytes())
    fuzz_runs("real runs", [tmp_path / n.removesuffix("/data.ms") for n in REAL], count(0.02))
