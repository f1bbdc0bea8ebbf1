"""measure → edit → resolve → calibrate → quantify → doubts → totals → reviews → rules."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property

from methodc.batch.cache import Cache
from methodc.batch.edits import edited, exclusions, record_edits
from methodc.batch.executors import Executor, LocalExecutor
from methodc.batch.inputs import Inputs
from methodc.batch.measuring import Progress, measure_batch
from methodc.doubting.listing import entries_of, link_rows, listed
from methodc.doubting.reviews import Remembered, apply_reviews
from methodc.doubting.spread import Spreading
from methodc.doubts.catalogue.results import EDITED
from methodc.doubts.record import Doubt
from methodc.measure.run import MeasuredRun
from methodc.measure.usual import Usual
from methodc.plan.bulk import without_collection
from methodc.plan.file import Plan
from methodc.quantify.batch import quantify_batch
from methodc.quantify.calibration import Exclusions
from methodc.quantify.in_force import Calibration
from methodc.resolve.batch import resolve
from methodc.results.batch import BatchResult, InputFile
from methodc.results.doubts import ListedDoubt
from methodc.results.edits import Action, Edit
from methodc.results.measurement import Measured
from methodc.results.samples import AreaSource, Sample
from methodc.rules.apply import apply_rules
from methodc.rules.identify import identified
from methodc.rules.reviews import add_qualifiers, review_findings
from methodc.rules.totals import add_totals, inherit_qualifiers


@dataclass(frozen=True)
class Decisions:
    """What an analyst has decided, apart from the edits of single peaks."""

    excluded: Exclusions = field(default_factory=dict)
    reviews: Sequence[Edit] = ()  # and the other lines that change no number
    remembered: Remembered = field(default_factory=dict)

    def saying(self, action: Action) -> list[Edit]:
        return [line for line in self.reviews if line.action == action]


def run_batch(
    plan: Plan,
    inputs: Inputs,
    jobs: int | None = 1,
    progress: Progress | None = None,
    *,
    executor: Executor | None = None,
    cache: Cache | None = None,
    later_runs: int = 0,
    remembered: Remembered | None = None,
) -> BatchResult:
    """Measures a batch's runs, applies its edits, and evaluates it.

    `jobs` None uses workers when they pay. An `executor` is used instead, and left open.
    """
    with closing(LocalExecutor(plan.method, jobs)) as own:
        runs, usual = measure_batch(
            plan.method, inputs, executor or own, progress, cache, later_runs
        )
    return MeasuredBatch(plan, inputs, runs, usual).evaluated(inputs, runs, remembered or {})


class MeasuredBatch:
    """A batch as it was measured with no edit, which can be evaluated with any edits."""

    def __init__(
        self, plan: Plan, inputs: Inputs, runs: Mapping[str, MeasuredRun], usual: Usual
    ) -> None:
        self._plan, self._usual, self._saved = plan, usual, inputs.saved.calibration
        self._samples = [_completed(i.sample, runs[i.sample.name]) for i in inputs.injections]
        self._measured: Measured = {name: run.measurements for name, run in runs.items()}
        self._doubts = inputs.doubts

    @cached_property
    @without_collection()
    def unedited(self) -> BatchResult:
        return _computed(self._plan, self._samples, self._measured, self._saved, {}, self._doubts)[
            0
        ]

    def evaluated(
        self,
        inputs: Inputs,
        runs: Mapping[str, MeasuredRun],
        remembered: Remembered,
        lists_passes: bool = True,
    ) -> BatchResult:
        """Evaluates it with the edits of `inputs`. `runs` have the peaks between their bounds."""
        plan, measured, doubts = self._plan, self._measured, list(self._doubts)
        if edits := [edit for edit in inputs.edits if edit.changes_numbers]:
            rebounded = {name: run.rebounded for name, run in runs.items()}
            measured = edited(plan.method, edits, measured, rebounded)
            doubts.append(EDITED(case="count", count=len(edits)))
        said = [edit for edit in inputs.edits if not edit.changes_numbers]
        decisions = Decisions(exclusions(edits), said, remembered)
        batch = evaluate_batch(
            plan, self._samples, measured, self._saved, decisions, doubts, lists_passes
        )
        if edits:
            record_edits(edits, self.unedited, batch)
        files = [InputFile(s.file, "run", s.sha256) for s in self._samples if s.file and s.sha256]
        batch.usual_peaks = {name: peak for name, peak in self._usual.items() if peak.runs}
        batch.inputs, batch.withdrawals = [*inputs.files.values(), *files], inputs.withdrawals
        return batch


@without_collection()
def evaluate_batch(
    plan: Plan,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration | None = None,
    decisions: Decisions | None = None,
    doubts: Sequence[Doubt] = (),
    lists_passes: bool = True,
) -> BatchResult:
    """Turns measurements, by sample and target, into results with their doubts and rules applied.

    This is the per-batch step. `doubts` are the inputs'. Without `lists_passes`, `qc` holds only
    one pass of each rule, which saves half of the time and changes no verdict.
    """
    decisions = decisions or Decisions()
    batch, spreading = _computed(
        plan, samples, measured, saved or Calibration(), decisions.excluded, doubts
    )
    entries = entries_of(batch, spreading.general, spreading.policy)
    stamps = ["" if each.causes[0].level == "info" else each.stamp() for each in entries]
    reviews = decisions.saying("reviewed")
    of_doubts = [line for line in reviews if not line.rule]
    idle = apply_reviews(batch, entries, stamps, of_doubts, decisions.remembered)
    batch.doubts = listed(entries, stamps, spreading.policy)
    link_rows(entries, stamps)
    apply_rules(batch, lists_passes)
    idle += review_findings(batch, [line for line in reviews if line.rule])
    batch.doubts += [ListedDoubt(spreading.policy.settled(doubt)) for doubt in idle]
    add_qualifiers(batch, decisions.saying("qualify"))
    inherit_qualifiers(batch)
    batch.changes, batch.signatures = decisions.saying("changed"), decisions.saying("signed")
    return batch


def _computed(
    plan: Plan,
    samples: Sequence[Sample],
    measured: Measured,
    saved: Calibration,
    excluded: Exclusions,
    doubts: Sequence[Doubt],
) -> tuple[BatchResult, Spreading]:
    """Computes every number, each with the doubts that reach it."""
    resolved = resolve(plan.method, samples, measured)
    batch = quantify_batch(plan, resolved.samples, measured, saved, excluded)
    if corrected := identified(batch, measured):
        batch = quantify_batch(plan, resolved.samples, corrected, saved, excluded)
    spreading = Spreading(batch, [*doubts, *resolved.doubts])
    spreading.over_results()
    add_totals(batch)
    spreading.over_totals()
    return batch, spreading


def _completed(sample: Sample, run: MeasuredRun) -> Sample:
    """Completes a sample with what its run's own file says."""
    of_run = AreaSource("run", run.source, run.instrument) if run.source else None
    is_timed_by_run = run.acquired_at and not sample.acquired_at
    return replace(
        sample,
        acquired_at=sample.acquired_at or run.acquired_at,
        sources=sample.sources | ({"acquired": "its run"} if is_timed_by_run else {}),
        area_source=sample.area_source or of_run,
        sha256=run.sha256,
        simulated=run.simulated,
        error=run.error,
        indices=run.indices,
        tunes=run.tunes,
    ).doubted(*run.doubts)
