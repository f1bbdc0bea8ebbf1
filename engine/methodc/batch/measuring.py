"""Decides what is measured in each run of a batch, and in which order."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from methodc.batch.executors import measure_all
from methodc.batch.inputs import Inputs
from methodc.measure.index import fallbacks_from
from methodc.measure.run import MeasuredRun, RunTask
from methodc.plan.method import Method

Progress = Callable[[int, int], None]  # runs done, of how many


def measure_batch(
    method: Method, inputs: Inputs, jobs: int, progress: Progress | None = None
) -> dict[str, MeasuredRun]:
    def measure(tasks: dict[str, RunTask]) -> dict[str, MeasuredRun]:
        names, found = list(tasks), {}
        for position, run in measure_all(method, list(tasks.values()), jobs):
            found[names[position]] = run
            done.add(names[position])
            if progress:
                progress(len(done), total)
        return {name: found[name] for name in names}  # whichever finished first

    tasks = _tasks(inputs)
    done: set[str] = set()
    total = len(tasks)
    if progress and total:
        progress(0, total)
    runs = {
        injection.sample.name: MeasuredRun(injection.measurements)
        for injection in inputs.injections
        if injection.measurements is not None
    }
    if method.indices:
        # Standards first: a run that lacks an anchor falls back on their times.
        names = [
            i.sample.name for i in inputs.injections if i.sample.type in ("calibration", "check")
        ]
        standards = measure({name: tasks[name] for name in names if name in tasks})
        fallbacks = fallbacks_from(method, (run.measurements for run in standards.values()))
        runs |= {name: run for name, run in standards.items() if not _lacks(run, set(fallbacks))}
        tasks = {
            n: replace(task, fallbacks=fallbacks) for n, task in tasks.items() if n not in runs
        }
    return runs | measure(tasks)


def _tasks(inputs: Inputs) -> dict[str, RunTask]:
    bounds: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
    for edit in inputs.edits:
        if edit.action == "bounds" and edit.start_s is not None and edit.end_s is not None:
            bounds[edit.sample][edit.analyte] = edit.start_s, edit.end_s
    return {
        i.sample.name: RunTask(i.path, i.sample.type == "tune", bounds[i.sample.name])
        for i in inputs.injections
        if i.path and i.measurements is None
    }


def _lacks(run: MeasuredRun, anchors: set[str]) -> bool:
    return any(
        a.source != "run" and a.target in anchors for index in run.indices for a in index.anchors
    )
