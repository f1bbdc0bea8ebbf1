"""An analyst's decisions, and what each of them changed."""

from dataclasses import dataclass
from typing import Literal

from methodc.results.measurement import Status

Action = Literal["bounds", "accept", "reject", "exclude", "reviewed"]
BaselineRule = Literal["valley", "level", "drop", "heights"]


@dataclass(frozen=True, slots=True)
class SetBounds:
    """Where an analyst has put a peak's two ends, and its baseline."""

    start_s: float
    end_s: float
    baseline: BaselineRule = "valley"
    heights: tuple[float, float] | None = None  # of the baseline at the two ends, in counts


@dataclass(frozen=True, slots=True)
class Edit:
    sample: str
    analyte: str
    action: Action
    who: str
    why: str
    file: str
    place: str
    start_s: float | None = None
    end_s: float | None = None
    when: str = ""
    code: str = ""  # of the doubt that is `reviewed`
    stamp: str = ""  # of the numbers that were seen
    baseline: BaselineRule = "valley"
    heights: tuple[float, float] | None = None


@dataclass(frozen=True, slots=True)
class State:
    """The edited result, and its curve."""

    status: Status
    area: float | None
    result: float | None
    bounds_s: tuple[float, float] | None
    coefficients: tuple[float, float, float] | None
    r2: float | None
    rsd: float | None


@dataclass(frozen=True, slots=True)
class AppliedEdit:
    edit: Edit
    before: State  # with no edits at all
    after: State  # with all of them
