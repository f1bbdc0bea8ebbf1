"""The words that can stand at a place. Completion lists them; hover and definition look one up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lsprotocol.types import CompletionItemKind as Icon

from methodc.doubts.record import kinds as doubt_kinds
from methodc.language.declarations import Declaration
from methodc.language.expressions.functions import FUNCTIONS
from methodc.language.kinds.catalogue import KINDS
from methodc.language.kinds.doubt import DOUBT_CODE
from methodc.language.loader import libraries
from methodc.language.names import Names
from methodc.language.schema import Key, Kind
from methodc.language.source import SourceSpan
from methodc.language.values.references import ROW_KINDS, SET_KINDS
from methodc.lsp.cursor import Cursor
from methodc.rules.facts.scopes import EVERY_SCOPE, SCOPES
from methodc.rules.types import Type

_MOST_SETTINGS_SHOWN = 12
_STATEMENTS = {
    "use": "Brings in a library, or another file.",
    "amend": "Sets some keys of a block that is declared elsewhere.",
    "drop": "Removes a block or, inside `amend`, a key.",
}
# The kinds whose names are the keys of a block, as in level high { pyrene = 5 ug/mL }.
_KEYED_BY = {"level": SET_KINDS, "index": ("analyte", "standard")}


@dataclass(frozen=True)
class Meaning:
    word: str
    icon: Icon
    detail: str = ""
    doc: str = ""  # Markdown
    declared: SourceSpan | None = None


def meanings(cursor: Cursor, names: Names) -> Iterable[Meaning]:
    """Lists the words that can stand at the cursor, each with what it means."""
    types, words = cursor.types, [token.value.lower() for token in cursor.statement]
    if key := cursor.key:
        if key.type.has_expressions:
            return _in_expression(cursor, names)
        if key.type.takes_limit and words[-2:] == ["limits", "."]:
            return _after_dot(["limits"], "", names)
        return _doubt_codes() if key.type is DOUBT_CODE else _values(key, names)
    if not types:
        return _starts(cursor, names)
    if types[0] == "USE":
        typed = "".join(words[1:])
        found = (name for name in libraries() if name.startswith(typed))
        return (Meaning(name.removeprefix(typed), Icon.Module, "library") for name in found)
    if types == ["DROP"] and cursor.kind:
        return map(_key, cursor.kind.keys)
    if types in (["AMEND"], ["DROP"]):
        return (_kind(kind) for kind in KINDS.values() if kind.top_level)
    if types[0] in ("AMEND", "DROP") and (len(types) == 2 or types[-1] == "_COMMA"):
        return _declared(names, [words[1]])
    if len(words) == 1 and words[0] in KINDS and KINDS[words[0]].is_target:
        return _declared(names, [words[0] if cursor.is_amending else "compound"])
    return ()


def _starts(cursor: Cursor, names: Names) -> Iterator[Meaning]:
    if not cursor.header:
        yield from (_kind(kind) for kind in KINDS.values() if kind.top_level)
        yield from (Meaning(word, Icon.Keyword, doc=doc) for word, doc in _STATEMENTS.items())
    elif kind := cursor.kind:
        yield from (_key(key) for key in kind.keys if key.named or key.name not in cursor.settings)
        yield from (_kind(KINDS[child]) for child in kind.children)
        yield from _declared(names, _KEYED_BY.get(kind.name, ()))
        if cursor.is_amending:
            yield Meaning("drop", Icon.Keyword, doc=_STATEMENTS["drop"])


def _kind(kind: Kind) -> Meaning:
    keys = ", ".join(f"`{key.name}`" for key in kind.keys)
    blocks = ", ".join(f"`{child}`" for child in kind.children)
    doc = kind.doc + f"\n\nKeys: {keys}" * bool(keys) + f"\n\nBlocks: {blocks}" * bool(blocks)
    return Meaning(kind.name, Icon.Class, "block", doc)


def _key(key: Key) -> Meaning:
    default = "Required." if key.required else f"Default: `{key.default}`." if key.default else ""
    doc = f"{key.doc} {default}\n\n```meth\n{key.example}\n```"
    return Meaning(key.name, Icon.Property, key.type.description, doc)


def _values(key: Key, names: Names) -> Iterator[Meaning]:
    yield from (Meaning(word, Icon.EnumMember, doc=key.doc) for word in key.type.words)
    yield from _declared(names, key.type.refers_to)
    if key.type.takes_limit:
        yield Meaning("limits", Icon.Module, doc=KINDS["limits"].doc)


def _doubt_codes() -> Iterator[Meaning]:
    for code, kind in doubt_kinds().items():
        defaults = f"Level: `{kind.level}`." + f" Threshold: {kind.threshold}." * bool(
            kind.threshold
        )
        yield Meaning(f'"{code}"', Icon.EnumMember, kind.title, f"{kind.advice}\n\n{defaults}")


def _declared(names: Names, kinds: Iterable[str]) -> Iterator[Meaning]:
    wanted = set(kinds)
    for block in names.named.values():
        # Each member is declared as a compound, and listed by its block.
        if block.kind.member_kind in wanted and "members" in block.entries:
            listed = block.entries["members"].values
            members = (names.compounds.get(node.span.text) for node in listed)
            yield from map(declaration, filter(None, members))
    blocks = (*names.named.values(), *names.compounds.values())
    yield from (declaration(block) for block in blocks if block.kind.name in wanted)


def declaration(block: Declaration) -> Meaning:
    """Describes a declared block for the editor: its settings, and where it is written."""
    settings = [" ".join(entry.span.text.split()) for entry in block.entries.values()]
    for child in (child for child in block.children if not child.name):
        inner = "; ".join(" ".join(entry.span.text.split()) for entry in child.entries.values())
        settings.append(f"{child.kind.name} {{ {inner} }}")
    if len(settings) > _MOST_SETTINGS_SHOWN:
        settings[_MOST_SETTINGS_SHOWN:] = ["# ..."]
    label = f' "{block.label}"' if block.label else ""
    code = "\n  ".join([f"{block.kind.name} {block.name}{label} {{", *settings])
    doc = f"```meth\n{code}\n}}\n```\n\n{block.span.source.portable_name}, line {block.span.line}"
    return Meaning(block.name, Icon.Reference, block.kind.name + label, doc, block.span)


def _in_expression(cursor: Cursor, names: Names) -> Iterator[Meaning]:
    scope = _scope_of_block(cursor, names)
    path: list[str] = []  # the dotted words just before the place
    calls: list[tuple[str, str]] = []  # each open bracket's function, with the scope outside it
    compared: list[str] = []
    for token in cursor.statement[cursor.types.index("_EQUALS") + 1 :]:
        if token.type in ("NAME", "_DOT"):
            path += [token.value] * (token.type == "NAME")
            continue
        if token.type == "LPAR":
            calls.append(("".join(path).lower(), scope))
        elif token.type == "RPAR" and calls:
            scope = calls.pop()[1]
        elif token.type == "_COMMA" and (type := _type_of(path, scope)):
            scope = type.scope if type.kind == "collection" else scope
        compared, path = path, []
    last = cursor.statement[-1]
    if cursor.kind and cursor.kind.scope:
        yield from _in_fixed_scope(
            cursor, cursor.kind.scope, path if last.type == "_DOT" else [], names
        )
        return
    if last.type == "_DOT":
        yield from _after_dot(path, scope, names)
        return
    if last.type == "LPAR" and calls[-1][0] in ("passed", "failed"):
        yield from _declared(names, ["rule"])
        return
    if last.type in ("COMPARE", "IN") and (type := _type_of(compared, scope)):
        yield from (Meaning(f'"{choice}"', Icon.EnumMember) for choice in type.choices)
        if type.scope == "analyte":
            yield from _declared(names, ROW_KINDS)
        if type.choices or type.scope == "analyte":
            return
    yield from _facts(scope, names)
    if scope in SCOPES and scope not in SCOPES[scope].catalogue:
        yield Meaning(scope, Icon.Variable, f"this {scope}")
    yield Meaning("limits", Icon.Module, doc=KINDS["limits"].doc)
    yield from (Meaning(name, Icon.Function, f.form, f.doc) for name, f in FUNCTIONS.items())


def _in_fixed_scope(cursor: Cursor, scope: str, path: list[str], names: Names) -> Iterator[Meaning]:
    """Offers the things of a block's own scope and its constants, or a thing's facts."""
    roles = EVERY_SCOPE[scope].catalogue
    if not path:
        yield from (Meaning(role, Icon.Variable) for role in roles)
        model = _block_of(cursor, names)
        for word, entry in model.entries.items() if model else ():
            if not entry.name and model and word not in model.kind.key:
                yield Meaning(word, Icon.Constant, entry.value_span.text, "", entry.key.span)
    elif path[-1] in roles:
        for fact in EVERY_SCOPE[roles[path[-1]].type.scope].catalogue.values():
            yield Meaning(fact.name, Icon.Field, fact.type.describe(), fact.doc)
        yield from _properties(names)


def _scope_of_block(cursor: Cursor, names: Names) -> str:
    kind = cursor.kind.name if cursor.kind else ""
    if "each" in cursor.settings:
        return cursor.settings["each"]
    rule = _block_of(cursor, names)  # an amendment has the scope of the rule that it changes
    if rule and (each := rule.entries.get("each")):
        return each.value_span.text.lower()
    return "result" if kind == "total" else ""


def _block_of(cursor: Cursor, names: Names) -> Declaration | None:
    words = [token.value for token in cursor.header if token.type == "NAME"]
    return names.named.get(words[1]) if words[1:] else None


def _type_of(path: list[str], scope: str) -> Type | None:
    type = Type("thing", scope=scope)
    for word in path:
        if type.kind != "thing" or type.scope not in SCOPES:
            return None
        if fact := SCOPES[type.scope].catalogue.get(word):
            type = fact.type
        elif word != type.scope:
            return None
    return type if path else None


def _after_dot(path: list[str], scope: str, names: Names) -> Iterator[Meaning]:
    if path == ["limits"]:
        blocks = (*names.single.values(), *names.named.values())
        for limits in (part for block in blocks for part in (block, *block.children)):
            if limits.kind.name == "limits":
                for word, entry in limits.entries.items():
                    yield Meaning(word, Icon.Constant, entry.value_span.text, "", entry.key.span)
    elif (type := _type_of(path, scope)) and type.kind == "thing":
        yield from _facts(type.scope, names)


def _facts(scope: str, names: Names) -> Iterator[Meaning]:
    if scope == "sample":  # first, since an input wins over a fact of its name
        yield from _declared(names, ["input"])
    for fact in SCOPES[scope].catalogue.values() if scope in SCOPES else ():
        yield Meaning(fact.name, Icon.Field, fact.type.describe(), fact.doc)
    if scope == "analyte":
        yield from _properties(names)


def _properties(names: Names) -> Iterator[Meaning]:
    for block in (*names.named.values(), *names.compounds.values()):
        for entry in block.entries.values():
            if entry.name and entry.key.text.lower() == "property":
                yield Meaning(entry.name.text, Icon.Field, "property", "", entry.name.span)
