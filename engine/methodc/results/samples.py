"""What is known of each injection, apart from its signal."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal, get_args

from methodc.doubts.record import Doubt
from methodc.plan.base import Amount
from methodc.results.index import IndexCalibration

SampleType = Literal[
    "calibration", "check", "blank", "sample", "spike", "duplicate", "replicate", "tune"
]
SAMPLE_TYPES: tuple[SampleType, ...] = get_args(SampleType)
Role = Literal[
    "calibration",
    "check",
    "second_source",
    "tune",
    "solvent_blank",
    "method_blank",
    "sample",
    "control_spike",
    "matrix_spike",
    "duplicate",
    "replicate",
]
ROLES: tuple[Role, ...] = get_args(Role)
_SOLUTIONS = ("calibration", "check", "second_source", "tune", "solvent_blank")


@dataclass(frozen=True, slots=True)
class AreaSource:
    """Where an injection's areas come from. Areas from two sources may be on different scales."""

    kind: Literal["run", "table"]
    format: str = ""  # empty if it is not known
    detail: str = ""  # a run's instrument, or the unit that a table states

    def __str__(self) -> str:
        details = ", ".join(filter(None, (self.format, self.detail)))
        return ("raw runs" if self.kind == "run" else "a table") + f" ({details})" * bool(details)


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
    doubts: list[Doubt] = field(default_factory=list)
    indices: list[IndexCalibration] = field(default_factory=list)
    tunes: list[TuneSpectrum] = field(default_factory=list)
    area_source: AreaSource | None = None
    sources: dict[str, str] = field(default_factory=dict)  # where each column's value is from
    # As stated, until the batch is resolved. Then they are complete, and later steps trust them.
    role: Role | None = None
    spiked: dict[str, Amount] = field(default_factory=dict)  # masses in its extract, by target
    calibration_set: str = ""  # the first run of the round that it is in, or that it follows
    blanks: tuple[str, ...] = ()  # those that govern it
    spikes: tuple[str, ...] = ()  # likewise, with their duplicates

    @property
    def is_real(self) -> bool:
        """Whether it is a sample, or made from one. A spiked blank or a standard is not."""
        if self.type in ("spike", "replicate"):
            return bool(self.parent) or (self.type == "replicate" and not self.level)
        return self.type in ("sample", "duplicate")

    @property
    def is_extract(self) -> bool:
        return self.role not in _SOLUTIONS

    @property
    def notes(self) -> list[str]:
        return [doubt.message for doubt in self.doubts]

    def doubted(self, *doubts: Doubt) -> "Sample":
        return replace(self, doubts=[*self.doubts, *(doubt.at(self.name) for doubt in doubts)])
