"""One injection's data, the same whatever format it came from. Times are in seconds."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.record import Doubt

Floats = NDArray[np.float64]
SIMULATED_MARK = "Simulated by methodc."


@dataclass(frozen=True)
class Segment:
    """Consecutive scans, `first` up to but not including `stop`, that looked at the same masses."""

    first: int
    stop: int
    mass_range: tuple[float, float] | None = None  # a scan
    ions: tuple[float, ...] = ()  # SIM


@dataclass(frozen=True)
class Spectra:
    """One stream of spectra. Scan i holds the points from `offsets[i]` to `offsets[i + 1]`.

    A mass that a segment covers and a scan does not hold was measured as zero. A mass that the
    segment does not cover was not measured.
    """

    kind: Literal["scan", "sim"]
    times: Floats  # strictly increasing
    offsets: NDArray[np.int64]
    mz: NDArray[np.floating]
    intensity: NDArray[np.floating]
    segments: tuple[Segment, ...]  # every scan is in exactly one
    precursor: float | None = None  # set for product-ion spectra
    ceiling: float | None = None  # the largest intensity that the format can store, if known
    energy: float | None = None  # of collision, in eV, if the file says


@dataclass(frozen=True)
class Chromatogram:
    """A trace that the file stores as such: a SIM ion, a transition, a total or a detector."""

    kind: Literal["sim", "mrm", "tic", "detector"]
    name: str
    times: Floats  # strictly increasing
    intensity: Floats
    mz: float | None = None  # the SIM ion, or the product of a transition
    precursor: float | None = None
    energy: float | None = None  # of collision, in eV, if the file says


@dataclass(frozen=True)
class Run:
    format: str  # as a chemist would name it, such as "Agilent .D"
    spectra: tuple[Spectra, ...] = ()
    chromatograms: tuple[Chromatogram, ...] = ()
    sample_name: str = ""
    instrument: str = ""
    acquired_at: datetime | None = None  # the instrument's wall clock, with no time zone
    simulated: bool = False  # the file says that methodc made it up
    doubts: tuple[Doubt, ...] = ()  # what was left out or had to be inferred
