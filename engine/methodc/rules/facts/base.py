"""How facts are declared: a method of a scope, with its type and its line in the manual."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from methodc.rules.types import Type

if TYPE_CHECKING:
    from methodc.plan.targets import Target
    from methodc.results.samples import Sample
    from methodc.rules.facts.records import BatchRecords

Getter = TypeVar("Getter", bound=Callable[..., Any])


@dataclass(frozen=True)
class Fact:
    name: str
    type: Type
    doc: str
    get: Callable[[Any], Any]  # None if it is missing; a number is in its type's unit
    missing: str = ""  # why it is usually missing, in a chemist's words
    scope: str = "result"  # of a technique's fact, which is a function and not a method


def fact(
    type: Type, missing: str = "", *, scope: str = "result", name: str = ""
) -> Callable[[Getter], Getter]:
    """Declares a function as a fact. Its docstring is its line in the reference."""

    def declare(getter: Getter) -> Getter:
        doc = " ".join((getter.__doc__ or "").split())
        getter.__dict__["fact"] = Fact(name or getter.__name__, type, doc, getter, missing, scope)
        return getter

    return declare


def facts_among(members: Iterable[object]) -> list[Fact]:
    """Picks out the functions that are declared with `fact`."""
    facts = (getattr(member, "fact", None) for member in members)
    return [found for found in facts if isinstance(found, Fact)]


class Scope:
    """One thing that rules can look at."""

    catalogue: ClassVar[dict[str, Fact]] = {}
    has_target: ClassVar[bool] = False
    has_properties: ClassVar[bool] = False  # its target's `property` values are facts too

    index: "BatchRecords[Scope]"
    sample_name = ""
    target_name = ""
    detail = ""  # tells apart things with one sample and target, such as ions
    calibration_set = ""  # of the curve that it is about

    def __init_subclass__(cls) -> None:
        members = (member for base in reversed(cls.__mro__) for member in vars(base).values())
        cls.catalogue = {found.name: found for found in facts_among(members)}

    @cached_property
    def key(self) -> tuple[str, str, str]:
        return self.sample_name, self.target_name, self.detail

    @property
    def injection(self) -> "Sample":
        return self.index.injections[self.sample_name]

    @property
    def target(self) -> "Target | None":
        return self.index.method.target.get(self.target_name)


def hours_between(start: datetime | None, end: datetime | None) -> float | None:
    """Gives the hours from `start` to `end`. None if either is unknown, or they are reversed."""
    return (end - start).total_seconds() / 3600 if start and end and end >= start else None


def difference(value: float | None, other: float | None) -> float | None:
    return None if value is None or other is None else value - other


def percent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction
