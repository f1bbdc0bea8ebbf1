"""Reads ion fractions, coefficients and constants."""

from typing import get_args

from methodc.language import syntax
from methodc.language.diagnostics import Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values.basic import only, or_word, out_of_range, several, word_of, wrong_value
from methodc.language.values.chemistry import Marked, marked
from methodc.language.values.quantities import amount_of, percentage
from methodc.plan.base import Amount
from methodc.plan.response import CompoundClass, IonFraction
from methodc.wording import listing, suggest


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


def _coefficient(entry: syntax.Entry, names: Names) -> Marked:
    found = marked(entry, names)
    if not isinstance(found.value, Amount) or found.value.unit:
        raise wrong_value(entry.value_span, "a number with no unit", "write one such as 1.43")
    return found


def _classes(entry: syntax.Entry, _names: Names) -> tuple[str, ...]:
    for node in several(entry):
        if word_of(node) not in _CLASSES:
            message = f"`{node.span.text}` is not a class of compounds"
            raise Mistake("unknown-choice", message, node.span, suggest(word_of(node), _CLASSES))
    written = set(map(word_of, entry.values))
    return tuple(name for name in _CLASSES if name in written)


_CLASSES: tuple[str, ...] = get_args(CompoundClass)
CLASSES = ValueType(
    f"a list of {listing((f'`{c}`' for c in _CLASSES), 'or', most=10)}", _classes, _CLASSES
)
FRACTION = or_word(
    ValueType("a percentage, an MSP library in quotes", _fraction),
    measured=IonFraction(source="measured"),
)
COEFFICIENT = ValueType("a number, or `unverified(number)`", _coefficient)
CONSTANT = ValueType("a number with its unit", lambda entry, _: amount_of(only(entry)))
