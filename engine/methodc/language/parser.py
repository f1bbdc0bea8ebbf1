"""Parses one file, going on after each syntax error."""

import re
from itertools import islice, takewhile

from lark import Token, Tree, UnexpectedToken

from methodc.language import syntax
from methodc.language.diagnostics import Diagnostics
from methodc.language.source import Source, SourceSpan
from methodc.language.syntax_errors import explain
from methodc.language.tokens import BOUNDARIES, grammar, retyped, tokenize
from methodc.language.tree import TreeBuilder

MOST_SYNTAX_ERRORS = 40
DEEPEST_NESTING = 20
MOST_OPERATORS = 80  # in one value
MOST_WORDS = 400_000  # in one file, counting each sign and line end
LONGEST_WORD = 200  # a name, or a number with its unit
LONGEST_TEXT = 10_000
_WORD = re.compile(r'#.*|"[^"\n]*"|\w+|\S|\n')
_MOST_REREAD = 600_000  # tokens; each syntax error has the file parsed again
_FLAT = {"NAME", "NUMBER", "STRING", "_EQUALS"}  # most tokens; they change no depth
_NESTING = {"AND", "OR", "NOT", "SIGN", "TIMES", "POWER", "_DOT"}


def parse(source: Source, diagnostics: Diagnostics) -> syntax.File:
    """Parses a file into its syntax tree. A statement with a syntax error becomes `Broken`."""
    builder = TreeBuilder(source)
    whole = SourceSpan(source, 0, len(source.text))
    body: tuple[syntax.Node, ...] = (syntax.Broken(whole),)
    if excess := next(islice(_WORD.finditer(source.text), MOST_WORDS, None), None):
        message = f"this file has more than {MOST_WORDS:,} words and signs"
        diagnostics.error("too-complex", message, SourceSpan(source, *excess.span()), "shorten it")
        return syntax.File(whole, body, ())
    tokens, comments = tokenize(source.text)
    if _within_limits(tokens, builder, diagnostics):
        tokens = _balanced(tokens, builder, diagnostics)
        for _ in range(min(MOST_SYNTAX_ERRORS, 1 + _MOST_REREAD // (len(tokens) + 1))):
            outcome = _attempt(tokens)
            if isinstance(outcome, Tree):
                body = builder.build(outcome)
                break
            tokens = _without_statement(tokens, outcome, builder, diagnostics)
    return syntax.File(whole, body, tuple(map(builder.span, comments)))


def _attempt(tokens: list[Token]) -> Tree[Token] | int:
    """Parses the tokens, and gives the tree or else the index of the token that does not fit."""
    parser = grammar().parse_interactive()
    for index, token in enumerate(tokens):
        try:
            parser.feed_token(token)
        except UnexpectedToken:
            return index
    try:
        tree: Tree[Token] = parser.feed_token(Token("$END", ""))
    except UnexpectedToken:
        return len(tokens)
    return tree


def _without_statement(
    tokens: list[Token], at: int, builder: TreeBuilder, diagnostics: Diagnostics
) -> list[Token]:
    start = end = at
    while start > 0 and tokens[start - 1].type not in BOUNDARIES:
        start -= 1
    while end < len(tokens) and tokens[end].type not in BOUNDARIES:
        end += 1
    statement = tokens[start:end]
    opens_block = end < len(tokens) and tokens[end].type == "LBRACE"
    culprit = tokens[at] if at < end else None
    place = culprit or (statement[-1] if statement else tokens[at])
    message, help = explain(statement, culprit, opens_block)
    diagnostics.error("syntax", message, builder.span(place), help)

    kinds = [token.type for token in statement]
    # Keeping `key =` stops the key from being reported as missing too.
    keep = kinds.index("_EQUALS") + 1 if "_EQUALS" in kinds[: at - start] and not opens_block else 0
    keep = 0 if "BROKEN" in kinds else keep
    broken = retyped(statement[0] if statement else place, "BROKEN")
    broken.end_pos = statement[-1].end_pos if statement else place.end_pos
    return [*tokens[: start + keep], broken, *tokens[end:]]


def _within_limits(tokens: list[Token], builder: TreeBuilder, diagnostics: Diagnostics) -> bool:
    braces = brackets = operators = 0
    for token in tokens:
        if len(token) > (longest := LONGEST_TEXT if token.type == "STRING" else LONGEST_WORD):
            message = f"this is longer than {longest:,} characters"
            diagnostics.error("too-complex", message, builder.span(token), "shorten it")
            return False
        if token.type in _FLAT:
            continue
        braces += (token.type == "LBRACE") - (token.type == "RBRACE" and braces > 0)
        brackets += (token.type == "LPAR") - (token.type == "RPAR" and brackets > 0)
        operators += token.type in _NESTING
        if token.type in BOUNDARIES:
            brackets = operators = 0
        elif token.type == "_COMMA" and not brackets:
            operators = 0
        if max(braces, brackets) > DEEPEST_NESTING or operators > MOST_OPERATORS:
            diagnostics.error(
                "too-complex",
                "this is nested too deeply, or too long, to be read",
                builder.span(token),
                f"the limits are {DEEPEST_NESTING} levels and {MOST_OPERATORS} operators",
            )
            return False
    return True


def _lacks_brace(before: list[Token], tokens: list[Token], end: int, indent: int) -> bool:
    """Whether the line that ends here reads like a block's first, with an indented one below."""
    line = takewhile(lambda token: token.type not in BOUNDARIES, reversed(before))
    kinds = {token.type for token in line}
    is_indented = end + 1 < len(tokens) and (tokens[end + 1].column or 1) > indent
    return is_indented and "NAME" in kinds and kinds <= {"AMEND", "NAME", "STRING"}


def _balanced(tokens: list[Token], builder: TreeBuilder, diagnostics: Diagnostics) -> list[Token]:
    """Gives the tokens with their braces paired, and reports each that was not.

    Where one is missing, indentation shows which block was left open.
    """
    missing = sum((token.type == "LBRACE") - (token.type == "RBRACE") for token in tokens)
    kept: list[Token] = []
    opened: list[tuple[Token, int]] = []  # each brace, with the indent of its line

    def close(before: Token) -> None:
        brace = builder.span(opened.pop()[0])
        diagnostics.error("unclosed-block", "this block is never closed", brace, "add } at its end")
        kept.extend([retyped(before, "RBRACE"), retyped(before, "_END")])

    indent = 1
    for index, token in enumerate(tokens):
        if index == 0 or (token.line != tokens[index - 1].line and token.type != "_END"):
            indent = token.column or 1
            line = [t.type for t in tokens[index : index + 5] if t.line == token.line]
            leads = "LBRACE" in line or token.type in ("USE", "DROP")
            while missing > 0 and opened and leads and indent <= opened[-1][1]:
                missing -= 1
                close(token)
        if missing < 0 and token.value == "\n" and _lacks_brace(kept, tokens, index, indent):
            missing += 1
            opened.append((token, indent))
            place = builder.span(kept[-1])
            diagnostics.error("syntax", "a { is missing after this", place, "end the line with {")
            kept.append(retyped(token, "LBRACE"))
        if token.type == "LBRACE":
            opened.append((token, indent))
        elif token.type == "RBRACE":
            if not opened:
                help = "remove it, or add the { that it should close"
                diagnostics.error("stray-brace", "this } closes nothing", builder.span(token), help)
                kept.append(retyped(token, "_END"))
                continue
            opened.pop()
        kept.append(token)
    while opened:
        close(tokens[-1])
    return kept
