"""What a check is given, and what it returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from methodc.plan.method import Method

Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Subject:
    method: Method
    written: frozenset[str]  # the paths that the author gave a value; the rest are defaults
    is_whole: bool  # false if blocks with errors had to be left out


@dataclass(frozen=True)
class Finding:
    paths: tuple[str, ...]  # where to point: the first of these that was written
    message: str
    help: str
    severity: Severity | None = None  # if not the check's own


@dataclass(frozen=True)
class Check:
    code: str
    severity: Severity
    run: Callable[[Subject], Iterable[Finding]]
    needs_whole: bool = False  # it would draw false conclusions from a partial method
