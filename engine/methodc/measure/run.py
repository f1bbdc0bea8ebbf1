"""The per-run step. A pure function of method and file with a small result, for any executor."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from methodc.doubts.catalogue.runs import UNREADABLE
from methodc.doubts.record import Doubt
from methodc.errors import MethodcError
from methodc.measure.index import Fallbacks
from methodc.measure.targets import measure_edited, measure_targets, with_traces
from methodc.measure.tune import measure_tune
from methodc.measure.usual import Usual
from methodc.plan.method import Method
from methodc.plan.old_defaults import with_drops
from methodc.readers.registry import fingerprint, read_run
from methodc.results.edits import SetBounds
from methodc.results.index import IndexCalibration
from methodc.results.measurement import Measurement
from methodc.results.samples import TuneSpectrum


@dataclass(frozen=True)
class RunTask:
    path: Path
    is_tune: bool = False
    set_bounds: dict[str, SetBounds] = field(default_factory=dict)  # by target
    fallbacks: Fallbacks = field(default_factory=dict)  # for index anchors that it lacks
    usual: Usual = field(default_factory=dict)
    dropped: tuple[str, ...] = ()  # targets that a saved calibration keeps on `baseline = drop`
    is_for_learning: bool = False  # only its single peaks are measured


@dataclass(frozen=True)
class MeasuredRun:
    measurements: dict[str, Measurement]
    sha256: str | None = None
    acquired_at: datetime | None = None
    error: str = ""
    indices: list[IndexCalibration] = field(default_factory=list)
    tunes: list[TuneSpectrum] = field(default_factory=list)
    rebounded: dict[str, Measurement] = field(default_factory=dict)  # between an analyst's bounds
    simulated: bool = False
    doubts: list[Doubt] = field(default_factory=list)  # about the run as a whole
    source: str = ""  # its format
    instrument: str = ""


def measure_file(method: Method, task: RunTask) -> MeasuredRun:
    """Reads one run's file and measures the method's targets in it.

    It never raises for a bad file: one run must not cost the rest of its batch.
    """
    path, sha256 = task.path, None
    try:
        sha256 = fingerprint(path)
        run, method = read_run(path), with_drops(method, task.dropped)
        given = with_traces(method, run, task.usual, task.is_for_learning)
        found = measure_targets(given, task.fallbacks, task.is_for_learning)
        return MeasuredRun(
            found.measurements,
            sha256,
            run.acquired_at,
            doubts=list(run.doubts),
            tunes=[measure_tune(tune, run) for tune in method.tunes if task.is_tune],
            rebounded=measure_edited(given, task.set_bounds, found) if task.set_bounds else {},
            indices=found.indices,
            simulated=run.simulated,
            source=run.format,
            instrument=run.instrument,
        )
    except MethodcError as error:
        # Results are passed on, so they name the run and not this computer's folders.
        return unreadable(method, str(error).replace(str(path), path.name, 1), sha256)
    except Exception as error:
        cause = f"{path.name}: methodc failed on this run ({error!r}); please report this"
        return unreadable(method, cause, sha256)


def unreadable(method: Method, cause: str, sha256: str | None = None) -> MeasuredRun:
    failed = Measurement("error", [UNREADABLE(cause=cause.rstrip("."))])
    return MeasuredRun({target.name: failed for target in method.targets}, sha256, error=cause)
