"""Splits a file into lines of words, and decides the space before each word."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from lark import Token

from methodc.language.kinds.catalogue import KINDS
from methodc.language.tokens import BOUNDARIES, tokenize

_NUMBER = re.compile(r"([\d.]+(?:[eE][+-]?\d+)?)\s*(.*)")
_DECIMAL_COMMA = re.compile(r"\d,\d")
_OPERANDS = {"NAME", "NUMBER", "STRING", "PERCENT", "RPAR"}
_EXPRESSION_KEYS = {
    key.name for kind in KINDS.values() for key in kind.keys if key.type.has_expressions
}


@dataclass
class Word:
    type: str
    text: str
    gap: int  # spaces before it
    was_padded: bool  # the author put more than one


@dataclass
class Line:
    depth: int
    words: list[Word] = field(default_factory=list)
    comment: str = ""
    continues: bool = False  # the statement above

    @property
    def types(self) -> list[str]:
        return [word.type for word in self.words]

    @property
    def is_blank(self) -> bool:
        return not self.words and not self.comment

    def column(self, index: int) -> int:
        """Where a word starts, counted from the indent."""
        return sum(w.gap + len(w.text) for w in self.words[:index]) + self.words[index].gap


def spelling(token: Token, text: str) -> str:
    """Gives a token as it was typed, but with one space between a number and its unit."""
    if token.type == "NUMBER" and (number := _NUMBER.fullmatch(token.value)):
        return f"{number[1]} {number[2]}".rstrip()
    return text[token.start_pos : token.end_pos].rstrip()


def read_lines(text: str) -> list[Line]:
    """Splits a text into lines of words, each with its depth, its spacing and its comment."""
    tokens, comments = tokenize(text)
    lines = [Line(0) for _ in text.split("\n")]
    doubtful = _doubtful_commas(tokens, text)
    statement: list[Token] = []
    last: Token | None = None
    depth = reached = 0
    for token in tokens:
        if token.value.strip():
            number = (token.line or 1) - 1
            line = lines[number]
            for passed in lines[reached : number + 1]:
                passed.depth, passed.continues = depth, bool(statement)
            reached = number + 1
            depth += (token.type == "LBRACE") - (token.type == "RBRACE")
            gap = written = 0
            if line.words and last:
                written = (token.start_pos or 0) - (last.end_pos or 0)
                is_kept_tight = not written and last.start_pos in doubtful
                gap = int(not is_kept_tight and _is_spaced(last, token, statement))
            elif token.type in ("LBRACE", "RBRACE"):
                line.depth, line.continues = min(line.depth, depth), False
            line.words.append(Word(token.type, spelling(token, text), gap, written > 1))
            last = token
        if token.type in BOUNDARIES:
            statement = []
        else:
            statement.append(token)
    for comment in comments:
        lines[(comment.line or 1) - 1].comment = spelling(comment, text)
    return lines


def _doubtful_commas(tokens: list[Token], text: str) -> set[int]:
    """Finds the offsets of all the commas in each statement that has one like 0,5.

    Their spacing tells `check` whether such a comma is decimal.
    """
    doubtful: set[int] = set()
    for _, statement in groupby(tokens, key=lambda token: token.type in BOUNDARIES):
        commas = [token.start_pos or 0 for token in statement if token.type == "_COMMA"]
        if any(_DECIMAL_COMMA.match(text, comma - 1) for comma in commas):
            doubtful.update(commas)
    return doubtful


def _is_spaced(last: Token, token: Token, statement: list[Token]) -> bool:
    before = statement[-2] if len(statement) > 1 else None
    if token.type in ("_COMMA", "_END", "RPAR", "_DOT") or last.type in ("LPAR", "_DOT"):
        return False
    if token.type == "LPAR" and last.type in ("NAME", "NUMBER"):
        return False
    if last.type == "SIGN" and before and before.type not in _OPERANDS:
        return token.type == "SIGN"  # +- is another operator
    if statement and statement[0].value.lower() not in _EXPRESSION_KEYS:
        # 1/x^2 and ng/mL read as one word. But in `2 ng / mL`, the spaces end the unit.
        for left, operator in ((last, token), (before, last)):
            if left and operator.value in ("/", "^"):
                return left.type == "NUMBER" and not left.value.replace(".", "").isdigit()
    return (last.type, token.type) != ("LBRACE", "RBRACE")
