"""A retention index as it was calibrated in one run."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class AnchorTime:
    target: str
    value: float
    rt_s: float
    source: Literal["run", "standards", "declared"]


@dataclass(frozen=True, slots=True)
class IndexCalibration:
    index: str
    anchors: list[AnchorTime]
    problem: str = ""  # why it is absurd, and cannot be used

    @property
    def times_s(self) -> list[float]:
        return [anchor.rt_s for anchor in self.anchors]
