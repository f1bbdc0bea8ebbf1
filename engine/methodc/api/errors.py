"""What the API raises, besides the errors of the engine."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from methodc.errors import MethodcError


class ArgumentError(MethodcError, ValueError):
    """A function was given a value that it cannot use."""


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """One message about a method. Lines and columns count from 1."""

    severity: Literal["error", "warning"]
    code: str
    message: str
    help: str
    file: str
    line: int
    column: int

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}"
        return f"{place}: {self.severity}[{self.code}]: {self.message}"


class CompileError(MethodcError):
    """A method has errors. `diagnostics` has them, and its warnings."""

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = list(diagnostics)
