"""Turns text into the tokens that the grammar expects."""

import re
from collections.abc import Iterator
from functools import cache
from unicodedata import normalize

from lark import Lark, Token

from methodc.resources import data_folder
from methodc.textfiles import ARROWS, DASHES, INVISIBLE

# What a paste from Word or a PDF brings. One character for one, so that places stay true.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("“”„″«»", '"')
    | dict.fromkeys(DASHES, "-")
    | dict.fromkeys(ARROWS, "→")
    | {"\uf06d": "µ", "％": "%", "⩽": "≤", "⩾": "≥", "∕": "/"}  # U+F06D is mu in the Symbol font
    | dict.fromkeys(INVISIBLE, " ")
)
_LIGATURE = re.compile("[ﬀ-ﬆ]")  # as a PDF has them
_STATEMENT_WORDS = {"USE", "AMEND", "DROP"}
BOUNDARIES = {"_END", "LBRACE", "RBRACE"}
_OPERATORS = {"AND", "OR", "NOT", "IN", "COMPARE", "SIGN", "TIMES", "POWER"}
_CONTINUED_AFTER = {"_COMMA", "LPAR", *_OPERATORS}
_CONTINUED_BEFORE = {"AND", "OR", "RPAR", "LBRACE"}


@cache
def grammar() -> Lark:
    text = (data_folder("grammar") / "meth.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", maybe_placeholders=True)


def retyped(token: Token, kind: str) -> Token:
    return Token.new_borrow_pos(kind, token.value, token)


@cache
def _scanner() -> re.Pattern[str]:
    """Compiles one pattern of the grammar's terminals, in Lark's order.

    Lark's own lexer took a sixth of a large check.
    """
    terminals = sorted(
        grammar().terminals,
        key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value), t.name),
    )
    keywords = [t for t in terminals if t.pattern.value.isalpha()]
    signs = [t for t in terminals if t not in keywords and not t.name.startswith("__IGNORE")]
    choices = [rf"(?P<{t.name}>{t.pattern.to_regexp()}(?!\w))" for t in keywords]
    choices += [f"(?P<{t.name}>{t.pattern.to_regexp()})" for t in signs]
    return re.compile(rf"(?=\S|\n)(?:{'|'.join(choices)})")


def lex(text: str) -> Iterator[Token]:
    """Splits a text into tokens, leaving out only the blanks."""
    line, line_start = 1, 0
    for match in _scanner().finditer(text):
        start, end = match.span()
        word = match[0]
        yield Token(
            match.lastgroup or "", word, start, line, start - line_start + 1, None, None, end
        )
        if word == "\n":
            line, line_start = line + 1, end


def tokenize(text: str) -> tuple[list[Token], list[Token]]:
    """Splits a text into the tokens to parse, and the comments."""
    tokens, comments = [], []
    for token in lex(text.translate(_TYPOGRAPHY)):
        if token.type == "COMMENT":
            comments.append(token)
        elif token.type == "NAME" and _LIGATURE.search(token.value):
            tokens.append(Token.new_borrow_pos("NAME", normalize("NFKC", token.value), token))
        else:
            tokens.append(token)
    return _with_ranges(_with_plain_words(_joined(tokens)), text), comments


def _with_ranges(tokens: list[Token], text: str) -> list[Token]:
    """Turns the dash of `80–120 %` into a range, where the two numbers are the whole value.

    Elsewhere it is a minus.
    """
    for index, token in enumerate(tokens):
        if token.type == "SIGN" and index >= 2 and text[token.start_pos or 0] in "‒–—":
            before, low, _, high, after, *_ = (
                *(t.type for t in tokens[index - 2 : index + 3]),
                "",
                "",
            )
            is_whole = after not in ("SIGN", "TIMES", "POWER", "RANGE", "TOLERANCE", "COMPARE")
            if before in ("_EQUALS", "IN") and low == high == "NUMBER" and is_whole:
                tokens[index] = Token.new_borrow_pos("RANGE", "..", token)
    return tokens


def _joined(tokens: list[Token]) -> list[Token]:
    """Drops the line ends that only continue a statement, and ends a statement after a block."""
    kept: list[Token] = []
    pending: Token | None = None
    for index, token in enumerate(tokens):
        if token.value == "\n":
            pending = pending or token
            continue
        if pending and kept and not _continues(kept[-1], tokens[index : index + 4]):
            kept.append(pending)
        elif kept and kept[-1].type == "RBRACE" and token.type not in BOUNDARIES:
            kept.append(Token.new_borrow_pos("_END", "", token))  # a block ends its statement
        pending = None
        kept.append(token)
    return kept


def _continues(last: Token, coming: list[Token]) -> bool:
    if last.type in BOUNDARIES:
        return False
    if coming[0].type in _CONTINUED_BEFORE:
        return True
    # After a stray comma, the next line is still a statement of its own.
    starts_statement = coming[0].type == "RBRACE" or (
        coming[0].type == "NAME" and len(coming) > 1 and coming[1].type in ("_EQUALS", "NAME")
    )
    return last.type in _CONTINUED_AFTER and not starts_statement


def _with_plain_words(tokens: list[Token]) -> list[Token]:
    for index, token in enumerate(tokens):
        if token.type in _STATEMENT_WORDS:
            leads = index == 0 or tokens[index - 1].type in BOUNDARIES
            is_key = index + 1 < len(tokens) and tokens[index + 1].type == "_EQUALS"
            if is_key or not leads:
                tokens[index] = retyped(token, "NAME")
    return tokens
