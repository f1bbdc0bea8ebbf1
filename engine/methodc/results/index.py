"""A retention index as it was calibrated in one run."""

from dataclasses import dataclass
from typing import Literal

from methodc.doubts.record import Doubt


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
    refusal: Doubt | None = None  # why it is absurd, and cannot be used

    @property
    def problem(self) -> str:
        return self.refusal.message if self.refusal else ""

    @property
    def times_s(self) -> list[float]:
        return [anchor.rt_s for anchor in self.anchors]
