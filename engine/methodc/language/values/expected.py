"""The values of an example: areas that are given, and what is expected of them."""

from datetime import datetime
from decimal import Decimal

from methodc import units
from methodc.language import syntax
from methodc.language.diagnostics import Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values import basic
from methodc.language.values.basic import finite, only, several, text_of, word_of, wrong_value
from methodc.language.values.quantities import LIMIT, amount_of
from methodc.language.values.references import SET_KINDS, declaration_of
from methodc.plan.base import Amount, Span
from methodc.wording import suggest

_OUTCOMES = ("pass", "warn", "fail", "not_evaluated", "none")


def _is_none(node: syntax.Node) -> bool:
    return isinstance(node, syntax.Name) and word_of(node) == "none"


def _area(node: syntax.Node) -> float | None:
    if _is_none(node):
        return None
    if not isinstance(node, syntax.Number) or node.unit or finite(node) < 0:
        raise wrong_value(node.span, "an area", "write digits only, or `none` for no peak")
    return node.value


def _areas(entry: syntax.Entry, _names: Names) -> tuple[float | None, ...]:
    basic.refuse_decimal_comma(several(entry))  # 79,450 would pass for two ions
    return tuple(map(_area, entry.values))


def _figure(entry: syntax.Entry, names: Names) -> Span:
    node = only(entry)
    if isinstance(node, syntax.Number):
        middle = amount_of(node)
        exponent = Decimal(node.digits).as_tuple().exponent
        return _around(middle, 0.5 * 10.0 ** max(-60, min(int(exponent), 60)))
    if isinstance(node, syntax.Binary) and node.operator == "±":
        middle, half = amount_of(node.left), amount_of(node.right)
        if half.unit == "%" and middle.unit != "%":
            return _around(middle, abs(middle.value * half.value) / 100)
    span: Span = LIMIT.read(entry, names)
    return span


def _around(middle: Amount, half: float) -> Span:
    low, high = (units.tidy(middle.value + side * half) for side in (-1, 1))
    return Span(low=Amount(value=low, unit=middle.unit), high=Amount(value=high, unit=middle.unit))


def _outcomes(entry: syntax.Entry, names: Names) -> list[tuple[str, str]]:
    """Reads the expected outcomes, each with the target that it is about, if any."""
    found = []
    for node in several(entry):
        word = node.function if isinstance(node, syntax.Call) else node
        if word_of(word) not in _OUTCOMES:
            message = f"`{word.span.text}` is not an outcome"
            raise Mistake("unknown-choice", message, word.span, suggest(word_of(word), _OUTCOMES))
        about = node.arguments if isinstance(node, syntax.Call) else ()
        if not about and len(entry.values) > 1:
            help = "write one outcome, or name the targets: pass(pyrene), fail(chrysene)"
            raise wrong_value(node.span, "a target", help)
        kinds = [*(kind for kind in SET_KINDS if kind != "group"), "total"]
        targets = [declaration_of(argument, names, kinds).name for argument in about]
        found += [(word_of(word), target) for target in targets or [""]]
    return found


def _local_name(entry: syntax.Entry, _names: Names) -> str:
    node = only(entry)
    return node.text if isinstance(node, syntax.Text) else node.span.text


def _moment(entry: syntax.Entry, _names: Names) -> datetime:
    try:
        return datetime.fromisoformat(text_of(only(entry))).replace(tzinfo=None)
    except ValueError:
        raise wrong_value(entry.value_span, "a date and time", 'write "2025-03-14 09:30"') from None


def _size(description: str, example: str, *allowed: units.Dimension) -> ValueType:
    def read(entry: syntax.Entry, _names: Names) -> Amount:
        amount = amount_of(only(entry), description, example)
        if amount.dimension not in allowed or amount.value <= 0:
            help = f"write one such as {example}"
            raise wrong_value(entry.value_span, f"{description} above zero", help)
        return amount

    return ValueType(description, read)


AREAS = ValueType("an area, or one for each ion; `none` for no peak", _areas)
FIGURE = basic.or_word(ValueType("a number, with a tolerance or as a range", _figure), none=None)
FLAGS = basic.or_word(basic.TEXTS, none=())
OUTCOMES = ValueType("`pass`, `warn`, `fail`, `not_evaluated` or `none`", _outcomes, _OUTCOMES)
LOCAL_NAME = ValueType("a name", _local_name)
MOMENT = ValueType("a date and time in quotes", _moment)
VOLUME = _size("a volume", "1 mL", units.VOLUME)
MASS_OR_VOLUME = _size("a mass or volume", "10 g", units.MASS, units.VOLUME)
