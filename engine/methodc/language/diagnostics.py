"""Messages about a method, and how they are shown."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from methodc.checks.check import Severity
from methodc.language.source import SourceSpan

T = TypeVar("T")
Read = TypeVar("Read")
_WIDEST_LINE = 160
MOST_ERRORS = 200


@dataclass(frozen=True)
class Diagnostic:
    code: str
    message: str
    span: SourceSpan
    help: str
    severity: Severity = "error"
    related: tuple[tuple[str, SourceSpan], ...] = ()

    def render(self) -> str:
        width = max(len(str(span.line)) for span in (self.span, *(s for _, s in self.related)))
        lines = [f"{self.severity}[{self.code}]: {self.message}", f"  {self.span}"]
        lines += _excerpt(self.span, width)
        for label, span in self.related:
            lines += [f"  {span}: {label}", *_excerpt(span, width)]
        lines.append(f"{'':{width}} = help: {self.help}")
        return "\n".join(lines)

    def as_json(self) -> dict[str, object]:
        end_line, end_column = self.span.source.position(self.span.end)
        return {
            "code": self.code,
            "severity": self.severity,
            "message": self.message,
            "file": self.span.source.name,
            "line": self.span.line,
            "column": self.span.column,
            "end_line": end_line,
            "end_column": end_column,
            "help": self.help,
            "related": [
                {"message": label, "file": s.source.name, "line": s.line, "column": s.column}
                for label, s in self.related
            ],
        }


def _excerpt(span: SourceSpan, width: int) -> list[str]:
    line, start = span.source.lines[span.line - 1], span.column - 1
    if len(line) > _WIDEST_LINE:
        cut = max(0, start - _WIDEST_LINE // 2)
        line, start = line[cut : cut + _WIDEST_LINE], start - cut
    shown = "".join(c if c.isprintable() else " " for c in line)
    length = max(1, min(span.end - span.start, len(line) - start))
    return [
        f"{span.line:>{width}} | {shown}".rstrip(),
        f"{'':{width}} | {'':{start}}{'^' * length}",
    ]


class Mistake(Exception):
    """Abandons one value or block. Whoever catches it reports it and goes on to the next."""

    def __init__(
        self, code: str, message: str, span: SourceSpan, help: str, *related: tuple[str, SourceSpan]
    ) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(code, message, span, help, related=related)
        self.others: list[Diagnostic] = []  # further slips in the same list


class AlreadyReported(Exception):
    """Abandons something that depends on an earlier mistake, so that one slip gives one message."""


class TooComplex(Exception):
    """Abandons the whole method."""

    def __init__(
        self, message: str, span: SourceSpan, help: str = "divide it, or simplify it"
    ) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic("too-complex", message, span, help)


def read_each(items: Iterable[T], read: Callable[[T], Read]) -> list[Read]:
    """Reads a whole list before giving up, so that each of its slips is reported."""
    results, mistakes, is_whole = [], [], True
    for item in items:
        try:
            results.append(read(item))
        except Mistake as mistake:
            mistakes.append(mistake)
            if len(mistakes) > MOST_ERRORS:
                break
        except AlreadyReported:
            is_whole = False
    if mistakes:
        mistakes[0].others += [d for m in mistakes[1:] for d in (m.diagnostic, *m.others)]
        raise mistakes[0]
    if not is_whole:
        raise AlreadyReported
    return results


@dataclass
class Diagnostics:
    found: list[Diagnostic] = field(default_factory=list)
    gives_up: bool = False  # with TooComplex, after MOST_ERRORS
    _errors: set[tuple[str, SourceSpan]] = field(default_factory=set)

    def _add_errors(self, *errors: Diagnostic) -> None:
        for error in errors:
            self._errors.add((error.code, error.span))
            if self.gives_up and len(self._errors) > MOST_ERRORS:
                message = f"there are more than {MOST_ERRORS} errors, so checking stopped here"
                raise TooComplex(message, error.span, "mend those that are shown, and check again")
            self.found.append(error)

    def error(
        self, code: str, message: str, span: SourceSpan, help: str, *related: tuple[str, SourceSpan]
    ) -> None:
        self._add_errors(Diagnostic(code, message, span, help, "error", related))

    def warn(
        self, code: str, message: str, span: SourceSpan, help: str, *related: tuple[str, SourceSpan]
    ) -> None:
        self.found.append(Diagnostic(code, message, span, help, "warning", related))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except Mistake as mistake:
            self._add_errors(mistake.diagnostic, *mistake.others)
        except AlreadyReported:
            pass

    @property
    def has_errors(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.found)

    def in_order(self) -> list[Diagnostic]:
        """Lists the messages by place, with only the first of each code at one place.

        A slip in a group's default is met once for each member, and shown once.
        """
        first: dict[tuple[str, SourceSpan], Diagnostic] = {}
        for diagnostic in self.found:
            first.setdefault((diagnostic.code, diagnostic.span), diagnostic)
        return sorted(first.values(), key=lambda d: (d.span.source.name, d.span.start))
