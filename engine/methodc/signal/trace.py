"""One ion's signal over time."""

from dataclasses import dataclass
from typing import Literal

from methodc.doubts.record import Doubt
from methodc.readers.run import Floats

TraceSource = Literal["scan", "sim", "mrm", "tic", "detector"]


@dataclass(frozen=True)
class Repeat:
    """A second recording of an ion, over the times at which another is used instead."""

    times: Floats
    values: Floats
    lost_on: Literal["energy", "start", "strength"] = "strength"
    energy: float | None = None  # of collision, in the recording that is used


@dataclass(frozen=True)
class Trace:
    """One ion's signal over time.

    `values` is NaN wherever the ion was not acquired; an ion never acquired has no points.
    """

    times: Floats  # seconds, strictly increasing
    values: Floats
    ceiling: float | None = None  # the largest value that the file's format can store, if known
    source: TraceSource | None = None  # the kind of data that it was taken from
    refusal: Doubt | None = None  # why the ion is refused, in which case there are no points
    repeats: tuple[Repeat, ...] = ()

    @property
    def problem(self) -> str:
        return self.refusal.message if self.refusal else ""
