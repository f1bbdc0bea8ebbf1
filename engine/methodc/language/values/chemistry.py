"""Formulas, and the properties of compounds."""

from methodc.chemistry import FormulaError, composition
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
        composition(formula)
    except FormulaError as error:
        help = 'write one such as "C12H4Cl6", "C14D10" or "[13C]12H4Cl6"'
        raise Mistake("bad-formula", str(error), node.span, help) from None
    return formula


def _property(entry: syntax.Entry, _names: Names) -> Amount | str:
    node = only(entry)
    if isinstance(node, syntax.Text):
        return node.text
    return amount_of(node, "a number or text in quotes", '0.1, 385 ug/g or "2,4-Cl"')


FORMULA = ValueType("a formula in quotes", lambda entry, _: formula_of(only(entry)))
PROPERTY = ValueType("a number with its unit, or text", _property)
