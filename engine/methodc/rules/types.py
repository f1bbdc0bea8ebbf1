"""The types of facts and expressions."""

from dataclasses import dataclass
from typing import Literal

from methodc import units


@dataclass(frozen=True)
class Type:
    kind: Literal["number", "range", "truth", "text", "thing", "collection"]
    unit: str = ""  # of a number or range, where it has a named one
    dimension: units.Dimension | None = units.NONE  # None: the batch decides it
    is_content: bool = False  # a concentration or amount whose unit the batch decides
    is_bare: bool = False  # a number that was written with no unit, and is not zero
    is_zero: bool = False  # a bare 0, which suits any unit
    choices: tuple[str, ...] = ()  # all the values that a text can have
    scope: str = ""  # of a thing, or of a collection's items

    def describe(self) -> str:
        if self.kind == "range":
            return "a range"
        if self.kind != "number":
            return {
                "truth": "true or false",
                "text": "text",
                "thing": f"a whole {self.scope}",
                "collection": f"a collection of {self.scope}s",
            }[self.kind]
        if self.dimension is None:
            return "a concentration" if self.is_content else "a quantity"
        return units.unit(self.unit).describe() if self.unit else self.dimension.describe()


def measured_in(unit: str) -> Type:
    return Type("number", unit, units.unit(unit).dimension)


def thing(scope: str) -> Type:
    return Type("thing", scope=scope)


def collection(scope: str) -> Type:
    return Type("collection", scope=scope)


def one_of(*choices: str) -> Type:
    return Type("text", choices=choices)


NUMBER = Type("number")
PERCENT = measured_in("%")
SECONDS = measured_in("s")
MINUTES = measured_in("min")
HOURS = measured_in("h")
TRUTH = Type("truth")
TEXT = Type("text")
# The compiler often knows the unit of the first; the sequence decides that of the second.
IN_SOLUTION = Type("number", dimension=None, is_content=True, scope="solution")
IN_SAMPLE = Type("number", dimension=None, is_content=True, scope="sample")
