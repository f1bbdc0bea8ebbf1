"""measure → calibrate → quantify → rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from methodc.batch.executors import measure_all
from methodc.batch.inputs import Inputs
from methodc.plan.file import Plan
from methodc.quantify.batch import quantify_batch
from methodc.results.batch import BatchResult, InputFile
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample
from methodc.rules.apply import apply_rules
from methodc.wording import listing


def run_batch(plan: Plan, inputs: Inputs, jobs: int = 1) -> BatchResult:
    paths = [injection.path for injection in inputs.injections if injection.path]
    runs = measure_all(plan.method, paths, jobs)
    samples, measured = [], {}
    for injection, run in zip(inputs.injections, runs, strict=True):
        sample = injection.sample
        at = sample.acquired_at or run.acquired_at
        samples.append(
            replace(sample, acquired_at=at, sha256=run.sha256, error=run.error, notes=run.notes)
        )
        measured[sample.name] = run.measurements
    batch = evaluate_batch(plan, samples, measured)
    files = [InputFile(s.file, "run", s.sha256) for s in samples if s.file and s.sha256]
    batch.inputs = [*inputs.tables, *files]
    batch.notes = [*inputs.notes, *_repeated_runs(samples), *batch.notes]
    return batch


def evaluate_batch(
    plan: Plan, samples: Sequence[Sample], measured: Mapping[str, Mapping[str, Measurement]]
) -> BatchResult:
    """The per-batch step, from measurements by sample and target."""
    curves, results = quantify_batch(plan.method, samples, measured)
    batch = BatchResult(
        plan_hash=plan.hash, plan=plan, samples=list(samples), curves=curves, results=results
    )
    apply_rules(batch)
    return batch


def _repeated_runs(samples: Sequence[Sample]) -> list[str]:
    users = defaultdict(list)
    for sample in samples:
        if sample.sha256 and not sample.error:
            users[sample.sha256].append(sample.name)
    return [f"{listing(names)} have the very same data." for names in users.values() if names[1:]]
