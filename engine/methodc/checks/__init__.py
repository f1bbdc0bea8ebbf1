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
    blamed: set[str] = set()
    for check in sorted(all_checks(), key=lambda check: check.is_secondary):
        if subject.is_whole or not check.needs_whole:
            for finding in check.run(subject):
                block = finding.paths[0].partition(".")[0]
                if not (check.is_secondary and block in blamed):
                    blamed.add(block)
                    yield check, finding
