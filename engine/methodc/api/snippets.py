"""Puts a function's arguments through the compiler, so that it cannot disagree with a method."""

from methodc.api.errors import ArgumentError
from methodc.language.compiler import compile_text
from methodc.plan.method import Method


def method_of(*blocks: str) -> Method:
    """Compiles these blocks as a method, and raises its errors as an ArgumentError.

    The blocks must be made of checked numbers and formulas, never of the caller's own text.
    """
    compilation = compile_text("\n".join(('method arguments { version = "1" }', *blocks)))
    if compilation.plan is None:
        errors = (found.message for found in compilation.diagnostics if found.severity == "error")
        raise ArgumentError("; ".join(errors))
    return compilation.plan.method
