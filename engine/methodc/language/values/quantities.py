"""Numbers with units, ranges and tolerances."""

from collections.abc import Callable
from dataclasses import replace

from methodc import units
from methodc.language import syntax
from methodc.language.diagnostics import Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.source import SourceSpan
from methodc.language.values.basic import finite, only, out_of_range, several, wrong_value
from methodc.plan import base
from methodc.plan.acquisition import MassTolerance
from methodc.plan.base import Amount
from methodc.wording import closest


def unit_named(text: str, span: SourceSpan) -> units.Unit:
    if found := units.find_unit(text):
        return found
    near = closest(text, units.COMMON)
    help = f"did you mean `{near}`?" if near else "units are such as min, s, ng, ug/mL, mg/kg and %"
    raise Mistake("unknown-unit", f"unknown unit `{text}`", span, help)


def amount_of(node: syntax.Node, wanted: str = "a number", example: str = "2 ug/mL") -> Amount:
    if not isinstance(node, syntax.Number):
        raise wrong_value(node.span, wanted, f"write one such as {example}")
    return Amount(value=finite(node), unit=unit_named(node.unit, node.span).symbol)


def refuse_parts_per(unit: str, span: SourceSpan) -> None:
    if unit in units.PARTS_PER:
        message = f"`{unit}` is ambiguous as a concentration"
        raise Mistake("ambiguous-unit", message, span, f"write {units.PARTS_PER[unit]}")


def _measured(
    node: syntax.Node, wanted: str, usual: str, accepts: Callable[[units.Unit], bool]
) -> Amount:
    amount = amount_of(node, wanted, f"2 {usual}")
    if not amount.unit:
        help = f"add its unit, such as {amount.value:g} {usual}"
        raise Mistake("missing-unit", f"{wanted} needs a unit", node.span, help)
    unit = units.unit(amount.unit)
    if not accepts(unit):
        message = f"this is {unit.describe()}, but {wanted} is needed"
        raise Mistake("wrong-unit", message, node.span, f"use a unit such as {usual}")
    if amount.value < 0:
        raise out_of_range(node.span, f"{wanted} cannot be negative", "remove the minus sign")
    return amount


def seconds_of(node: syntax.Node) -> float:
    amount = _measured(node, "a time", "min", lambda unit: unit.dimension == units.TIME)
    return units.tidy(amount.to("s"))


def content_of(node: syntax.Node) -> Amount:
    if isinstance(node, syntax.Number):
        refuse_parts_per(node.unit.lower(), node.span)
    return _measured(node, "a concentration or amount", "ug/mL", lambda unit: unit.is_content)


def fraction_of(node: syntax.Node) -> float:
    return units.tidy(_measured(node, "a percentage", "%", lambda u: u.symbol == "%").value / 100)


def ends_of(node: syntax.Binary) -> tuple[syntax.Node, syntax.Node]:
    """Gives the two ends of a range. In `30 .. 50 min`, the unit at the end serves both."""
    low, high = node.left, node.right
    if isinstance(low, syntax.Number) and isinstance(high, syntax.Number) and not low.unit:
        low = replace(low, unit=high.unit)
    return low, high


def refuse_reversed(node: syntax.Binary, low: float, high: float, what: str = "range") -> None:
    if low > high:
        left, right = node.left, node.right
        mended = f"{right.span.text} .. {left.span.text}"
        if isinstance(left, syntax.Number) and isinstance(right, syntax.Number) and not left.unit:
            mended = f"{right.value:g} .. {left.value:g} {right.unit}".strip()
        message = f"this {what} ends before it starts"
        raise Mistake("reversed-range", message, node.span, f"write {mended}")


def refuse_dash(node: syntax.Node) -> None:
    if isinstance(node, syntax.Binary) and node.operator == "-":
        help = f"write {node.left.span.text} .. {node.right.span.text}"
        raise Mistake("wrong-value", "a range is written with two dots", node.span, help)


def interval_of(
    node: syntax.Node, read: Callable[[syntax.Node], float], what: str, example: str
) -> tuple[float, float, float]:
    """The start, middle and end of `a .. b` or `a ± b`, each read by `read`."""
    refuse_dash(node)
    if isinstance(node, syntax.Binary) and node.operator == "..":
        high = read(node.right)
        low = read(ends_of(node)[0])
        refuse_reversed(node, low, high, what)
        return low, units.tidy((low + high) / 2), high
    if isinstance(node, syntax.Binary) and node.operator == "±":
        middle = read(node.left)
        relative = isinstance(node.right, syntax.Number) and node.right.unit == "%"
        half = middle * fraction_of(node.right) if relative else read(node.right)
        return units.tidy(middle - half), middle, units.tidy(middle + half)
    raise wrong_value(node.span, f"a {what}", f"write one such as {example}")


