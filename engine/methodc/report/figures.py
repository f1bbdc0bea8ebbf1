"""Numbers rounded for reading. A missing number is a dash, and a small one is never 0."""

import math

MISSING = "–"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

FULL_DIGITS = 5  # enough to repeat the arithmetic on a calculator


def significant(value: float | None, digits: int = 3) -> str:
    """Writes a number to `digits` significant digits, with a power of ten if it is extreme."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if -9999 < value < 9999 and "e" not in (short := f"{value:#.{digits}g}"):  # the usual, quickly
        return short.rstrip(".").replace("-", "−")
    rounded = f"{value:.{digits - 1}e}"
    mantissa, exponent = rounded.split("e")
    if -4 <= int(exponent) < 9:
        return fixed(float(rounded), max(digits - 1 - int(exponent), 0))
    return f"{mantissa}×{power_of_ten(int(exponent))}".replace("-", "−")


def uncertainty_of(value: float, uncertainty: float) -> str:
    """Writes an uncertainty to one digit, or two if the value's three digits reach the second."""
    is_wide = not value or math.floor(math.log10(uncertainty)) >= math.log10(abs(value)) // 1 - 1
    return significant(uncertainty, 2 if is_wide else 1)


def fixed(value: float | None, decimals: int = 1) -> str:
    """Writes a number with a fixed count of decimals.

    From 10 000 up, thousands are set apart by a narrow space, since a comma is a decimal mark to
    many.
    """
    if value is None or not math.isfinite(value):
        return MISSING
    grouping = "," if abs(value) >= 10_000 else ""
    return f"{value:z{grouping}.{decimals}f}".replace(",", "\u202f").replace("-", "−")


def plain(value: float | None) -> str:
    """Writes a number that someone typed, keeping up to eight of its digits."""
    return MISSING if value is None else f"{value:.8g}"


def minutes(time_s: float | None) -> str:
    return fixed(None if time_s is None else time_s / 60, 3)


def percent(fraction: float | None) -> str:
    return MISSING if fraction is None else f"{fixed(100 * fraction)}\u00a0%"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)
