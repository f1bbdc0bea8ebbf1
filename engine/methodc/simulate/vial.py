"""The true contents of one vial."""

from dataclasses import dataclass

from methodc.simulate.recipe import Constituent


@dataclass(frozen=True)
class Portion:
    constituent: Constituent
    concentration: float  # in the whole's unit


@dataclass(frozen=True)
class Vial:
    """Concentrations in the injected solution, each in its target's unit. Zero if absent."""

    separate: dict[str, float]  # of each target, apart from what another holds of it
    portions: dict[str, list[Portion]]  # of each target that has constituents
    whole: dict[str, float]