def mismatch(left: str, right: str, span: SourceSpan, verb: str = "be compared with") -> Mistake:
    return Mistake("unit-mismatch", f"{left} cannot {verb} {right}", span, "give both like units")


def _limit(entry: syntax.Entry, _names: Names) -> Amount | base.Span:
    node = only(entry)
    refuse_dash(node)
    if not (isinstance(node, syntax.Binary) and node.operator in ("..", "±")):
        return amount_of(node, "a number or a range", "0.99, 20 % or 80 .. 120 %")
    first, second = map(
        amount_of, ends_of(node) if node.operator == ".." else (node.left, node.right)
    )
    relative = node.operator == "±" and second.unit == "%" and first.unit not in ("%", "")
    if not relative and (
        first.dimension != second.dimension or bool(first.unit) != bool(second.unit)
    ):
        described = [units.unit(amount.unit).describe() for amount in (first, second)]
        raise mismatch(described[0], described[1], node.span, "make a range with")
    other = first.value * second.value / 100 if relative else second.to(first.unit)
    low, high = (first.value, other)
    if node.operator == "±":
        low, high = first.value - abs(other), first.value + abs(other)
    refuse_reversed(node, low, high)
    ends = [Amount(value=units.tidy(value), unit=first.unit) for value in (low, high)]
    return base.Span(low=ends[0], high=ends[1])


def _mass_tolerance(entry: syntax.Entry, _names: Names) -> MassTolerance:
    node = only(entry)
    help = "write one such as 10 ppm or 0.3 Da"
    if not isinstance(node, syntax.Number):
        raise wrong_value(node.span, "a mass tolerance", help)
    unit = node.unit.lower()
    if unit not in ("ppm", "da", "u", "amu", "mda"):
        code = "wrong-unit" if unit else "missing-unit"
        raise Mistake(code, "a mass tolerance is in ppm, Da or mDa", node.span, help)
    if finite(node) <= 0:
        raise out_of_range(node.span, "a mass tolerance must be above zero", help)
    if unit == "ppm":
        return MassTolerance(value=node.value, unit="ppm")
    return MassTolerance(value=units.tidy(node.value / (1000 if unit == "mda" else 1)), unit="Da")


def _positive_content(entry: syntax.Entry, _names: Names) -> Amount:
    amount = content_of(only(entry))
    if amount.value == 0:
        help = "give the real amount"
        raise out_of_range(entry.value_span, f"`{entry.key.text}` cannot be zero", help)
    return amount


def _time_range(entry: syntax.Entry, _names: Names) -> tuple[float, float]:
    start, _, end = interval_of(only(entry), seconds_of, "window", "30 .. 50 min")
    return start, end


def percentage(most: float = 100) -> ValueType:
    """Makes a value type that takes a percentage up to `most`, and gives it as a fraction."""

    def read(entry: syntax.Entry, _names: Names) -> float:
        fraction = fraction_of(only(entry))
        if fraction * 100 > most:
            message = f"`{entry.key.text}` cannot be {entry.value_span.text}"
            raise out_of_range(entry.value_span, message, f"it must be from 0 to {most:g} %")
        return fraction

    return ValueType("a percentage", read)


def _unit_of(node: syntax.Node) -> units.Unit:
    return unit_named(node.text if isinstance(node, syntax.Text) else node.span.text, node.span)


def _content_units(entry: syntax.Entry, _names: Names) -> tuple[str, ...]:
    found = []
    for node in several(entry):
        unit = _unit_of(node)
        refuse_parts_per(unit.symbol, node.span)
        if not unit.is_content:
            message = f"a result cannot be {unit.describe()}"
            raise Mistake("wrong-unit", message, node.span, "use a unit such as ug/kg")
        found.append(unit.symbol)
    return tuple(found)


UNIT = ValueType("a unit", lambda entry, _: _unit_of(only(entry)).symbol)
CONTENT_UNITS = ValueType("units of concentration", _content_units)
CONTENT = ValueType("a concentration or amount", lambda entry, _: content_of(only(entry)))
POSITIVE_CONTENT = ValueType("a concentration or amount", _positive_content)
TIME = ValueType("a time", lambda entry, _: seconds_of(only(entry)))
TIME_RANGE = ValueType("a range of times", _time_range)
LIMIT = ValueType("a number or range, with its unit", _limit)
MASS_TOLERANCE = ValueType("`ppm`, `Da` or `mDa`", _mass_tolerance)
