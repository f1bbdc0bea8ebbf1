"""Formulas, and the properties of compounds."""

from dataclasses import dataclass

from methodc.chemistry import FormulaError, check_formula
from methodc.language import syntax
from methodc.language.diagnostics import Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values.basic import only, text_of
from methodc.language.values.quantities import amount_of
from methodc.plan.base import Amount


def formula_of(node: syntax.Node) -> str:
    formula = text_of(node).strip()
    try:
        check_formula(formula)
    except FormulaError as error:
        help = 'write one such as "C12H4Cl6", "C14D10" or "[13C]12H4Cl6"'
        raise Mistake("bad-formula", str(error), node.span, help) from None
    return formula


@dataclass(frozen=True)
class Marked:
    value: Amount | str
    is_unverified: bool


def marked(entry: syntax.Entry, _names: Names) -> Marked:
    """Reads a number or a text, which may be marked as `unverified(...)`.

    The mark is part of the value, so that amending the value removes it.
    """
    node = only(entry)
    if isinstance(node, syntax.Call) and (node.function.text, len(node.arguments)) == (
        "unverified",
        1,
    ):
        return Marked(_number_or_text(node.arguments[0]), True)
    return Marked(_number_or_text(node), False)


def _number_or_text(node: syntax.Node) -> Amount | str:
    if isinstance(node, syntax.Text):
        return node.text
    return amount_of(node, "a number or text in quotes", '0.1, 385 ug/g or "2,4-Cl"')


FORMULA = ValueType("a formula in quotes", lambda entry, _: formula_of(only(entry)))
NUMBER_OR_TEXT = ValueType("a number with its unit, or text", lambda e, _: _number_or_text(only(e)))
PROPERTY = ValueType("a number with its unit, or text; or `unverified(number)`", marked)
