"""Facts of a calibration curve and its points."""

from __future__ import annotations

from typing import TYPE_CHECKING

from methodc.rules import types
from methodc.rules.facts.base import Scope, fact
from methodc.rules.quantity import Quantity, quantity_or_none

if TYPE_CHECKING:
    from methodc.results.curves import Curve, Point
    from methodc.rules.facts.records import BatchRecords


class CalibrationFacts(Scope):
    """One target's curve. A flag goes on all the results that use it."""

    has_target = True

    def __init__(self, index: BatchRecords[Scope], curve: Curve) -> None:
        self.index, self.curve, self.target_name = index, curve, curve.analyte
        self.calibration_set = curve.calibration_set
        if index.curve_counts[curve.analyte] > 1:
            self.detail = curve.title

    @fact(types.thing("analyte"))
    def analyte(self) -> Scope:
        """The target that it calibrates."""
        return self.index.analytes[self.target_name]

    @fact(types.one_of("average_rf", "linear", "quadratic"))
    def model(self) -> str:
        """Its model."""
        return self.curve.settings.model

    @fact(types.TRUTH)
    def fitted(self) -> bool:
        """False if the curve was refused."""
        return self.curve.fit is not None

    @fact(types.TRUTH)
    def saved(self) -> bool:
        """Whether it is taken from an earlier batch."""
        return self.curve.saved is not None

    @fact(types.TRUTH)
    def from_check(self) -> bool:
        """Whether it is the response factor of one check, by `response_from = check`."""
        return self.curve.from_check

    @fact(types.PERCENT, missing="no second-source check holds it")
    def second_source_recovery(self) -> float | None:
        """In the last second-source check that was read from it, here or before it was saved."""
        return self.curve.second_source

    @fact(types.TRUTH)
    def weighted(self) -> bool:
        """Whether its points are weighted, as those of `average_rf` always are."""
        return self.curve.settings.weight != "none"

    @fact(types.TRUTH)
    def forced(self) -> bool:
        """Whether it is forced through the origin, as `average_rf` always is."""
        return self.curve.settings.origin == "forced"

    @fact(types.NUMBER)
    def points(self) -> int:
        """How many injections are in the fit."""
        return len(self.curve.used)

    @fact(types.NUMBER)
    def levels(self) -> int:
        """How many different concentrations above zero are in the fit."""
        return len({point.x for point in self.curve.used if point.x})

    @fact(types.NUMBER)
    def rf(self) -> float | None:
        """The mean response factor."""
        return self.curve.rf

    @fact(types.PERCENT, missing="the curve has fewer than two points")
    def rsd(self) -> float | None:
        """The relative standard deviation of the response factors."""
        return self.curve.rsd

    @fact(types.NUMBER, missing="the curve has too few levels, or was refused")
    def r2(self) -> float | None:
        """The coefficient of determination."""
        return self.curve.fit.r2 if self.curve.fit else None

    @fact(types.PERCENT, missing="the curve has too few points, or was refused")
    def rse(self) -> float | None:
        """The relative standard error."""
        return self.curve.rse

    @fact(types.IN_SOLUTION, missing="there is no curve")
    def lowest(self) -> Quantity | None:
        """The lowest concentration above zero in the fit."""
        return quantity_or_none(self.curve.lowest, self.curve.unit)

    @fact(types.IN_SOLUTION, missing="there is no curve")
    def highest(self) -> Quantity | None:
        """The highest concentration in the fit."""
        return quantity_or_none(self.curve.highest, self.curve.unit)

    @fact(types.collection("point"))
    def all_points(self) -> list[PointFacts]:
        """Its points, in the fit or not."""
        return [PointFacts(self, point) for point in self.curve.points]


class PointFacts(Scope):
    """One target in one calibration run. A flag goes on all the results that use the curve."""

    has_target = True

    def __init__(self, curve: CalibrationFacts, point: Point) -> None:
        self.index, self.owner, self.point = curve.index, curve, point
        self.sample_name, self.target_name = point.sample, curve.target_name
        self.calibration_set = curve.calibration_set
        # A saved run may have the name of one of today's.
        self.detail = curve.detail if curve.curve.saved else ""

    @fact(types.thing("analyte"))
    def analyte(self) -> Scope:
        """Its target."""
        return self.owner.analyte()

    @fact(types.thing("calibration"))
    def calibration(self) -> Scope:
        """Its curve."""
        return self.owner

    @fact(types.TRUTH)
    def used(self) -> bool:
        """Whether it is in the fit."""
        return self.point.used

    @fact(types.IN_SOLUTION)
    def expected(self) -> Quantity:
        """Its true concentration."""
        return Quantity.of(self.point.x, self.owner.curve.unit)

    @fact(types.TRUTH)
    def leaves_gap(self) -> bool:
        """Whether its level is missing from the fit, though a lower and a higher one are in it."""
        if self.point.used:
            return False
        kept = {point.x for point in self.owner.curve.used if point.x}
        return bool(kept) and self.point.x not in kept and min(kept) < self.point.x < max(kept)

    @fact(types.TRUTH)
    def is_lowest(self) -> bool:
        """Whether it is at the lowest concentration in the fit."""
        return self.point.x == self.owner.curve.lowest

    @fact(types.NUMBER)
    def rf(self) -> float | None:
        """Its response factor."""
        return self.point.rf

    @fact(types.PERCENT, missing="the curve gives no concentration for this response")
    def error(self) -> float | None:
        """Its refit error: the concentration read from the curve, against the true one."""
        return self.point.error
