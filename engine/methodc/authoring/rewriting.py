"""Changes a setting in a method's text, and leaves every comment and other line as it is."""

import re
from collections.abc import Iterator, Mapping, Sequence

from methodc.errors import MethodcError
from methodc.language import syntax
from methodc.language.diagnostics import Diagnostics
from methodc.language.parser import parse
from methodc.language.source import Source

Settings = Mapping[str, str | None]  # None takes a key out, where this text has it


def with_settings(text: str, kind: str, name: str, settings: Settings, inner: str = "") -> str:
    """Sets keys of a block, or of the block `inner` inside it.

    They change where this text sets them. A block that only a used file has is amended.
    """
    for key, value in settings.items():
        text = _with_setting(text, kind, name, inner, key, value)
    return text


def with_lines(text: str, *lines: str) -> str:
    """Adds statements at the end, after a blank line unless they follow their like."""
    body = text.rstrip("\n")
    follows = bool(lines) and body.rpartition("\n")[2].split()[:1] == lines[0].split()[:1]
    return "\n".join([body, *[""] * (not follows), *lines, ""]) if lines else text


def _with_setting(text: str, kind: str, name: str, inner: str, key: str, value: str | None) -> str:
    owners = _blocks_named(text, kind, name)
    blocks = [b for o in owners for b in _children(o) if _is(b, inner, "")] if inner else owners
    entries = (entry for block in blocks for entry in block.body if isinstance(entry, syntax.Entry))
    entry = next((e for e in entries if e.key.text.lower() == key and not e.name), None)
    if value is None:
        return _without(text, entry) if entry else text
    if entry:
        return text[: entry.value_span.start] + value + text[entry.value_span.end :]
    if blocks:
        return _inserted(text, blocks[0], f"{key} = {value}")
    statement = f"{inner} {{ {key} = {value} }}" if inner else f"{key} = {value}"
    if owners:
        return _inserted(text, owners[0], statement)
    return with_lines(text, f"amend {' '.join(filter(None, (kind, name)))} {{ {statement} }}")


def _blocks_named(text: str, kind: str, name: str) -> list[syntax.Block]:
    """Finds where the text amends a block, which wins, and then where it declares it."""
    diagnostics = Diagnostics()
    file = parse(Source("method", text), diagnostics)
    if diagnostics.has_errors:
        raise MethodcError("the method has a syntax error; mend that first")
    amended = [each.block for each in file.body if isinstance(each, syntax.Amend)]
    tops = [*amended, *(each for each in file.body if isinstance(each, syntax.Block))]
    # A block with no name, inside another, belongs to that one.
    blocks = (block for top in tops for block in _walk(top)) if name else tops
    return [block for block in blocks if _is(block, kind, name)]


def _is(block: syntax.Block, kind: str, name: str) -> bool:
    return block.kind.text.lower() == kind and (block.name.text if block.name else "") == name


def _children(block: syntax.Block) -> Sequence[syntax.Block]:
    return [each for each in block.body if isinstance(each, syntax.Block)]


def _walk(block: syntax.Block) -> Iterator[syntax.Block]:
    yield block
    for child in _children(block) if block.kind.text.lower() != "example" else ():
        yield from _walk(child)


def _inserted(text: str, block: syntax.Block, statement: str) -> str:
    """Adds a statement at the end of a block, on its own line if the closing brace is."""
    brace = block.span.end - 1
    line_start = text.rfind("\n", 0, brace) + 1
    if margin := re.fullmatch(r"[ \t]*", text[line_start:brace]):
        return f"{text[:line_start]}{margin[0]}  {statement}\n{text[line_start:]}"
    before = text[:brace].rstrip()
    return f"{before}{';' * (before[-1] not in '{;')} {statement} {text[brace:]}"


def _without(text: str, entry: syntax.Entry) -> str:
    before, after = text[: entry.key.span.start], text[entry.value_span.end :]
    if follows := re.match(r"[ \t]*;[ \t]*", after):
        return before + after[follows.end() :]
    if before.rstrip(" \t").endswith(";"):
        return before.rstrip(" \t")[:-1] + after
    if rest := re.match(r"[ \t]*\n", after) if before.rstrip(" \t").endswith("\n") else None:
        return before.rstrip(" \t") + after[rest.end() :]
    return before + after.lstrip(" \t")
