"""Words, text and plain numbers."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from methodc.language import syntax
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.source import SourceSpan
from methodc.wording import closest, listing, suggest


def wrong_value(span: SourceSpan, wanted: str, help: str) -> Mistake:
    return Mistake("wrong-value", f"{wanted} is needed here", span, help)


def out_of_range(span: SourceSpan, message: str, help: str) -> Mistake:
    return Mistake("out-of-range", message, span, help)


def several(entry: syntax.Entry) -> tuple[syntax.Node, ...]:
    if isinstance(entry.values[0], syntax.Broken):
        raise AlreadyReported
    return entry.values


def only(entry: syntax.Entry) -> syntax.Node:
    first, *rest = several(entry)
    if not rest:
        return first
    refuse_decimal_comma(entry.values)
    message = f"`{entry.key.text}` takes one value, not a list"
    raise Mistake("wrong-value", message, entry.value_span, "keep one, or put ; between settings")


def refuse_decimal_comma(items: Sequence[syntax.Node], pattern: str = r"\d,\d") -> None:
    for before, after in pairwise(items):
        joint = before.span.to(after.span)
        if before.span.end + 1 == after.span.start and re.search(pattern, joint.text):
            help = "write decimals with a point and thousands with nothing: 10.26, 2500"
            raise Mistake("decimal-comma", "a comma cannot be part of a number", joint, help)


def word_of(node: syntax.Node) -> str:
    """Gives a bare or quoted word in lower case and without its spaces."""
    written = node.text if isinstance(node, syntax.Text) else node.span.text
    return "".join(written.split()).lower().replace("²", "^2")


def choice(*words: str, also: dict[str, str] | None = None) -> ValueType:
    """Makes a value type that takes one of `words`. `also` maps other spellings to them."""

    def read(entry: syntax.Entry, _names: Names) -> str:
        node = only(entry)
        word = (also or {}).get(word_of(node), word_of(node))
        if word not in words:
            message = f"`{node.span.text}` is not a choice for `{entry.key.text}`"
            raise Mistake("unknown-choice", message, node.span, suggest(word, words))
        return word

    return ValueType(listing((f"`{word}`" for word in words), "or", most=20), read, words)


def or_word(base: ValueType, **meanings: object) -> ValueType:
    """Makes a value type also take fixed words, such as `auto` or `none`."""

    def read(entry: syntax.Entry, names: Names) -> object:
        first = several(entry)[0]
        if len(entry.values) == 1 and isinstance(first, syntax.Name) and word_of(first) in meanings:
            return meanings[word_of(first)]
        try:
            return base.read(entry, names)
        except Mistake as mistake:
            near = isinstance(first, syntax.Name) and closest(first.text, meanings)
            if near and not mistake.diagnostic.help.startswith("did you mean"):
                mistake.diagnostic = replace(mistake.diagnostic, help=f"did you mean `{near}`?")
            raise

    description = listing([base.description, *(f"`{word}`" for word in meanings)], "or")
    return replace(base, description=description, read=read, words=(*base.words, *meanings))


def text_of(node: syntax.Node) -> str:
    if not isinstance(node, syntax.Text):
        raise wrong_value(node.span, "text in quotes", f'write "{node.span.text}"')
    return node.text


def finite(node: syntax.Number) -> float:
    if not math.isfinite(node.value) or abs(node.value) > 1e30 or 0 < abs(node.value) < 1e-30:
        raise out_of_range(node.span, "this number is beyond any use", "check its exponent")
    return node.value + 0.0  # -0 is 0, also to the hash


def number(least: float = 0, most: float = math.inf, whole: bool = False) -> ValueType:
    """Makes a value type that takes a number with no unit, from `least` to `most`."""
    description = "a whole number" if whole else "a number"

    def read(entry: syntax.Entry, _names: Names) -> float:
        node = only(entry)
        if not isinstance(node, syntax.Number) or node.unit or (whole and finite(node) % 1):
            raise wrong_value(node.span, f"{description} with no unit", "write digits only")
        if not least <= finite(node) <= most:
            bounds = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
            message = f"`{entry.key.text}` cannot be {node.value:g}"
            raise out_of_range(node.span, message, f"it must be {bounds}")
        return int(node.value) if whole else finite(node)

    return ValueType(description, read)


_YES_NO = choice("yes", "no", also={"true": "yes", "false": "no"})

YES_OR_NO = replace(_YES_NO, read=lambda entry, names: _YES_NO.read(entry, names) == "yes")
TEXT = ValueType("text", lambda entry, _: text_of(only(entry)))
TEXTS = ValueType("a list of texts", lambda entry, _: tuple(map(text_of, several(entry))))
# Checked later by the block, which knows what facts are in scope.
EXPRESSION = ValueType("an expression", lambda entry, _: only(entry), has_expressions=True)
