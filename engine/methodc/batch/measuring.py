"""Decides what is measured in each run of a batch, and in which order."""

from collections.abc import Callable
from dataclasses import replace

from methodc.batch.cache import Cache
from methodc.batch.edits import bounds_by_sample
from methodc.batch.executors import Executor
from methodc.batch.inputs import Inputs
from methodc.measure.index import fallbacks_from
from methodc.measure.run import MeasuredRun, RunTask
from methodc.measure.usual import Usual, learn
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget

Progress = Callable[[int, int], None]  # runs done, of how many
_STANDARDS = "calibration", "check"


def measure_batch(
    method: Method,
    inputs: Inputs,
    executor: Executor,
    progress: Progress | None = None,
    cache: Cache | None = None,
    later_runs: int = 0,
) -> tuple[dict[str, MeasuredRun], Usual]:
    """Measures every run, and gives them by sample with what was learned from the standards.

    The standards are looked at first. Then every run is measured alike, the standards again. No
    sample teaches anything, so none can change the numbers of another.
    """

    def measure(tasks: dict[str, RunTask], later: int) -> dict[str, MeasuredRun]:
        found: dict[str, MeasuredRun] = {}

        def keep(name: str, run: MeasuredRun) -> None:
            found[name] = run
            if progress and not tasks[name].is_for_learning:
                progress(len(found), len(tasks))

        for name, task in tasks.items():
            if cache and (run := cache.load(task)):
                keep(name, run)
        names = [name for name in tasks if name not in found]
        # The runs to come are taken to be cached as often as these.
        later = later * len(names) // max(len(tasks), 1)
        for position, run in executor.measure([tasks[name] for name in names], later):
            if cache:
                cache.store(tasks[names[position]], run)
            keep(names[position], run)
        return {name: found[name] for name in tasks}  # whichever finished first

    tasks = _tasks(inputs)
    if progress and tasks:
        progress(0, len(tasks))
    types = {i.sample.name: i.sample.type for i in inputs.injections}
    first_looks = {
        name: replace(task, set_bounds={}, is_for_learning=True)
        for name, task in tasks.items()
        if types[name] in _STANDARDS and any(isinstance(t, PeakTarget) for t in method.targets)
    }
    looks = measure(first_looks, later_runs + len(tasks)) if first_looks else {}
    calibrators, checks = (
        [run.measurements for name, run in looks.items() if types[name] == wanted]
        for wanted in _STANDARDS
    )
    usual = learn(method, calibrators, checks, inputs.saved.usual_peaks)
    # A run that lacks an anchor of an index falls back on its time in the standards.
    fallbacks = fallbacks_from(method, calibrators + checks)
    tasks = {name: replace(task, usual=usual, fallbacks=fallbacks) for name, task in tasks.items()}
    typed = {
        i.sample.name: MeasuredRun(i.measurements)
        for i in inputs.injections
        if i.measurements is not None
    }
    return typed | measure(tasks, later_runs), usual


def _tasks(inputs: Inputs) -> dict[str, RunTask]:
    bounds = bounds_by_sample(inputs.edits)
    return {
        i.sample.name: RunTask(
            i.path,
            i.sample.type == "tune",
            bounds.get(i.sample.name, {}),
            dropped=inputs.saved.dropped,
        )
        for i in inputs.injections
        if i.path and i.measurements is None
    }
