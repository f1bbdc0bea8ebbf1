"""A batch's runs as they were measured, kept so that an edit measures only its own peak."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from methodc.batch.cache import Cache
from methodc.batch.edits import bounds_by_sample
from methodc.batch.executors import LocalExecutor
from methodc.batch.inputs import Inputs
from methodc.batch.keys import method_key
from methodc.batch.measuring import Progress, measure_batch
from methodc.errors import InputError, MethodcError
from methodc.measure.hooks import RunToMeasure
from methodc.measure.run import MeasuredRun
from methodc.measure.targets import MeasuredTargets, measure_edited, with_traces
from methodc.plan.file import digest
from methodc.plan.method import Method
from methodc.plan.old_defaults import with_drops
from methodc.results.edits import SetBounds
from methodc.results.measurement import Measurement
from methodc.workbench.open_runs import OpenRuns, state_of


def measuring_key(method: Method, inputs: Inputs) -> str:
    """A digest of all that the measurements depend on, taking the runs by size and time."""
    runs = [
        (i.sample.name, i.sample.type, str(i.path), i.path and state_of(i.path))
        for i in inputs.injections
    ]
    tables = [f.sha256 for f in inputs.files.values() if f.role in ("peak table", "calibration")]
    # A peak table is read by the whole method, and a saved calibration is matched to it.
    whole = method.model_dump(mode="json") if tables else None
    return digest([method_key(method), runs, tables, whole])


class KeptMeasurements:
    def __init__(
        self,
        method: Method,
        inputs: Inputs,
        output: Path,
        open_runs: OpenRuns,
        jobs: int | None,
        progress: Progress,
    ) -> None:
        self.key, self.cache = measuring_key(method, inputs), Cache(output, method)
        with closing(LocalExecutor(method, jobs)) as executor:
            self.runs, self.usual = measure_batch(method, inputs, executor, progress, self.cache)
        self.paths = {i.sample.name: i.path for i in inputs.injections if i.measurements is None}
        self._method, self._open_runs = with_drops(method, inputs.saved.dropped), open_runs
        self._edited = {
            name: (bounds, self.runs[name])
            for name, bounds in bounds_by_sample(inputs.edits).items()
        }

    def with_bounds(self, inputs: Inputs) -> dict[str, MeasuredRun]:
        """Gives the runs with their peaks between the bounds of these edits."""
        runs = dict(self.runs)
        for name, bounds in bounds_by_sample(inputs.edits).items():
            # Read once, since the folder's writer may be here too, with other bounds.
            known, run = self._edited.get(name, ({}, runs[name]))
            if known != bounds and not run.error:
                run = replace(run, rebounded=self.between(name, bounds))
                self._edited[name] = bounds, run
            runs[name] = run
        return runs

    def between(self, sample: str, bounds: Mapping[str, SetBounds]) -> dict[str, Measurement]:
        """Measures targets of a sample between bounds, just as `methodc run` would."""
        given, run = self.traced(sample), self.runs[sample]
        return measure_edited(given, bounds, MeasuredTargets(run.measurements, run.indices))

    def traced(self, sample: str) -> RunToMeasure:
        """Gives a sample's run, with the traces of the method's ions."""
        if not (path := self.paths.get(sample)):
            raise MethodcError(f"`{sample}` has no raw run here, so its peaks cannot be redrawn")
        opened = self._open_runs.get(path)
        if opened.sha256 != self.runs[sample].sha256:
            raise InputError(path, "it has changed since it was measured; open the batch again")
        if not (given := opened.traced.get(self.key)):
            given = with_traces(self._method, opened.run, self.usual)
            opened.traced = {self.key: given}
        return given
