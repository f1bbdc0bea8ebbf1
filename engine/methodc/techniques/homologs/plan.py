"""A homolog and its settings, as a plan stores them."""

from typing import Any, ClassVar, Literal

from pydantic import Field

from methodc.plan.acquisition import Ion
from methodc.plan.base import Frozen
from methodc.plan.targets import AreaForm, SignalTarget


class Matching(Frozen):
    """The criteria by which a peak in a homolog's window is one of its isomers.

    Shares are fractions: 0.2 is 20 %.
    """

    mode: Literal["adaptive", "literal"] = "adaptive"
    ratio_tolerance: float = Field(default=0.2, ge=0)
    consecutive_scans: int = Field(default=4, ge=1)
    max_scan_error: float = Field(default=7, ge=0)
    min_q_value: float = Field(default=80, ge=0, le=100)
    min_signal_to_noise: float = Field(default=3, ge=0)


class Homolog(SignalTarget):
    """A target that sums the peaks which match its fragmentation patterns.

    `ions` is its molecular ion alone, and `at` its window.
    """

    form: ClassVar[AreaForm] = "judged_peaks"
    defining = ("matching", "homolog patterns")

    kind: Literal["homolog"] = "homolog"
    patterns: dict[str, tuple[Ion, ...]] = Field(min_length=1)  # each begins with the molecular ion
    matching: Matching = Matching()

    @property
    def extracted_ions(self) -> tuple[Ion, ...]:
        return tuple({str(ion): ion for ions in self.patterns.values() for ion in ions}.values())

    @property
    def ion_lists(self) -> dict[str, tuple[Ion, ...]]:
        return {f"pattern {name}": ions for name, ions in self.patterns.items()}

    def curve_basis(self, settings: dict[str, Any], window: str) -> dict[str, Any]:
        patterns = [settings.pop("patterns")]  # as one entry, and not one for each
        return super().curve_basis(settings | {"homolog patterns": patterns}, window)
