"""An analyst's decisions, and what each of them changed."""

from dataclasses import dataclass
from typing import Literal

from methodc.results.measurement import Status

Action = Literal[
    "bounds", "accept", "reject", "exclude", "qualify", "reviewed", "changed", "signed"
]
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
    """One line of an edits table."""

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
    stamp: str = ""  # of the numbers that were seen: for `signed`, the results' hash
    baseline: BaselineRule = "valley"
    heights: tuple[float, float] | None = None
    rule: str = ""  # that is `reviewed`, in place of a doubt
    qualifier: str = ""
    change: str = ""  # what was `changed` in the method or the sequence; it is only a record
    is_undo: bool = False  # it withdraws the line with this action and these details

    @property
    def verb(self) -> str:
        """Its action as a table has it."""
        return f"undo {self.action}" if self.is_undo else self.action

    @property
    def signature(self) -> str:
        return f"{self.who}: {self.why.rstrip('.')}"

    @property
    def changes_numbers(self) -> bool:
        return self.action in ("bounds", "accept", "reject", "exclude")

    @property
    def set_bounds(self) -> SetBounds | None:
        if self.action != "bounds" or self.start_s is None or self.end_s is None:
            return None
        return SetBounds(self.start_s, self.end_s, self.baseline, self.heights)


@dataclass(frozen=True, slots=True)
class Withdrawal:
    edit: Edit
    by: Edit  # the `undo`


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
