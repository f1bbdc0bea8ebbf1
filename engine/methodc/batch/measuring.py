"""Decides what is measured in each run of a batch, and in which order."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from methodc.batch.cache import Cache
from methodc.batch.executors import Executor
from methodc.batch.inputs import Inputs
from methodc.measure.index import fallbacks_from
from methodc.measure.run import MeasuredRun, RunTask
from methodc.plan.method import Method

Progress = Callable[[int, int], None]  # runs done, of how many


def measure_batch(
    method: Method,
    inputs: Inputs,
    executor: Executor,
    progress: Progress | None = None,
    cache: Cache | None = None,
    later_runs: int = 0,
) -> dict[str, MeasuredRun]:
    def measure(tasks: dict[str, RunTask]) -> dict[str, MeasuredRun]:
        found: dict[str, MeasuredRun] = {}

        def keep(name: str, run: MeasuredRun) -> None:
            found[name] = run
            done.add(name)
            if progress:
                progress(len(done), total)

        for name, task in tasks.items():
            if cache and (run := cache.load(task)):
                keep(name, run)
        names = [name for name in tasks if name not in found]
        # The runs to come are taken to be cached as often as these.
        later = (later_runs + total - len(done | set(names))) * len(names) // max(len(tasks), 1)
        for position, run in executor.measure([tasks[name] for name in names], later):
            if cache:
                cache.store(tasks[names[position]], run)
            keep(names[position], run)
        return {name: found[name] for name in tasks}  # whichever finished first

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
