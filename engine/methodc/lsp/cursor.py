"""What surrounds a place in the text. Read from tokens, since a line being typed does not parse."""

from dataclasses import dataclass

from lark import Token

from methodc.language.kinds.catalogue import KINDS
from methodc.language.schema import Key, Kind
from methodc.language.tokens import BOUNDARIES, tokenize
from methodc.lsp.document import Document


@dataclass(frozen=True)
class Cursor:
    statement: list[Token]  # the part of it before the place
    header: list[Token]  # of the innermost block; empty at the top level
    is_amending: bool
    settings: dict[str, str]  # each key of that block, above or below, with its first word

    @property
    def kind(self) -> Kind | None:
        words = [token.value.lower() for token in self.header if token.type == "NAME"]
        return KINDS.get(words[0]) if words else None

    @property
    def types(self) -> list[str]:
        return [token.type for token in self.statement]

    @property
    def key(self) -> Key | None:
        """The key whose value the place is in, if any."""
        if not self.kind or "_EQUALS" not in self.types:
            return None
        return self.kind.key.get(self.statement[0].value.lower()) or self.kind.other_keys


def cursor_at(document: Document, offset: int) -> Cursor:
    """Finds the statement and the block that surround an offset."""
    # A stand-in for the word to come, so that the lexer decides whether its line is a continuation.
    tokens = tokenize(document.source.text[:offset] + " ?")[0]
    headers: list[tuple[list[Token], int]] = []
    statement: list[Token] = []
    for token in tokens[:-1]:
        if token.type == "LBRACE":
            headers.append((statement, token.end_pos or 0))
        elif token.type == "RBRACE" and headers:
            headers.pop()
        if token.type in BOUNDARIES:
            statement = []
        else:
            statement.append(token)
    if not headers:
        return Cursor(statement, [], False, {})
    header, start = headers[-1]
    is_amending = any(token.type == "AMEND" for token in headers[0][0])
    return Cursor(statement, header, is_amending, _settings(document, start, offset))


def _settings(document: Document, start: int, offset: int) -> dict[str, str]:
    tokens = [token for token in document.lexed[0] if (token.start_pos or 0) >= start]
    settings, depth = {}, 0
    for key, equals, value in zip(tokens, tokens[1:], tokens[2:], strict=False):
        depth += (key.type == "LBRACE") - (key.type == "RBRACE")
        if depth < 0:
            break
        if not depth and equals.type == "_EQUALS" and key.start_pos != offset:
            settings[key.value.lower()] = value.value.lower()
    return settings
