"""`read_run`."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

import numpy as np

from methodc.api.arrays import as_ion, as_number
from methodc.api.errors import ArgumentError
from methodc.api.paths import PathName, as_path
from methodc.errors import InputError
from methodc.plan.acquisition import Acquisition, MassTolerance
from methodc.readers import registry
from methodc.readers.describe import as_text, describe
from methodc.readers.run import Floats
from methodc.signal.extract import extract


@dataclass(frozen=True, kw_only=True, eq=False)
class Trace:
    """One ion's signal. It is NaN wherever the ion was not acquired."""

    times_s: Floats
    signal: Floats


class Run:
    """One injection's data. Get one from `read_run`."""

    def __init__(self, path: Path) -> None:
        self._path, self._run = path, registry.read_run(path)
        self._summary = describe(self._run)

    @property
    def sample_name(self) -> str:
        """Empty if the file has none."""
        return self._run.sample_name

    @property
    def acquired_at(self) -> datetime | None:
        """The instrument's clock, with no time zone."""
        return self._run.acquired_at

    @property
    def description(self) -> str:
        """What `methodc inspect` prints: format, modes, times, ions and notes."""
        return as_text(self._summary)

    def trace(
        self,
        ion: str | float,
        *,
        mode: Literal["scan", "sim"] | None = None,
        tolerance_ppm: float | None = None,
    ) -> Trace:
        """The trace of "178", "373.8207", "362 -> 327" or "tic", taken as a method takes it.

        A run that holds both scans and SIM needs `mode`. A mass with decimals is matched within
        `tolerance_ppm`, or else 0.3 Da. An ion that was never acquired raises InputError.
        """
        wanted, held = as_ion(ion), {"scan", "sim"}.intersection(self._summary.modes)
        if mode not in (None, "scan", "sim"):
            raise ArgumentError(f"mode must be 'scan' or 'sim', not {mode!r}")
        if mode and mode not in held:
            raise InputError(self._path, f"it holds no {mode} data")
        if not mode and len(held) == 2 and not wanted.precursor:
            raise ArgumentError("this run holds scans and SIM; give mode='scan' or mode='sim'")
        acquisition = Acquisition(mode=mode or "sim")
        if tolerance_ppm is not None:
            if wanted.mz is None or wanted.mz.nominal:
                raise ArgumentError("tolerance_ppm needs a mass with decimals")
            ppm = as_number("tolerance_ppm", tolerance_ppm, 0.01, 10_000)
            tolerance = MassTolerance(value=ppm, unit="ppm")
            acquisition = Acquisition(mode=acquisition.mode, tolerance=tolerance)
        found = extract(self._run, [wanted], acquisition)[str(wanted)]
        if not np.isfinite(found.values).any():
            raise InputError(self._path, found.problem or f"ion {wanted} was not acquired")
        return Trace(times_s=np.array(found.times, float), signal=np.array(found.values, float))

    def __repr__(self) -> str:
        return f"<Run {self._path.name}: {self._run.format}>"


def read_run(path: PathName) -> Run:
    """Read an ANDI, Agilent, Waters, mzML or mzXML run."""
    return Run(as_path("path", path))
