"""Which types and units each operator accepts, and what it gives."""

from dataclasses import dataclass, replace

from methodc import units
from methodc.language.diagnostics import Mistake
from methodc.language.source import SourceSpan
from methodc.language.values.quantities import mismatch, refuse_parts_per
from methodc.plan.expression import Expression
from methodc.rules import types
from methodc.rules.types import Type
from methodc.wording import suggest


@dataclass(frozen=True)
class Typed:
    expression: Expression
    type: Type
    span: SourceSpan

    def expect(self, kind: str) -> "Typed":
        if self.type.kind != kind:
            wanted, help = _WANTED[kind]
            if self.type.kind == "thing":
                help = f"name one of its facts, as {self.span.text}.NAME"
            message = f"this is {self.type.describe()}, but {wanted} is needed"
            raise Mistake("wrong-type", message, self.span, help)
        return self


_WANTED = {
    "number": ("a number", "use a fact or limit that is a number; for a range, write `in`"),
    "truth": ("a condition", "compare it with something, as in r2 >= 0.99"),
    "range": ("a range", "write one such as 80 .. 120 %"),
    "text": ("text", 'write it in quotes, as "check"'),
    "collection": ("a collection", "use one such as `results` or `calibrations`"),
}


def _needs_unit(type: Type) -> bool:
    return type.is_content or bool(type.unit) or type.dimension not in (None, units.NONE)


def _can_be_content(type: Type) -> bool:
    return type.dimension is None or not type.unit or units.unit(type.unit).is_content


def alike(left: Typed, right: Typed, verb: str) -> Type:
    """The type that two numbers share, for adding or comparing them."""
    for one, other in ((left, right), (right, left)):
        if one.type.is_zero:
            return replace(other.type, kind="number")
        # `recovery >= 80` would mean 8000 %.
        if one.type.is_bare and _needs_unit(other.type):
            message = f"this has no unit, but `{other.span.text}` is {other.type.describe()}"
            help = f"add its unit, such as {other.type.unit or 'ug/mL'}"
            raise Mistake("missing-unit", message, one.span, help)
        if other.type.is_content or "/" in other.type.unit:
            refuse_parts_per(one.type.unit, one.span)
    a, b = left.type, right.type
    if a.dimension is None or b.dimension is None:
        agree = all(_can_be_content(x) for x, y in ((a, b), (b, a)) if y.is_content)
    else:
        agree = a.dimension == b.dimension
    if not agree:
        raise mismatch(a.describe(), b.describe(), left.span.to(right.span), verb)
    shared = a if (a.dimension is not None and (a.unit or not b.unit)) or b.dimension is None else b
    return replace(shared, kind="number", is_bare=a.is_bare and b.is_bare)


def product(left: Type, right: Type, power: int) -> Type:
    """Gives the type of a product (`power` 1) or of a quotient (`power` -1)."""
    bare = (left.is_bare or left.is_zero) and right.is_bare
    if not _needs_unit(right) and right.dimension is not None:
        return replace(left, is_bare=bare, is_zero=False)
    if power == 1 and not _needs_unit(left) and left.dimension is not None:
        return replace(right, is_bare=False)
    if right.unit == "%" and left.unit != "%":
        return left
    if power == 1 and left.unit == "%":
        return right
    if left.dimension is None or right.dimension is None:
        return Type("number", dimension=None)
    return Type("number", dimension=left.dimension.times(right.dimension, power))


def raised(base: Typed, exponent: Typed) -> Type:
    """Checks the units of a power, and gives its type."""
    if exponent.type.dimension != units.NONE:
        message = f"a power cannot be {exponent.type.describe()}"
        raise Mistake("unit-mismatch", message, exponent.span, "use a plain number")
    if base.type.dimension in (None, units.NONE):
        return Type("number", dimension=base.type.dimension, is_bare=base.type.is_bare)
    if exponent.expression.amount is None:
        message = f"{base.type.describe()} can only be raised to a fixed number"
        raise Mistake("unit-mismatch", message, exponent.span, "write the number itself")
    assert base.type.dimension is not None
    power = exponent.expression.amount.to("")
    return Type("number", dimension=units.NONE.times(base.type.dimension, power))


def comparable(left: Typed, right: Typed, operator: str) -> Type:
    """Checks that two values can be compared with this operator, and gives the truth type."""
    if operator not in ("==", "!=") or left.type.kind == "number":
        alike(left.expect("number"), right.expect("number"), "be compared with")
    elif left.type.kind not in ("text", "truth"):
        left.expect("number")
    else:
        right.expect(left.type.kind)
    for one, other in ((left, right), (right, left)):
        word = one.expression.name
        if one.expression.op == "text" and other.type.choices and word not in other.type.choices:
            message = f'`{other.span.text}` is never "{word}"'
            raise Mistake("unknown-choice", message, one.span, suggest(word, other.type.choices))
    return types.TRUTH
