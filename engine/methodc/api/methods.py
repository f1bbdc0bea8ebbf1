"""`compile` and `check`."""

from methodc.api.errors import ArgumentError, CompileError, Diagnostic
from methodc.api.paths import PathName, as_path
from methodc.batch.methods import load_method
from methodc.language import compiler
from methodc.language.loader import LARGEST_METHOD


class Method:
    """A compiled method. Get one from `compile`."""

    def __init__(self, compilation: compiler.Compilation) -> None:
        self._diagnostics = _diagnostics(compilation)
        try:
            self._plan = compilation.plan_or_raise()
        except compiler.CompileFailure as error:
            raise CompileError(str(error), self._diagnostics) from None
        self._files = [file.resolve() for file in compilation.files]

    @property
    def name(self) -> str:
        return self._plan.method.name

    @property
    def version(self) -> str:
        return self._plan.method.version

    @property
    def hash(self) -> str:
        """The same as `methodc compile` prints."""
        return self._plan.hash

    @property
    def targets(self) -> list[str]:
        """The names that can be in the `analyte` column."""
        return [target.name for target in self._plan.method.targets]

    @property
    def warnings(self) -> list[Diagnostic]:
        return list(self._diagnostics)

    def __repr__(self) -> str:
        return f"<Method {self.name} {self.version}>"


def compile(method: PathName | None = None, *, text: str | None = None) -> Method:
    """Compile a .meth file, a bundled method or `text`, or load a plan. Raises CompileError."""
    return Method(_compilation(method, text, allow_library=False))


def check(method: PathName | None = None, *, text: str | None = None) -> list[Diagnostic]:
    """The errors and warnings of a method or a library, as `methodc check` finds them."""
    return _diagnostics(_compilation(method, text, allow_library=True))


def _compilation(
    method: PathName | None, text: str | None, allow_library: bool
) -> compiler.Compilation:
    if (method is None) == (text is None):
        raise ArgumentError("give either a method's file or name, or text=")
    if method is not None:
        if isinstance(method, str) and ("\n" in method or " { " in method):
            raise ArgumentError("this looks like a method's text; compile it with text=")
        return load_method(as_path("method", method), allow_library)
    if not isinstance(text, str) or len(text) > LARGEST_METHOD:
        raise ArgumentError(f"text must be a string of at most {LARGEST_METHOD // 2**20} MB")
    return compiler.compile_text(text.removeprefix("\ufeff"), allow_library=allow_library)


def _diagnostics(compilation: compiler.Compilation) -> list[Diagnostic]:
    """Turns the compiler's messages into the API's, each with its file, line and column."""
    return [
        Diagnostic(
            severity=found.severity,
            code=found.code,
            message=found.message,
            help=found.help,
            file=found.span.source.name,
            line=found.span.line,
            column=found.span.column,
        )
        for found in compilation.diagnostics
    ]
