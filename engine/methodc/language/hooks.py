"""What a technique can add to the language, in its module `kind`."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

from methodc import registry
from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.expressions.vocabulary import Vocabulary
from methodc.language.schema import Kind
from methodc.plan.acquisition import Acquisition
from methodc.plan.expression import Expression
from methodc.plan.method import AnyTarget, Level, Method
from methodc.plan.targets import Member, Target

Builder = Callable[[Context, Declaration, list[Level]], Sequence[AnyTarget | Member]]


@dataclass(frozen=True)
class Assembled:
    """The parts of a method that are built before a technique's own blocks."""

    targets: Sequence[AnyTarget]
    members: Sequence[Member]
    acquisition: Acquisition
    vocabulary: Vocabulary


class LanguageHooks:
    """Each hook does nothing until a technique overrides it."""

    kinds: ClassVar[tuple[Kind, ...]] = ()
    builders: ClassVar[Mapping[str, Builder]] = {}  # by the name of each kind of target

    def extended(self, kind: Kind) -> Kind:
        """Adds the technique's keys to any kind of target."""
        return kind

    def implied_libraries(self, kinds: Collection[str]) -> list[str]:
        """Names the libraries that a method with these kinds of block gets without a `use`."""
        return []

    def declare(self, context: Context) -> None:
        """Adds the names that have no block of their own."""

    def completed(self, context: Context, block: Declaration, target: AnyTarget) -> AnyTarget:
        """Gives any target the values of the keys that `extended` added."""
        return target

    def fields(self, context: Context, assembled: Assembled) -> dict[str, Any]:
        """Builds the technique's own fields of the `Method`."""
        return {}

    def flaws(self, part: object, method: Method) -> Iterator[str]:
        """Says what is wrong with any part of a stored plan, which may have been edited."""
        return iter(())

    def expressions(self, part: object) -> Iterator[tuple[Expression, str]]:
        """Lists the expressions for numbers in any part of a stored plan, each with its scope."""
        return iter(())

    def figures(self, method: Method, target: Target, of_batch: bool) -> dict[str, str]:
        """Names the figures that an `example` can expect of a target, each with its unit."""
        return {}


@cache
def language_hooks() -> tuple[LanguageHooks, ...]:
    return tuple(hooks() for hooks in registry.subclasses("kind", LanguageHooks))
