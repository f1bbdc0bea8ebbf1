"""From the injected solution to the original sample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from methodc import units
from methodc.doubts.catalogue.injections import PREPARATION_INCOMPLETE
from methodc.doubts.record import Doubt
from methodc.results.batch import Step
from methodc.results.samples import Sample


class PreparationError(Exception):
    """The sequence's preparation columns do not lead to a result."""

    def __init__(self, doubt: Doubt) -> None:
        super().__init__(doubt.message)
        self.doubt = doubt


@dataclass(frozen=True)
class Preparation:
    steps: list[Step]
    unit: str

    @property
    def factor(self) -> float:
        return math.prod(step.factor for step in self.steps)


def prepare(sample: Sample, unit: str, wanted_units: Sequence[str] = ()) -> Preparation:
    """Lists the steps from a concentration in `unit` to a result, with the unit that they reach.

    result = concentration × dilution × extract volume / (sample amount × dry fraction).
    """
    steps = []
    if sample.dilution is not None:
        steps.append(Step("dilution", sample.dilution, f"× {sample.dilution:g}"))
    top, _, per = unit.partition("/")
    if volume := sample.extract_volume:
        top, per = _per_volume(unit)
        steps.append(Step("extract_volume", volume.to(per), f"× {volume}"))
        unit = top
    if amount := sample.sample_amount:
        if units.unit(unit).dimension not in (units.MASS, units.MOLES):
            raise PreparationError(PREPARATION_INCOMPLETE(case="volume", unit=unit))
        steps.append(Step("sample_amount", 1 / amount.value, f"÷ {amount}"))
        unit = f"{top}/{amount.unit}"
    if sample.moisture is not None:
        _, _, per = unit.partition("/")
        if not per or units.unit(per).dimension != units.MASS:
            raise PreparationError(PREPARATION_INCOMPLETE(case="mass"))
        dry = 1 - sample.moisture
        steps.append(Step("moisture", 1 / dry, f"÷ {100 * dry:.6g} % dry"))
    wanted = next((other for other in wanted_units if units.are_alike(other, unit)), unit)
    if wanted != unit:
        scale = units.convert(1, unit, wanted)
        steps.append(Step("unit", scale, f"× {scale:g}, from {unit} to {wanted}"))
    return Preparation(steps, wanted)


def _per_volume(unit: str) -> tuple[str, str]:
    """Splits a concentration's unit, as ug/mL into ug and mL. A molar one is moles per litre."""
    dimension = units.unit(unit).dimension
    if dimension not in (units.MASS_PER_VOLUME, units.MOLES_PER_VOLUME):
        raise PreparationError(PREPARATION_INCOMPLETE(case="not_per_volume", unit=unit))
    top, _, per = unit.partition("/")
    return (top, per) if per else (unit.replace("M", "mol"), "L")
