"""One version of a file that is open in the editor."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lark import Token
from lsprotocol import types as lsp
from pygls.uris import from_fs_path, to_fs_path

from methodc.language import syntax
from methodc.language.diagnostics import Diagnostics
from methodc.language.formatter.encoding import with_line_feeds
from methodc.language.kinds.catalogue import KINDS
from methodc.language.loader import Loader
from methodc.language.names import Names
from methodc.language.source import Source, SourceSpan
from methodc.language.tokens import tokenize

# For each way that an editor counts columns: the codec, and the bytes in one column.
_COLUMNS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Document:
    uri: str
    text: str  # as the editor has it, saved or not
    columns: str = "utf-16"

    @cached_property
    def path(self) -> Path:
        return Path(to_fs_path(self.uri) or "untitled.meth")

    @cached_property
    def source(self) -> Source:
        return Source(self.path.as_posix(), with_line_feeds(self.text), self.path.name)

    @cached_property
    def lexed(self) -> tuple[list[Token], list[Token]]:
        return tokenize(self.source.text)

    @cached_property
    def loader(self) -> Loader:
        return self.load(self.source)

    @property
    def names(self) -> Names:
        return self.loader.names

    @property
    def tree(self) -> syntax.File:
        return self.loader.files[-1]

    def load(self, source: Source) -> Loader:
        loader = Loader(KINDS, Diagnostics())
        loader.load(source, self.path)
        return loader

    def offset(self, position: lsp.Position) -> int:
        lines = self.source.lines
        if position.line >= len(lines):
            return len(self.source.text)
        codec, size = _COLUMNS[self.columns]
        before = lines[position.line].encode(codec, "replace")[: position.character * size]
        above = sum(len(line) + 1 for line in lines[: position.line])
        return above + len(before.decode(codec, "ignore"))

    def range(self, span: SourceSpan) -> lsp.Range:
        codec, size = _COLUMNS[self.columns]

        def position(offset: int) -> lsp.Position:
            line, column = span.source.position(offset)
            before = span.source.lines[line - 1][: column - 1]
            return lsp.Position(line - 1, len(before.encode(codec, "replace")) // size)

        return lsp.Range(position(span.start), position(span.end))

    def holds(self, span: SourceSpan) -> bool:
        return span.source.name == self.source.name

    def location(self, span: SourceSpan) -> lsp.Location:
        """Gives a span's file and range, as the editor names them.

        The file's own URI is kept as it came: editors spell a Windows drive in several ways.
        """
        uri = None
        if not self.holds(span):
            paths = (
                p for p, source in self.loader.paths.items() if source.name == span.source.name
            )
            uri = from_fs_path(str(next(paths, Path(span.source.name).absolute())))
        return lsp.Location(uri or self.uri, self.range(span))
