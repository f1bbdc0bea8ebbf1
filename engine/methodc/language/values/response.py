"""Ion fractions, voltages and coefficients."""

from methodc import units
from methodc.language import syntax
from methodc.language.diagnostics import Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values.basic import only, or_word, out_of_range, several, wrong_value
from methodc.language.values.chemistry import Marked, marked
from methodc.language.values.ions import mass_of
from methodc.language.values.quantities import amount_of, percentage
from methodc.plan.base import Amount
from methodc.plan.response import IonFraction

_EVERY_MASS = (1.0, 100_000.0)


def _fraction(entry: syntax.Entry, names: Names) -> IonFraction | syntax.Text:
    node = only(entry)
    if isinstance(node, syntax.Text):
        # As with `use`: a method must not make us quote any file, or call a server.
        written = node.text.replace("\\", "/")
        if not written.lower().endswith(".msp") or written.startswith("//"):
            message = "only a .msp library on this computer's drives can be read"
            raise Mistake("wrong-value", message, node.span, 'write fraction = "library.msp"')
        return node
    if not (share := percentage().read(entry, names)):
        raise out_of_range(node.span, "`fraction` cannot be zero", "write one such as 23.7 %")
    return IonFraction(value=share)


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


def _coefficient(entry: syntax.Entry, names: Names) -> Marked:
    found = marked(entry, names)
    if not isinstance(found.value, Amount) or found.value.unit:
        raise wrong_value(entry.value_span, "a number with no unit", "write one such as 1.43")
    return found


FRACTION = or_word(
    ValueType("a percentage, an MSP library in quotes", _fraction),
    measured=IonFraction(source="measured"),
)
VOLTAGE = ValueType("a voltage", lambda entry, _: _volts(only(entry)))
RAMP = ValueType("a voltage, or a list of `m/z -> voltage`", _ramp)
COEFFICIENT = ValueType("a number, or `unverified(number)`", _coefficient)
CONSTANT = ValueType("a number with its unit", lambda entry, _: amount_of(only(entry)))
