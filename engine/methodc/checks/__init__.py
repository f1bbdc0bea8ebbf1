"""Mistakes that show in a compiled method. Each module here with a `CHECK` is one check."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module

from methodc.checks.finding import Check, Finding, Subject


@cache
def all_checks() -> tuple[Check, ...]:
    modules = (import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__))
    return tuple(module.CHECK for module in modules if hasattr(module, "CHECK"))


def findings(subject: Subject) -> Iterator[tuple[Check, Finding]]:
    for check in all_checks():
        if subject.is_whole or not check.needs_whole:
            yield from ((check, finding) for finding in check.run(subject))
