"""One method and one set of options, taken from a batch's inputs to its output folder."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from methodc.batch.cache import Cache
from methodc.batch.earlier_reviews import remembered_in
from methodc.batch.edit_files import doubt_edits_in_output
from methodc.batch.executors import Executor, LocalExecutor
from methodc.batch.inputs import Inputs
from methodc.batch.invocation import Invocation, record_invocation, sources_of
from methodc.batch.measuring import Progress
from methodc.batch.pipeline import run_batch
from methodc.batch.workers import Workers
from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.report.folder import check_destination, prepare_writing, write_folder
from methodc.results.batch import BatchResult


def executor_for(
    method: Method, jobs: int | None, scheduler: str | None, workers: Workers | None = None
) -> Executor:
    if scheduler is None:
        return LocalExecutor(method, jobs, workers=workers)
    from methodc.batch.cluster import ClusterExecutor

    return ClusterExecutor(method, scheduler)


@dataclass(frozen=True)
class Job:
    plan: Plan
    executor: Executor
    sources: Sequence[Path]  # files that no output may replace, the method first
    template: Path | None = None
    uses_cache: bool = True

    def run(
        self, inputs: Inputs, output: Path, progress: Progress | None = None, later_batches: int = 0
    ) -> tuple[BatchResult, int]:
        """Runs one batch and writes its output folder.

        It gives the results as written, and how many runs were reused.
        """
        check_destination(output, [*self.sources, *inputs.paths])
        cache = Cache(output, self.plan.method) if self.uses_cache else None
        preparation = prepare_writing(self.template)

        def advance(done: int, total: int) -> None:
            if progress:
                progress(done, total)
            if done:  # any workers are now busy, and this process would only wait for them
                next(preparation, None)

        left_out = doubt_edits_in_output(output, inputs.files)
        batch = run_batch(
            self.plan,
            replace(inputs, doubts=[*inputs.doubts, *left_out]),
            progress=advance,
            executor=self.executor,
            cache=cache,
            later_runs=later_batches * len(inputs.injections),
            remembered=remembered_in(output, inputs),
        )
        write_folder(batch, output, self.template)
        if cache:
            cache.prune()
            given = inputs.given, inputs.sheet, inputs.calibration, self.template
            record_invocation(output, Invocation(self.sources[0], *given), sources_of(batch))
        return batch, cache.reused if cache else 0
