"""What every plan model shares."""

from pydantic import BaseModel, ConfigDict

from methodc import units


class Frozen(BaseModel):
    # Building validators on first use keeps `methodc --help` and small checks quick.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Amount(Frozen):
    """A number in the unit that the method's author chose."""

    value: float
    unit: str

    def to(self, unit: str) -> float:
        return units.convert(self.value, self.unit, unit)

    @property
    def in_base_units(self) -> float:
        return self.value * units.unit(self.unit).scale

    @property
    def dimension(self) -> units.Dimension:
        return units.unit(self.unit).dimension

    def __str__(self) -> str:
        return f"{self.value:.12g} {self.unit}".strip()


class Span(Frozen):
    """A range with both ends included."""

    low: Amount
    high: Amount

    def holds(self, amount: Amount) -> bool:
        return self.low.to(amount.unit) <= amount.value <= self.high.to(amount.unit)

    def __str__(self) -> str:
        start = f"{self.low.value:.12g}" if self.low.unit == self.high.unit else str(self.low)
        return f"{start} .. {self.high}"
