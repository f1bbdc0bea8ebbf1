"""Says what is wrong with a statement that the grammar refused."""

from lark import Token

_NAME_HELP = (
    'a name is letters, digits and _, and starts with a letter; a "label" can hold anything'
)
# How ±, µ and the like begin in UTF-8 or an East Asian code page, when read as Windows-1252.
_MISDECODED = ("Â", "â", "Ã", "¡", "¦")


def explain(statement: list[Token], culprit: Token | None, opens_block: bool) -> tuple[str, str]:
    """Words a syntax error, and a way to mend it. With no culprit, the statement stopped early."""
    kinds = [token.type for token in statement]
    words = [token.value for token in statement]
    if culprit is not None and culprit.value in _MISDECODED:
        return (
            f"`{culprit}` looks like a garbled sign",
            "save the file as UTF-8, and retype the sign",
        )
    if "STRAY" in kinds and culprit is not None and culprit.type == "STRAY":
        return _stray(culprit.value, in_header=opens_block)
    if culprit is not None and words[_index(statement, culprit) :][:2] in (["/", "/"], ["/", "*"]):
        return "this is not how a comment begins", "start it with #"
    if opens_block and "_EQUALS" not in kinds:
        return "this is not how a block begins", f'write kind name "Label" {{ ... }}; {_NAME_HELP}'
    if opens_block and kinds[-1] == "_EQUALS":
        return "a block takes no `=`", f"write {words[0]} {{ ... }}"
    if kinds[:1] == ["USE"]:
        return "`use` needs one library or file", 'write use std.pah, or use "lab/common.meth"'
    if kinds[:1] == ["DROP"]:
        return "`drop` needs a kind and a name", "write drop analyte perylene"
    if "_EQUALS" not in kinds:
        return "this is neither a block nor a setting", "write key = value, or kind name { ... }"
    if culprit is None:
        return _cut_short(kinds, words)
    if culprit.type == "_EQUALS" and culprit is not statement[kinds.index("_EQUALS")]:
        return "there is a second `=` here", "compare with ==, and put ; between settings"
    at = _index(statement, culprit)
    if culprit.type == "NAME" and kinds[at + 1 : at + 2] == ["_EQUALS"]:
        return f"`{culprit}` starts another setting", "put it on a line of its own, or ; before it"
    if kinds[max(at - 2, 0) : at + 2] == ["LPAR", "NUMBER", "_COMMA", "NUMBER"]:
        return "a comma cannot be part of a number", "write decimals with a point: 176(20.5)"
    if culprit.type == "TOLERANCE" and kinds[at - 1] in ("_EQUALS", "IN"):
        return f"`{culprit}` needs a value before it", "write one such as 100 % ± 20 %"
    if culprit.type == "COMPARE" and kinds.count("COMPARE") > 1:
        return (
            "comparisons cannot be chained",
            "write value in low .. high, or join them with `and`",
        )
    if culprit.type == "NUMBER" and kinds[at - 1] in ("NUMBER", "RPAR"):
        return f"something is missing before `{culprit}`", "put a comma between items of a list"
    return (
        f"`{culprit}` was not expected here",
        'look for a missing comma, ; or operator; text goes in "quotes"',
    )


def _index(statement: list[Token], token: Token) -> int:
    return next(i for i, other in enumerate(statement) if other is token)


def _stray(character: str, in_header: bool) -> tuple[str, str]:
    if character == '"':
        return "this text has no closing quote", 'end it with " on the same line'
    if character in "'‘’" and not in_header:
        return "text goes in double quotes", 'write "text"'
    shown = f"`{character}`" if character.isprintable() else f"character U+{ord(character):04X}"
    hints = {":": "write key = value", "&": "write `and`", "|": "write `or`", "!": "write `not`"}
    hints |= dict.fromkeys("[]", "a list needs no brackets")
    fallback = "remove it, or start a comment with #"
    return f"{shown} has no meaning here", _NAME_HELP if in_header else hints.get(
        character, fallback
    )


def _cut_short(kinds: list[str], words: list[str]) -> tuple[str, str]:
    if kinds[-1] == "_EQUALS":
        return f"`{words[0]}` has no value", "write its value after the =, on the same line"
    if kinds[-1] == "_COMMA":
        return "this list ends in a comma", "remove the comma, or add the next item"
    if kinds.count("LPAR") > kinds.count("RPAR"):
        return "a bracket is not closed", "add the missing )"
    return f"something must follow `{words[-1]}`", "finish the value on this line"
