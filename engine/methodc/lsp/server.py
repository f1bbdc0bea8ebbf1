"""Answers the editor's requests."""

import asyncio
from functools import lru_cache

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from methodc.lsp import features
from methodc.lsp.document import Document
from methodc.lsp.problems import problems, quick_fixes
from methodc.version import __version__

PAUSE = 0.25  # s without a keystroke before a file is checked

server = LanguageServer("methodc", __version__, lsp.TextDocumentSyncKind.Full)
_checks: dict[str, asyncio.Task[None]] = {}
_compiling = asyncio.Lock()
_cached = lru_cache(maxsize=8)(Document)


def _document(uri: str) -> Document:
    columns = lsp.PositionEncodingKind(server.workspace.position_encoding or "utf-16").value
    return _cached(uri, server.workspace.get_text_document(uri).source, columns)


def _check_soon(uri: str, pause: float = 0) -> None:
    _checks[uri] = asyncio.create_task(_check(uri, pause))


async def _check(uri: str, pause: float) -> None:
    """Checks a file after a pause, and publishes its messages.

    It gives way to a later check of the same file, and compiles in a thread, so requests go on.
    """
    await asyncio.sleep(pause)
    async with _compiling:
        if _checks.get(uri) is not asyncio.current_task():
            return
        version = server.workspace.get_text_document(uri).version
        try:
            found = await asyncio.to_thread(problems, _document(uri))
        except Exception as error:  # or the last messages would stay, as if they still held
            start = lsp.Position(0, 0)
            message = f"methodc failed to check this file ({error!r}). Please report it."
            found = [lsp.Diagnostic(lsp.Range(start, start), message, source="methodc")]
    if _checks.get(uri) is asyncio.current_task():
        server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found, version))


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
def _opened(params: lsp.DidOpenTextDocumentParams) -> None:
    _cached.cache_clear()
    _check_soon(params.text_document.uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def _changed(params: lsp.DidChangeTextDocumentParams) -> None:
    _check_soon(params.text_document.uri, PAUSE)


@server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
def _saved(params: lsp.DidSaveTextDocumentParams) -> None:
    _cached.cache_clear()  # any open file may use this one
    for uri in list(_checks):
        _check_soon(uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: lsp.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    _checks.pop(uri, None)
    server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", '"']))
def _complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    return features.complete(_document(params.text_document.uri), params.position)


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def _hover(params: lsp.HoverParams) -> lsp.Hover | None:
    return features.hover(_document(params.text_document.uri), params.position)


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def _definition(params: lsp.DefinitionParams) -> lsp.Location | None:
    return features.definition(_document(params.text_document.uri), params.position)


@server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _outline(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
    document = _document(params.text_document.uri)
    return list(features.outline(document, document.tree.body))


@server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
def _format(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    return features.formatting(_document(params.text_document.uri))


@server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]))
def _fix(params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    return list(quick_fixes(params.text_document.uri, list(params.context.diagnostics)))
