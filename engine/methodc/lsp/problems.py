"""The compiler's messages as an editor shows them, and their quick fixes."""

import re
from collections.abc import Callable, Iterator
from functools import cache

from lsprotocol import types as lsp

from methodc.language import syntax
from methodc.language.compiler import compile_text
from methodc.language.diagnostics import Diagnostic
from methodc.language.source import Source, SourceSpan
from methodc.lsp.document import Document

_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}
_SUGGESTION = re.compile(r"did you mean `([^`]+)`\?")


def problems(document: Document) -> list[lsp.Diagnostic]:
    @cache
    def files_of(use: str) -> set[str]:
        alone = document.load(Source(document.source.name, use))
        return {source.name for source in alone.paths.values()}

    compiled = compile_text(document.source.text, document.path, allow_library=True)
    return [_shown(found, document, files_of) for found in compiled.diagnostics]


def _shown(
    found: Diagnostic, document: Document, files_of: Callable[[str], set[str]]
) -> lsp.Diagnostic:
    span, message, related = found.span, f"{found.message}\n{found.help}", list(found.related)
    fix = None
    if not document.holds(span):
        message = f"in {span.source.portable_name}, line {span.line}: {message}"
        related.insert(0, (found.message, span))
        uses = (node.span for node in document.tree.body if isinstance(node, syntax.Use))
        leading_there = (use for use in uses if found.span.source.name in files_of(use.text))
        span = next(leading_there, SourceSpan(document.source, 0, 0))
    elif suggestion := _SUGGESTION.fullmatch(found.help):
        fix = _corrected(span.text, suggestion[1])
    return lsp.Diagnostic(
        document.range(span),
        message,
        severity=_SEVERITIES[found.severity],
        code=found.code,
        source="methodc",
        related_information=[
            lsp.DiagnosticRelatedInformation(document.location(place), label)
            for label, place in related
        ],
        data={"fix": fix} if fix else None,
    )


def _corrected(written: str, suggestion: str) -> str | None:
    """Gives the text that replaces `written`. None unless it is plain which word is meant."""
    if re.fullmatch(r"[^\W\d][\w.]*", written):
        return suggestion
    if re.fullmatch(r'"[^"]*"', written):
        return '"' + suggestion.strip('"') + '"'
    return None


def quick_fixes(uri: str, shown: list[lsp.Diagnostic]) -> Iterator[lsp.CodeAction]:
    """Offers an action for each of our messages that carries a replacement."""
    for found in shown:
        if found.source == "methodc" and isinstance(found.data, dict):
            fix = found.data["fix"]
            yield lsp.CodeAction(
                f"Change to {fix}",
                kind=lsp.CodeActionKind.QuickFix,
                diagnostics=[found],
                edit=lsp.WorkspaceEdit(changes={uri: [lsp.TextEdit(found.range, fix)]}),
            )
