"""Lists the techniques, and finds what each of them adds to the core.

A technique is a package. Each stage of the core asks for one module of it, by name, when that stage
is first used. So `methodc check` never loads a technique's numerical code.
"""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TypeVar

T = TypeVar("T")

# Their hooks run in this order, and the report and the reference show them in it.
TECHNIQUES = [
    "methodc.techniques.homologs",
    "methodc.techniques.isomers",
    "methodc.techniques.fragments",
    "methodc.techniques.response",
    "methodc.techniques.mixtures",
]


def modules(part: str) -> Iterator[ModuleType]:
    """Imports the module of this name from each technique that has one."""
    for technique in TECHNIQUES:
        package = part.rpartition(".")[0]
        if (not package or find_spec(f"{technique}.{package}")) and find_spec(
            f"{technique}.{part}"
        ):
            yield import_module(f"{technique}.{part}")


def subclasses(part: str, base: type[T]) -> tuple[type[T], ...]:
    """Lists the subclasses of `base` that the techniques define in their modules of this name."""
    return _subclasses(part, base)  # type: ignore[arg-type]


@cache
def _subclasses(part: str, base: type[T]) -> tuple[type[T], ...]:
    return tuple(
        found
        for module in modules(part)
        for found in vars(module).values()
        if isinstance(found, type) and found.__module__ == module.__name__
        if issubclass(found, base)
    )
