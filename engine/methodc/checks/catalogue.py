"""Finds every check, in the core and in the techniques, and runs them."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module

from methodc import registry
from methodc.checks.check import Check, Objection, Subject


@cache
def all_checks() -> tuple[Check, ...]:
    packages = (import_module("methodc.checks"), *registry.modules("checks"))
    found = ((m.name, p.__name__) for p in packages for m in pkgutil.iter_modules(p.__path__))
    modules = (import_module(f"{package}.{name}") for name, package in sorted(found))
    return tuple(module.CHECK for module in modules if hasattr(module, "CHECK"))


def findings(subject: Subject) -> Iterator[tuple[Check, Objection]]:
    """Runs the checks that apply, and gives each objection with the check that raised it."""
    blamed: set[str] = set()
    for check in sorted(all_checks(), key=lambda check: check.is_secondary):
        if subject.is_whole or not check.needs_whole:
            for finding in check.run(subject):
                block = finding.paths[0].partition(".")[0]
                if not (check.is_secondary and block in blamed):
                    blamed.add(block)
                    yield check, finding
