"""Arguments that are numbers, checked before they can become a plausible wrong result."""

import numpy as np

from methodc.api.errors import ArgumentError
from methodc.chemistry import FormulaError, check_formula, composition, formula_text
from methodc.plan.acquisition import Ion, Mass
from methodc.readers.run import Floats

_SHAPES = ("a number", "a list of numbers", "a table of numbers, with rows of one length")
_LARGEST = 1e30  # so that no product or square overflows


def as_array(name: str, value: object, dimensions: int, gaps: bool = False) -> Floats:
    """Checks an argument, and gives a copy of it as an array of floats with these dimensions.

    With `gaps`, None, NaN and masked values are allowed, and become NaN.
    """
    refusal = ArgumentError(f"{name} must be {_SHAPES[dimensions]}")
    try:
        if np.asarray(value).dtype.kind not in "iufO":
            raise refusal
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise refusal from None
    if array.ndim != dimensions or not array.size:
        raise refusal
    if isinstance(value, np.ma.MaskedArray):
        array[np.ma.getmaskarray(value)] = np.nan
    if (np.abs(array) > _LARGEST).any():
        raise ArgumentError(f"{name} has a value that is infinite or too large")
    if not gaps and np.isnan(array).any():
        raise ArgumentError(f"{name} has a missing value")
    return array


def as_number(name: str, value: object, least: float, most: float) -> float:
    number = float(as_array(name, value, 0))
    if not least <= number <= most:
        raise ArgumentError(f"{name} must be from {least:g} to {most:g}, not {number:g}")
    return number


def as_series(names: tuple[str, str], times: object, values: object) -> tuple[Floats, Floats]:
    clock, signal = as_array(names[0], times, 1), as_array(names[1], values, 1, gaps=True)
    if len(clock) != len(signal):
        raise ArgumentError(f"{names[0]} has {len(clock)} values, and {names[1]} {len(signal)}")
    if (np.diff(clock) <= 0).any():
        raise ArgumentError(f"{names[0]} must rise from each value to the next")
    return clock, signal


def as_formula(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise ArgumentError(f"{name} must be a formula such as 'C12H4Cl6'")
    try:
        check_formula(value)
    except FormulaError as error:
        raise ArgumentError(f"{name}: {error}") from None
    return formula_text(composition(value))


def as_ion(value: object) -> Ion:
    """Reads an argument as an ion. As in a method, a mass with no decimals is nominal."""
    text = str(value).strip().lower()
    if text == "tic":
        return Ion(mz=None)
    parts = [part.strip() for part in text.split("->")]
    is_plain = text.isascii() and all(part.replace(".", "", 1).isdigit() for part in parts)
    if not is_plain or len(parts) > 2 or not all(1 <= float(part) <= 1e5 for part in parts):
        raise ArgumentError(f"{value!r:.60} is not an ion; write 178, 373.8207, 362 -> 327 or tic")
    masses = [Mass(value=float(part), nominal=part.isdigit()) for part in parts]
    return Ion(mz=masses[-1], precursor=masses[0] if masses[1:] else None)
