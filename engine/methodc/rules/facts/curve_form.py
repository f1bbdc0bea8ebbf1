"""Facts of how a curve was made: its weights, and the levels that it leaves out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from methodc.rules import types
from methodc.rules.facts.base import Scope, fact

if TYPE_CHECKING:
    from methodc.results.curves import Curve, Point
    from methodc.rules.facts.calibration import CalibrationFacts


class CurveFormFacts(Scope):
    curve: Curve

    @fact(types.TRUTH)
    def weighted(self) -> bool:
        """Whether its points are weighted, as those of `average_rf` always are."""
        return self.curve.settings.weight != "none"


class PointFormFacts(Scope):
    owner: CalibrationFacts
    point: Point

    @fact(types.TRUTH)
    def leaves_gap(self) -> bool:
        """Whether its level is missing from the fit, though a lower and a higher one are in it."""
        if self.point.used:
            return False
        kept = {point.x for point in self.owner.curve.used if point.x}
        return bool(kept) and self.point.x not in kept and min(kept) < self.point.x < max(kept)
