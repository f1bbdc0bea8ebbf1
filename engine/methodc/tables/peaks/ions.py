"""Which of a target's ions a table's ion is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from methodc.plan.acquisition import Ion, Mass, MassTolerance

_MASS = r"(\d{1,6}(?:[.,]\d{1,20})?)"
_ION = re.compile(rf"(?:m/z ?)?(?:{_MASS} ?(?:[-–—=]{{0,2}} ?>|→|/) ?)?{_MASS}", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class WrittenMass:
    value: float
    rounding: float  # half of its last digit


@dataclass(frozen=True, slots=True)
class WrittenIon:
    mz: WrittenMass | None  # None for the total ion current
    precursor: WrittenMass | None = None


@lru_cache(maxsize=4096)
def parse_ion(text: str) -> WrittenIon | None:
    if text.casefold() == "tic":
        return WrittenIon(None)
    match = _ION.fullmatch(text)
    return WrittenIon(_mass(match[2]), _mass(match[1])) if match else None


def _mass(digits: str | None) -> WrittenMass | None:
    if not digits:
        return None
    digits = digits.replace(",", ".")
    return WrittenMass(float(digits), 0.5 * 10.0 ** -len(digits.partition(".")[2]))


def position_of(text: str, ions: Sequence[Ion], tolerance: MassTolerance) -> int | None:
    """The index of the nearest ion that it can be. None if there is none, or two are as near."""
    written = parse_ion(text)
    if written is None:
        return None
    distances = {}
    for index, ion in enumerate(ions):
        product = _distance(written.mz, ion.mz, tolerance)
        precursor = _distance(written.precursor, ion.precursor, tolerance)
        if product is not None and precursor is not None:
            distances[index] = product + precursor
    nearest = [i for i, distance in distances.items() if distance == min(distances.values())]
    return nearest[0] if len(nearest) == 1 else None


def _distance(
    written: WrittenMass | None, mass: Mass | None, tolerance: MassTolerance
) -> float | None:
    if written is None or mass is None:
        return 0.0 if written is None and mass is None else None
    low, high = mass.window(tolerance)
    distance = abs(written.value - mass.value)
    is_rounded = not mass.nominal and distance <= written.rounding
    return distance if low <= written.value < high or is_rounded else None
