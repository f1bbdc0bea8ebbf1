"""An ion offset voltage, and a ramp of them over the masses."""

from methodc import units
from methodc.language import syntax
from methodc.language.diagnostics import Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values.basic import only, out_of_range, several, wrong_value
from methodc.language.values.ions import mass_of
from methodc.language.values.quantities import amount_of

_EVERY_MASS = (1.0, 100_000.0)


def _volts(node: syntax.Node) -> float:
    amount = amount_of(node, "a voltage", "5.1 V")
    if amount.dimension != units.VOLTAGE:
        raise wrong_value(node.span, "a voltage", "write one such as 5.1 V")
    if amount.value <= 0:
        raise out_of_range(node.span, "the voltage must be above zero", "give its size, unsigned")
    return units.tidy(amount.to("V"))


def _ramp(entry: syntax.Entry, _names: Names) -> tuple[tuple[float, float], ...]:
    nodes, help = several(entry), "write 50 -> 4.5 V, 500 -> 5.8 V"
    if len(nodes) == 1 and isinstance(nodes[0], syntax.Number):
        return tuple((mass, _volts(nodes[0])) for mass in _EVERY_MASS)
    points: dict[float, float] = {}
    for node in nodes:
        if not (isinstance(node, syntax.Binary) and node.operator == "->"):
            raise wrong_value(node.span, "an m/z with its voltage", help)
        if (mass := mass_of(node.left).value) in points:
            raise Mistake("duplicate-ion", f"m/z {mass:g} is listed twice", node.span, help)
        points[mass] = _volts(node.right)
    return tuple(sorted(points.items()))


VOLTAGE = ValueType("a voltage", lambda entry, _: _volts(only(entry)))


RAMP = ValueType("a voltage, or a list of `m/z -> voltage`", _ramp)
