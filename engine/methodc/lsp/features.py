"""Completion, hover, definition, the outline and formatting."""

import re
from collections.abc import Iterable, Iterator

from lsprotocol import types as lsp

from methodc import units
from methodc.errors import InputError
from methodc.language import syntax
from methodc.language.formatter import Unparsable, format_text
from methodc.language.formatter.encoding import with_line_ends_of
from methodc.language.source import Source, SourceSpan
from methodc.lsp.cursor import cursor_at
from methodc.lsp.document import Document
from methodc.lsp.meanings import Meaning, declaration, meanings

_WORD = re.compile(r"[^\W\d]\w*$")
_UNIT = re.compile(r"(?<![\w.])[\d.]*\d ?((?:[^\W\d][\w/]*|%)?)$")
_CLOSED_TEXT = re.compile(r'["“”][^"“”]*["“”]')
_OPEN_TEXT = re.compile(r'["“”][^"“”]*$')


def complete(document: Document, position: lsp.Position) -> list[lsp.CompletionItem]:
    """Lists the completions at a position, each with the text that it replaces."""
    end = document.offset(position)
    text = document.source.text
    line = _CLOSED_TEXT.sub("''", text[text.rfind("\n", 0, end) + 1 : end])
    quoted = _OPEN_TEXT.search(line)
    if "#" in line[: quoted.start() if quoted else None]:
        return []
    unit = None if quoted else _UNIT.search(line)
    word = quoted or _WORD.search(line)
    start = end - len(unit[1] if unit else word[0] if word else "")
    cursor = cursor_at(document, start)
    found: Iterable[Meaning]
    if unit:
        found = _units(document) if cursor.key and line[-1:] not in "0123456789" else ()
    else:
        found = meanings(cursor, document.names)
    if not (quoted or unit) and cursor.key and cursor.key.type.words:
        # A choice such as 1/x^2 is several tokens, and is replaced as one.
        start = min(start, end - len(re.split(r"[\s=,]", line)[-1]))
    if quoted:
        found = (meaning for meaning in found if meaning.word.startswith('"'))
        end += text[end : end + 1] == '"'  # which the editor has added
    first: dict[str, Meaning] = {}
    for meaning in found:
        first.setdefault(meaning.word, meaning)
    replaced = document.range(SourceSpan(document.source, start, end))
    return [
        lsp.CompletionItem(
            meaning.word,
            kind=meaning.icon,
            detail=meaning.detail or None,
            documentation=_markdown(meaning.doc) if meaning.doc else None,
            text_edit=lsp.TextEdit(replaced, meaning.word),
        )
        for meaning in first.values()
    ]


def _units(document: Document) -> Iterator[Meaning]:
    for symbol in units.COMMON:
        yield Meaning(symbol, lsp.CompletionItemKind.Unit, units.unit(symbol).describe())
    yield from map(declaration, document.names.of_kind("index"))


def _markdown(text: str) -> lsp.MarkupContent:
    return lsp.MarkupContent(lsp.MarkupKind.Markdown, text)


def _meaning_at(document: Document, offset: int) -> tuple[Meaning, SourceSpan] | None:
    for token in document.lexed[0]:
        span = SourceSpan(document.source, token.start_pos or 0, token.end_pos or 0)
        word = _WORD.search(token.value)  # of a number, its unit
        if token.type == "STRING":  # a choice in quotes, such as the code of a doubt
            word = _CLOSED_TEXT.search(span.text)
        if word and span.start <= offset <= span.end:
            break
    else:
        return None
    names, cursor = document.names, cursor_at(document, span.start)
    fitting = list(_units(document) if token.type == "NUMBER" else meanings(cursor, names))
    written = token.value.split()[-1] if token.type == "NUMBER" else word[0]
    exact = (meaning for meaning in fitting if meaning.word == written)
    any_case = (m for m in fitting if m.word == written.lower() and not m.declared)
    meaning = next(exact, None) or next(any_case, None)
    if not meaning and (block := names.named.get(written) or names.compounds.get(written)):
        meaning = declaration(block)
    return (meaning, span) if meaning else None


def hover(document: Document, position: lsp.Position) -> lsp.Hover | None:
    if not (found := _meaning_at(document, document.offset(position))):
        return None
    meaning, span = found
    title = f"**{meaning.word}**" + f": {meaning.detail}" * bool(meaning.detail)
    return lsp.Hover(_markdown(f"{title}\n\n{meaning.doc}".strip()), document.range(span))


def definition(document: Document, position: lsp.Position) -> lsp.Location | None:
    """Finds where the name at a position is declared, or the file that a `use` there names."""
    offset = document.offset(position)
    for node in document.tree.body:
        if isinstance(node, syntax.Use) and node.span.start <= offset <= node.span.end:
            # Files are listed in the order opened, and the first is this one.
            used = list(document.load(Source(document.source.name, node.span.text)).paths.values())
            return document.location(SourceSpan(used[1], 0, 0)) if used[1:] else None
    found = _meaning_at(document, offset)
    return document.location(found[0].declared) if found and found[0].declared else None


def outline(document: Document, body: Iterable[syntax.Node]) -> Iterator[lsp.DocumentSymbol]:
    """Lists the blocks and amendments in `body` as nested symbols."""
    for node in body:
        block = node.block if isinstance(node, syntax.Amend) else node
        if isinstance(block, syntax.Block):
            title = block.name or block.kind
            words = ["amend"] * (block is not node) + [block.kind.text] * bool(block.name)
            yield lsp.DocumentSymbol(
                name=title.text,
                kind=lsp.SymbolKind.Struct,
                range=document.range(node.span),
                selection_range=document.range(title.span),
                detail=" ".join(words + ([block.label.text] if block.label else [])),
                children=list(outline(document, block.body)),
            )


def formatting(document: Document) -> list[lsp.TextEdit]:
    """Gives the edit that formats the document; none if it is tidy or cannot be formatted."""
    source = document.source
    try:
        formatted = format_text(source.text, source.name)
    except (Unparsable, InputError):
        return []
    if formatted == source.text:
        return []
    whole = document.range(SourceSpan(source, 0, len(source.text)))
    return [lsp.TextEdit(whole, with_line_ends_of(document.text, formatted))]
