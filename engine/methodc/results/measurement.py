"""What one run shows of one target, before calibration. Times in s, areas in counts × s."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from methodc.doubts.record import Doubt, sentences_of
from methodc.results.judged_peaks import JudgedPeak
from methodc.results.mixtures import MixtureEvidence

Status = Literal["detected", "not_detected", "not_confirmed", "not_acquired", "error"]


@dataclass(frozen=True, slots=True)
class Measure:
    """A supporting number, as it appears in measures.csv."""

    name: str
    value: float
    unit: str = ""


@dataclass(frozen=True, slots=True)
class IonSignal:
    """One ion over the peak. `area` is None if the ion was not acquired there."""

    ion: str
    area: float | None
    ratio: float | None = None  # to the quantitation ion
    expected_ratio: float | None = None
    agrees: bool | None = None  # None: not judged, being too weak or not acquired
    apex_s: float | None = None
    signal_to_noise: float | None = None
    area_uncertainty: float | None = None


@dataclass(frozen=True, slots=True)
class PeakShape:
    """How the quantitation ion was integrated. The baseline is straight between the bounds."""

    start_s: float
    end_s: float
    baseline_start: float
    baseline_end: float
    height: float
    width_s: float | None  # at half height
    scans: int
    tailing: float | None = None  # at 10 % height, the back half over the front half
    valley: float | None = None  # the higher valley to a fused neighbour, over the mean height
    saturated: bool = False
    truncated: bool = False  # acquisition ended before the peak did
    skim: "Series | None" = None  # the baseline instead, where it curves along its neighbours
    riders_s: tuple[tuple[float, float], ...] = ()  # small peaks that release 0.1.0 skimmed off it
    late_s: float | None = None  # after the declared time, once its standard's drift is allowed for
    reach_s: tuple[float, float] | None = None  # of its flanks from the apex, were it alone
    form: tuple[float, float, float, float] | None = None  # fitted, as `signal.form.Form`
    misfit: float | None = None  # what that fit leaves beyond noise, over the height


@dataclass(frozen=True, slots=True)
class Series:
    name: str
    times_s: list[float]
    values: list[float | None]  # None where not acquired


@dataclass(frozen=True, slots=True)
class Measurement:
    """`area` is None unless a peak was integrated, and `doubts` say why."""

    status: Status
    doubts: list[Doubt] = field(default_factory=list)  # with no place yet
    rt_s: float | None = None
    area: float | None = None
    area_uncertainty: float | None = None  # standard, from noise and the baseline
    detectable_area: float | None = None  # of the smallest peak that this run could have shown
    signal_to_noise: float | None = None
    window_s: tuple[float, float] | None = None  # where the apex was looked for, after drift
    shape: PeakShape | None = None  # None for areas from a peak table
    ions: list[IonSignal] = field(default_factory=list)  # in the method's order
    measures: list[Measure] = field(default_factory=list)
    traces: list[Series] = field(default_factory=list)  # around the window, for the report
    candidates: list[JudgedPeak] = field(default_factory=list)  # a homolog's peaks
    uncorrected_traces: list[Series] = field(default_factory=list)  # with fragments' monitors
    mixture: MixtureEvidence | None = None

    @property
    def note(self) -> str:
        return sentences_of(self.doubts)

    def figure(self, name: str) -> float | None:
        """Gives the value of the measure of this name."""
        return next((measure.value for measure in self.measures if measure.name == name), None)


Measured = Mapping[str, Mapping[str, Measurement]]  # by sample, then by target
