"""measure → edit → calibrate → quantify → totals → rules."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace

from methodc.batch.cache import Cache
from methodc.batch.doubts import doubts_about
from methodc.batch.edits import edited, exclusions, record_edits
from methodc.batch.executors import Executor, LocalExecutor
from methodc.batch.inputs import Inputs
from methodc.batch.measuring import Progress, measure_batch
from methodc.measure.run import MeasuredRun
from methodc.plan.file import Plan
from methodc.quantify.batch import Calibration, Measured, quantify_batch
from methodc.quantify.mixtures import add_mixture_figures
from methodc.results.batch import BatchResult, InputFile
from methodc.results.samples import Sample
from methodc.rules.apply import apply_rules
from methodc.rules.estimates import estimate_batch
from methodc.rules.facts.fragments import qualify_uncorrected
from methodc.rules.totals import add_totals, inherit_qualifiers
from methodc.wording import counted


def run_batch(
    plan: Plan,
    inputs: Inputs,
    jobs: int | None = 1,
    progress: Progress | None = None,
    *,
    executor: Executor | None = None,
    cache: Cache | None = None,
    later_runs: int = 0,
) -> BatchResult:
    """`jobs` None uses workers when they pay. An `executor` is used instead, and left open."""
    with closing(LocalExecutor(plan.method, jobs)) as own:
        runs = measure_batch(plan.method, inputs, executor or own, progress, cache, later_runs)
    samples = [_completed(i.sample, runs[i.sample.name]) for i in inputs.injections]
    measured: Measured = {name: run.measurements for name, run in runs.items()}
    if inputs.edits:
        before = _quantified(plan, samples, measured, inputs.calibration, {})
        measured = edited(inputs.edits, measured, {n: run.rebounded for n, run in runs.items()})
    batch = evaluate_batch(plan, samples, measured, inputs.calibration, exclusions(inputs.edits))
    if inputs.edits:
        record_edits(inputs.edits, before, batch)
        batch.remarks.append(f"{counted(len(inputs.edits), 'recorded edit')} applied.")
    files = [InputFile(s.file, "run", s.sha256) for s in samples if s.file and s.sha256]
    batch.inputs = [*inputs.files.values(), *files]
    batch.notes = [*inputs.notes, *doubts_about(batch)]
    batch.remarks = [*inputs.remarks, *batch.remarks]
    return batch


def evaluate_batch(
    plan: Plan,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration | None = None,
    excluded: Mapping[tuple[str, str], str] | None = None,
) -> BatchResult:
    """The per-batch step, from measurements by sample and target."""
    batch = _quantified(plan, samples, measured, saved or Calibration(), excluded or {})
    qualify_uncorrected(batch)
    apply_rules(batch)
    inherit_qualifiers(batch)
    return batch


def _quantified(
    plan: Plan,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration,
    excluded: Mapping[tuple[str, str], str],
) -> BatchResult:
    estimates = estimate_batch(plan.method, samples, measured)
    found = quantify_batch(plan.method, samples, measured, saved, excluded, estimates)
    batch = BatchResult(
        plan_hash=plan.hash,
        plan=plan,
        samples=list(samples),
        curves=list(found.calibration.curves.values()),
        references=found.calibration.references,
        matrices=list(found.calibration.matrices.values()),
        estimates=found.estimates,
        results=[result for row in found.results.values() for result in row.values()],
        replicates=found.replicates,
    )
    add_mixture_figures(batch)
    add_totals(batch)
    return batch


def _completed(sample: Sample, run: MeasuredRun) -> Sample:
    return replace(
        sample,
        acquired_at=sample.acquired_at or run.acquired_at,
        sha256=run.sha256,
        simulated=run.simulated,
        error=run.error,
        notes=[*sample.notes, *(doubt.message for doubt in run.doubts)],
        indices=run.indices,
        tunes=run.tunes,
    )
