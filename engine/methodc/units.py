"""The units that methods and tables may use. A small table: pint is slow and reads ppt as pints."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize


class Dimension(NamedTuple):
    mass: float = 0
    volume: float = 0
    time: float = 0
    moles: float = 0
    voltage: float = 0

    def times(self, other: "Dimension", power: float = 1) -> "Dimension":
        return Dimension(*(a + power * b for a, b in zip(self, other, strict=True)))

    def describe(self) -> str:
        return _DESCRIPTIONS.get(self, "a quantity with a compound unit")


NONE = Dimension()
MASS = Dimension(mass=1)
VOLUME = Dimension(volume=1)
TIME = Dimension(time=1)
MOLES = Dimension(moles=1)
VOLTAGE = Dimension(voltage=1)
MASS_PER_VOLUME = Dimension(mass=1, volume=-1)
MOLES_PER_VOLUME = Dimension(moles=1, volume=-1)
MOLES_PER_MASS = Dimension(moles=1, mass=-1)

_DESCRIPTIONS = {
    NONE: "a plain number",
    MASS: "a mass",
    VOLUME: "a volume",
    TIME: "a time",
    MOLES: "an amount of substance",
    VOLTAGE: "a voltage",
    MASS_PER_VOLUME: "a mass per volume",
    MOLES_PER_VOLUME: "a molar concentration",
    MOLES_PER_MASS: "moles per mass",
}

# In g, L, s, mol and V.
_SIMPLE: dict[str, tuple[float, Dimension]] = {
    **{p + "g": (f, MASS) for p, f in [("k", 1e3), ("", 1), ("m", 1e-3), ("u", 1e-6)]},
    **{p + "g": (f, MASS) for p, f in [("n", 1e-9), ("p", 1e-12), ("f", 1e-15)]},
    **{p + "L": (f, VOLUME) for p, f in [("", 1), ("d", 0.1), ("m", 1e-3), ("u", 1e-6)]},
    **{p + "mol": (f, MOLES) for p, f in [("", 1), ("m", 1e-3), ("u", 1e-6), ("n", 1e-9)]},
    **{p + "mol": (f, MOLES) for p, f in [("p", 1e-12), ("f", 1e-15)]},
    **{p + "M": (f, MOLES_PER_VOLUME) for p, f in [("m", 1e-3), ("u", 1e-6), ("n", 1e-9)]},
    "pM": (1e-12, MOLES_PER_VOLUME),
    "nL": (1e-9, VOLUME),
    "m3": (1e3, VOLUME),
    "ms": (1e-3, TIME),
    "s": (1, TIME),
    "min": (60, TIME),
    "h": (3600, TIME),
    "d": (86400, TIME),
    "V": (1, VOLTAGE),
    "mV": (1e-3, VOLTAGE),
    "%": (1e-2, NONE),
    "ppm": (1e-6, NONE),
    "ppb": (1e-9, NONE),
    "ppt": (1e-12, NONE),
}
PARTS_PER = {"ppm": "ug/mL or mg/kg", "ppb": "ng/mL or ug/kg", "ppt": "ng/L or ng/kg"}
_SPELLINGS = {symbol.lower(): symbol for symbol in _SIMPLE} | {
    **dict.fromkeys(["sec", "secs", "second", "seconds"], "s"),
    **dict.fromkeys(["mins", "minute", "minutes"], "min"),
    **dict.fromkeys(["hr", "hour", "hours"], "h"),
    **dict.fromkeys(["day", "days"], "d"),
    "mcg": "ug",
    **dict.fromkeys(["gram", "grams"], "g"),
    **dict.fromkeys(["litre", "litres", "liter", "liters"], "L"),
    **dict.fromkeys(["percent", "pct"], "%"),
}
COMMON = (*_SIMPLE, "ug/mL", "ng/mL", "mg/mL", "ng/uL", "pg/uL", "mg/L", "ug/L", "ng/L", "mg/kg")


@dataclass(frozen=True, slots=True)
class Unit:
    symbol: str
    scale: float
    dimension: Dimension

    @property
    def is_content(self) -> bool:
        """Whether it can say how much of a compound there is: ng, ug/mL, mg/kg, uM, %."""
        if self.dimension == NONE:
            return self.symbol == "%" or "/" in self.symbol
        return self.dimension in (MASS, MOLES, MASS_PER_VOLUME, MOLES_PER_VOLUME, MOLES_PER_MASS)

    def describe(self) -> str:
        if self.symbol == "%":
            return "a percentage"
        if self.dimension == NONE and self.symbol:
            return "a mass fraction" if "/" in self.symbol else "a ratio"
        return self.dimension.describe()


PLAIN = Unit("", 1, NONE)


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    """The unit with this spelling, in any letter case and with either mu."""
    if not text.strip():
        return PLAIN
    text = normalize("NFKC", text).lower().replace("μ", "u").replace("∕", "/")
    if inverse := re.fullmatch(r"(\w+)[ ·⋅.*](\w+)\^?[-−–]1", text):  # as journals write ug/mL
        text = f"{inverse[1]}/{inverse[2]}"
    parts = text.split("/")
    symbols = [_SPELLINGS.get(part.strip(), "") for part in parts]
    if len(symbols) > 2 or not all(symbols):
        return None
    scale, dimension = _SIMPLE[symbols[0]]
    if len(symbols) == 2:
        per_scale, per_dimension = _SIMPLE[symbols[1]]
        if NONE in (dimension, per_dimension):
            return None
        scale, dimension = scale / per_scale, dimension.times(per_dimension, -1)
    return Unit("/".join(symbols), scale, dimension)


def unit(symbol: str) -> Unit:
    """Looks up a unit that has been checked before. Raises ValueError for an unknown one."""
    found = find_unit(symbol)
    if found is None:
        raise ValueError(f"`{symbol}` is not a unit")
    return found


def are_alike(one: str, other: str) -> bool:
    """Whether they convert into each other. A bare number is never taken for a percentage."""
    return unit(one).dimension == unit(other).dimension and bool(one) == bool(other)


def tidy(value: float) -> float:
    """Drops the rounding dust of a conversion, so that 0.15 min and 9 s are the same number."""
    return float(f"{value:.14g}")


def convert(value: float, source: str, target: str) -> float:
    start, end = unit(source), unit(target)
    if start.dimension != end.dimension:
        raise ValueError(f"{source} cannot be converted to {target}")
    return value * tidy(start.scale / end.scale)
