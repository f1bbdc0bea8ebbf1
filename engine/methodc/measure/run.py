"""The per-run step. A pure function of method and file with a small result, for any executor."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from methodc.errors import MethodcError
from methodc.measure.peaks import PeakOverride, measure_peaks
from methodc.measure.tune import measure_tune
from methodc.plan.method import Method
from methodc.readers.registry import fingerprint, read_run
from methodc.readers.run import Run
from methodc.results.measurement import Measurement
from methodc.results.samples import TuneSpectrum
from methodc.signal.extract import extract


@dataclass(frozen=True)
class RunTask:
    path: Path
    is_tune: bool = False
    bounds_s: dict[str, tuple[float, float]] = field(
        default_factory=dict
    )  # an analyst's, by target


@dataclass(frozen=True)
class MeasuredRun:
    measurements: dict[str, Measurement]
    sha256: str | None = None
    acquired_at: datetime | None = None
    error: str = ""
    notes: list[str] = field(default_factory=list)
    tunes: list[TuneSpectrum] = field(default_factory=list)
    rebounded: dict[str, Measurement] = field(default_factory=dict)  # between an analyst's bounds
    simulated: bool = False


def measure_run(
    method: Method, run: Run, bounds_s: Mapping[str, tuple[float, float]] | None = None
) -> dict[str, Measurement]:
    ions = {str(ion): ion for target in method.targets for ion in target.ions}
    overrides = {name: PeakOverride(bounds) for name, bounds in (bounds_s or {}).items()}
    return measure_peaks(method.targets, extract(run, ions.values(), method.acquisition), overrides)


def measure_file(method: Method, task: RunTask) -> MeasuredRun:
    """Never raises for a bad file: one run must not cost the rest of its batch."""
    path, sha256 = task.path, None
    try:
        sha256 = fingerprint(path)
        run = read_run(path)
        again = measure_run(method, run, task.bounds_s) if task.bounds_s else {}
        return MeasuredRun(
            measure_run(method, run),
            sha256,
            run.acquired_at,
            notes=list(run.notes),
            tunes=[measure_tune(tune, run) for tune in method.tunes if task.is_tune],
            rebounded={name: again[name] for name in task.bounds_s},
            simulated=run.simulated,
        )
    except MethodcError as error:
        # Results are passed on, so they name the run and not this computer's folders.
        return unreadable(method, str(error).replace(str(path), path.name, 1), sha256)
    except Exception as error:
        cause = f"{path.name}: methodc failed on this run ({error!r}); please report this"
        return unreadable(method, cause, sha256)


def unreadable(method: Method, cause: str, sha256: str | None = None) -> MeasuredRun:
    failed = Measurement("error", f"The run could not be read: {cause.rstrip('.')}.")
    return MeasuredRun({target.name: failed for target in method.targets}, sha256, error=cause)
