"""Blocks whose kinds and keys have been held against the schema."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from methodc.language import syntax
from methodc.language.diagnostics import Diagnostics, Mistake
from methodc.language.schema import Kind
from methodc.language.source import SourceSpan
from methodc.wording import closest, listing, suggest


@dataclass(eq=False)
class Declaration:
    kind: Kind
    name: str  # empty for a kind that has none
    label: str | None
    span: SourceSpan  # of its name, or else of its kind
    entries: dict[str, syntax.Entry] = field(default_factory=dict)  # "at", "pattern A"
    children: list["Declaration"] = field(default_factory=list)
    parent: "Declaration | None" = None
    drops: list[syntax.Drop] = field(default_factory=list)  # inside an amendment
    damaged: bool = False  # a slip in it may hide a key, so none is reported as missing

    @property
    def title(self) -> str:
        return f"{self.kind.name} `{self.name}`" if self.name else f"`{self.kind.name}`"

    @property
    def path(self) -> str:
        """The key by which the plan's origins refer to it.

        A compound's has a prefix, since it may share its name with a target.
        """
        if self.kind.name == "compound":
            return f"compound {self.name}"
        return self.name if self.name and self.kind.name != "method" else self.kind.name

    def child(self, kind: str, name: str = "") -> "Declaration | None":
        return next((c for c in self.children if (c.kind.name, c.name) == (kind, name)), None)

    def walk(self) -> Iterator["Declaration"]:
        yield self
        for child in self.children:
            yield from child.walk()


def declared_twice(what: str, again: SourceSpan, first: SourceSpan, help: str) -> Mistake:
    return Mistake(
        "duplicate-name", f"{what} is declared twice", again, help, ("first here", first)
    )


class Declarer:
    def __init__(self, kinds: Mapping[str, Kind], diagnostics: Diagnostics) -> None:
        self._kinds = kinds
        self._diagnostics = diagnostics
        self.unreadable: list[SourceSpan] = []  # text that may declare names which we could not see

    def declare(
        self, block: syntax.Block, parent: Declaration | None = None, amending: bool = False
    ) -> Declaration | None:
        with self._diagnostics.collecting():
            kind = self._kind_of(block, parent, amending)
            declaration = Declaration(
                kind,
                block.name.text if block.name else "",
                block.label.text if block.label else None,
                (block.name or block.kind).span,
                parent=parent,
            )
            for statement in block.body:
                with self._diagnostics.collecting():
                    self._add(statement, declaration, amending)
            return declaration
        self.unreadable.append(block.span)
        return None

    def find_kind(self, word: syntax.Name) -> Kind:
        if kind := self._kinds.get(word.text.lower()):
            return kind
        message = f"unknown kind of block `{word.text}`"
        every = listing((f"`{name}`" for name in self._kinds), "or", most=len(self._kinds))
        near = closest(word.text, self._kinds)
        help = f"did you mean `{near}`?" if near else f"use {every}"
        raise Mistake("unknown-kind", message, word.span, help)

    def _kind_of(self, block: syntax.Block, parent: Declaration | None, amending: bool) -> Kind:
        kind = self.find_kind(block.kind)
        if not (kind.name in parent.kind.children if parent else kind.top_level):
            homes = [f"`{k.name}`" for k in self._kinds.values() if kind.name in k.children]
            places = ["at the top level"] * kind.top_level
            places += [f"inside {listing(homes, 'or')}"] * bool(homes)
            where = f"inside `{parent.kind.name}`" if parent else "at the top level"
            message = f"`{kind.name}` cannot stand {where}"
            raise Mistake("misplaced", message, block.kind.span, f"put it {', or '.join(places)}")
        if kind.named and not block.name and not (amending and kind.name == "method"):
            help = f'write {kind.name} some_name "Optional label" {{ ... }}'
            raise Mistake("block-name", f"this `{kind.name}` has no name", block.kind.span, help)
        if not kind.named and (extra := block.name or block.label):
            message = f"`{kind.name}` takes no name or label"
            raise Mistake("block-name", message, extra.span, f"write {kind.name} {{ ... }}")
        return kind

    def _add(self, statement: syntax.Node, declaration: Declaration, amending: bool) -> None:
        match statement:
            case syntax.Entry():
                self._add_entry(statement, declaration)
            case syntax.Block():
                if child := self.declare(statement, declaration, amending):
                    twin = None if child.name else declaration.child(child.kind.name)
                    if twin:
                        raise declared_twice(child.title, child.span, twin.span, "make them one")
                    declaration.children.append(child)
            case syntax.Drop() if amending:
                declaration.drops.append(statement)
            case syntax.Broken():
                declaration.damaged = True
                self.unreadable.append(statement.span)
            case _:
                word = statement.span.text.split()[0].lower()
                message = f"`{word}` cannot stand inside a block"
                raise Mistake("misplaced", message, statement.span, "put it at the top level")

    def _add_entry(self, entry: syntax.Entry, declaration: Declaration) -> None:
        kind, word = declaration.kind, entry.key.text
        key = kind.key.get(word.lower()) or kind.other_keys
        if key is None or (key is kind.other_keys and key.named and not entry.name):
            declaration.damaged = True
            message = f"unknown key `{word}` in `{kind.name}`"
            raise Mistake("unknown-key", message, entry.key.span, self._help_for(word, kind))
        path = word if key is kind.other_keys else key.name
        if key.named != bool(entry.name):
            declaration.damaged = True
            message = f"`{path}` needs a name" if key.named else f"`{path}` takes no name"
            help = f"write {path} {'some_name ' * key.named}= ..."
            raise Mistake("key-name", message, (entry.name or entry.key).span, help)
        if entry.name:
            path += f" {entry.name.text}"
        if first := declaration.entries.get(path):
            raise Mistake(
                "duplicate-key",
                f"`{path}` is set twice",
                entry.key.span,
                "keep one of them",
                ("first here", first.key.span),
            )
        declaration.entries[path] = entry

    def _help_for(self, word: str, kind: Kind) -> str:
        for child in kind.children:
            if word.lower() in self._kinds[child].key and not self._kinds[child].named:
                return f"it belongs in a nested block: {child} {{ {word} = ... }}"
        if word.lower() in kind.children and not closest(word, kind.key):
            return f"`{word}` is a block: {word} {{ ... }}"
        if "input" in kind.key and not closest(word, kind.key):
            return f"write input {word} = ... for an input, or {word} pyrene = ... for a measure"
        return suggest(word, kind.key, f"`{kind.name}` has no keys")
