"""A response factor from a model."""

from dataclasses import dataclass, field

from methodc.doubts.record import Doubt
from methodc.results.measurement import Measure


@dataclass(frozen=True, slots=True)
class Estimate:
    analyte: str
    model: str
    value: float | None = None  # the product of the terms; None with a `refusal`
    terms: dict[str, float] = field(default_factory=dict)  # over the lender's, if it has one
    inputs: list[Measure] = field(default_factory=list)  # such as "analyte.fraction"
    refusal: Doubt | None = None
    doubts: list[Doubt] = field(default_factory=list)
    rf: float | None = None  # the value, times the lender's response factor if it has one
    observed: float | None = None  # the response factor that it is compared with

    @property
    def problem(self) -> str:
        return self.refusal.message if self.refusal else ""

    @property
    def cautions(self) -> list[str]:
        return [doubt.message for doubt in self.doubts]

    @property
    def over_observed(self) -> float | None:
        return self.rf / self.observed if self.rf and self.observed else None

    @property
    def measures(self) -> list[Measure]:
        figures = {
            "rf_estimated": self.rf,
            "estimated_over_observed": self.over_observed,
            **{f"term {name}": value for name, value in self.terms.items()},
        }
        return [Measure(name, value) for name, value in figures.items() if value is not None]
