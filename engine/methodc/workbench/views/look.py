"""Any ion of any run, and the spectrum at any time."""

from dataclasses import asdict

from methodc.errors import MethodcError
from methodc.plan.acquisition import Acquisition
from methodc.readers.run import Run
from methodc.report.views.panel.packing import DataBlock
from methodc.signal.extract import extract
from methodc.signal.trace import Trace
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.open_runs import OpenRun
from methodc.workbench.spectra import (
    acquisition_of,
    background_times,
    ion_of,
    monitored_ions,
    spectrum_at,
)


class RunIon(Asked):
    run: str
    ion: str = "tic"


class RunTime(RunIon):
    time_s: float
    background_s: list[float] | None = None  # or else it is found


@call
def trace(bench: Workbench, asked: RunIon) -> Answer:
    run, block = opened_run(bench, asked.run).run, DataBlock()
    found = trace_of(bench, run, asked.ion)
    if not found.times.size:
        cause = found.problem or f"it did not acquire {asked.ion}"
        raise MethodcError(f"{asked.run}: {cause}")
    record = block.add(found.times.tolist()), block.add(found.values.tolist())
    return {
        "block": block.packed(record),
        "ion": str(ion_of(asked.ion)),
        "sample": "" if bench.shown else run.sample_name,
        "monitored": [str(ion) for ion in monitored_ions(run)],
    }


@call
def spectrum(bench: Workbench, asked: RunTime) -> Answer:
    """Gives the spectrum at a time, and its likest spectra in the lab's library."""
    run = opened_run(bench, asked.run).run
    if (feet_s := asked.background_s) is None:
        feet_s = background_times(trace_of(bench, run, asked.ion), asked.time_s)
    shown = spectrum_at(run, _acquisition(bench, run), asked.time_s, feet_s)
    matches = []
    if bench.library and shown.scanned:  # a few monitored ions would match too much
        nominal = {int(name): counts for _, counts, name in shown.peaks}
        matches = [asdict(match) for match in bench.library.matches(nominal, shown.scanned)]
    return {**asdict(shown), "matches": matches}


@call
def method_ions(bench: Workbench, asked: Asked) -> Answer:
    """Lists the method's targets with their windows and ions, if there is a method."""
    targets = bench.shown.batch.plan.method.targets if bench.shown else ()
    listed = [
        {
            "name": target.name,
            "label": target.label,
            "isPeak": target.form == "peak",
            "times_s": (target.at.start_s, target.at.expected_s, target.at.end_s),
            "ions": [(ion.mz and ion.mz.value, ion.abundance, str(ion)) for ion in target.ions],
        }
        for target in targets
    ]
    return {"targets": listed}


def opened_run(bench: Workbench, name: str) -> OpenRun:
    if name not in bench.runs:
        raise MethodcError(f"there is no run called `{name}` here")
    return bench.open_runs.get(bench.runs[name])


def trace_of(bench: Workbench, run: Run, written: str) -> Trace:
    ion = ion_of(written)
    return extract(run, [ion], _acquisition(bench, run))[str(ion)]


def _acquisition(bench: Workbench, run: Run) -> Acquisition:
    return bench.shown.batch.plan.method.acquisition if bench.shown else acquisition_of(run)
