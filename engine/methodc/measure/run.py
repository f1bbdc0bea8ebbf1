"""The per-run step. A pure function of method and file with a small result, for any executor."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from methodc.errors import MethodcError
from methodc.measure.peaks import measure_peaks
from methodc.plan.method import Method
from methodc.readers.registry import fingerprint, read_run
from methodc.readers.run import Run
from methodc.results.measurement import Measurement
from methodc.signal.extract import extract


@dataclass(frozen=True)
class MeasuredRun:
    measurements: dict[str, Measurement]
    sha256: str | None = None
    acquired_at: datetime | None = None
    error: str = ""
    notes: list[str] = field(default_factory=list)


def measure_run(method: Method, run: Run) -> dict[str, Measurement]:
    ions = {str(ion): ion for target in method.targets for ion in target.ions}
    return measure_peaks(method.targets, extract(run, ions.values(), method.acquisition))


def measure_file(method: Method, path: Path) -> MeasuredRun:
    """Never raises for a bad file: one run must not cost the rest of its batch."""
    sha256 = None
    try:
        sha256 = fingerprint(path)
        run = read_run(path)
        return MeasuredRun(measure_run(method, run), sha256, run.acquired_at, notes=list(run.notes))
    except MethodcError as error:
        # Results are passed on, so they name the run and not this computer's folders.
        return unreadable(method, str(error).replace(str(path), path.name, 1), sha256)
    except Exception as error:
        cause = f"{path.name}: methodc failed on this run ({error!r}); please report this"
        return unreadable(method, cause, sha256)


def unreadable(method: Method, cause: str, sha256: str | None = None) -> MeasuredRun:
    failed = Measurement("error", f"The run could not be read: {cause.rstrip('.')}.")
    return MeasuredRun(dict.fromkeys(method.target, failed), sha256, error=cause)
