"""What is known of each injection, apart from its signal."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, get_args

from methodc.doubts.record import Doubt
from methodc.plan.base import Amount
from methodc.results.index import IndexCalibration

SampleType = Literal[
    "calibration", "check", "blank", "sample", "spike", "duplicate", "replicate", "tune"
]
SAMPLE_TYPES: tuple[SampleType, ...] = get_args(SampleType)


@dataclass(frozen=True, slots=True)
class TuneSpectrum:
    tune: str
    rt_s: float | None = None
    mass_range: tuple[float, float] | None = None
    abundances: dict[int, float] = field(default_factory=dict)  # in % of the base peak
    refusal: Doubt | None = None  # why there is no spectrum

    @property
    def problem(self) -> str:
        return self.refusal.message if self.refusal else ""


@dataclass(frozen=True, slots=True)
class Sample:
    name: str
    type: SampleType = "sample"
    level: str | None = None
    file: str | None = None  # as written in the sequence, or the run's own name
    dilution: float | None = None
    extract_volume: Amount | None = None
    sample_amount: Amount | None = None
    moisture: float | None = None  # the fraction of the wet weight that is water
    parent: str | None = None
    prep_batch: str | None = None
    inputs: dict[str, Amount | str] = field(default_factory=dict)
    acquired_at: datetime | None = None
    sha256: str | None = None
    simulated: bool = False  # methodc made its run; no instrument did
    error: str = ""  # why its run could not be read
    notes: list[str] = field(default_factory=list)
    indices: list[IndexCalibration] = field(default_factory=list)
    tunes: list[TuneSpectrum] = field(default_factory=list)
