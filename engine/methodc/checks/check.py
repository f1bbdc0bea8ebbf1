"""What a check is given, and what it returns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from methodc.plan.method import Method

Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Setting:
    """A line of the method's own file that is meant for targets, and the targets that take it."""

    block: str  # such as "integration"; empty for a key of a target itself
    key: str
    word: str  # its first value, in lower case
    path: str
    targets: tuple[str, ...]
    is_general: bool  # it stands in a block at the top level
    takers: tuple[str, ...] = ()  # the kinds of target that take its block


@dataclass(frozen=True)
class Subject:
    method: Method
    written: frozenset[str]  # the paths that the author gave a value; the rest are defaults
    is_whole: bool  # false if blocks with errors had to be left out
    own: frozenset[str] = frozenset()  # the paths written in the file itself, not in what it uses
    declared: Mapping[str, str] = field(default_factory=dict)  # each block's kind, by its path
    referred_to: frozenset[str] = frozenset()  # the names that something else mentions
    settings: Sequence[Setting] = ()


@dataclass(frozen=True)
class Objection:
    paths: tuple[str, ...]  # where to point: the first of these that was written
    message: str
    help: str
    severity: Severity | None = None  # if not the check's own
    related: tuple[tuple[str, str], ...] = ()  # other places to show: a label and a path


@dataclass(frozen=True)
class Check:
    code: str
    severity: Severity
    run: Callable[[Subject], Iterable[Objection]]
    needs_whole: bool = False  # it would draw false conclusions from a partial method
    is_secondary: bool = False  # keeps quiet about a block that another check has blamed
