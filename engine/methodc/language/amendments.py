"""`amend` and `drop`: changing what another file declared."""

from collections.abc import Callable

from methodc.language import syntax
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Diagnostics, Mistake
from methodc.language.names import Names
from methodc.language.schema import Kind
from methodc.language.source import Source, SourceSpan
from methodc.wording import suggest


def _refuse_example(kind: Kind, span: SourceSpan) -> None:
    if kind.name in ("example", "injection"):
        message = "an example belongs to its own file, so it cannot be amended or dropped"
        help = "remove this; the examples of a file that you `use` are not run"
        raise Mistake("misplaced", message, span, help)


class Amender:
    def __init__(
        self, names: Names, diagnostics: Diagnostics, uses: Callable[[Source, Source], bool]
    ) -> None:
        self._names = names
        self._diagnostics = diagnostics
        self._uses = uses
        self._changed: dict[tuple[Declaration, str], SourceSpan] = {}

    def amend(self, change: Declaration) -> None:
        _refuse_example(change.kind, change.span)
        if change.name and change.kind.name != "method":
            name = syntax.Name(change.span, change.name)
            original = self._names.resolve(name, [change.kind.name])
        else:
            original = self._single(change.kind, change.span)
        self._merge(change, original)

    def drop(self, kind: Kind, name: syntax.Name | None, span: SourceSpan) -> None:
        _refuse_example(kind, span)
        if name is None and kind.named:
            message = f"say which {kind.name} to drop"
            raise Mistake("block-name", message, span, f"write drop {kind.name} some_name")
        if name is None:
            block = self._names.single.pop(self._single(kind, span).kind.name)
            if kind.name == "limits":
                self._names.dropped_limits = block
        elif name.text not in self._names.dropped or self._names.kind_of(name.text) == kind.name:
            self._remove(self._names.resolve(name, [kind.name]), name.span)

    def _single(self, kind: Kind, span: SourceSpan) -> Declaration:
        if found := self._names.single.get(kind.name):
            return found
        if self._names.may_be_hidden(kind.name):
            raise AlreadyReported
        message = f"there is no `{kind.name}` block to change"
        raise Mistake("unknown-name", message, span, f"declare it: {kind.name} {{ ... }}")

    def _remove(self, declaration: Declaration, span: SourceSpan) -> None:
        if declaration.parent:
            declaration.parent.children.remove(declaration)
        for part in declaration.walk():
            table = self._names.table_for(part.kind.name)
            if table.get(part.name) is part:
                del table[part.name]
                self._names.dropped[part.name] = span

    def _merge(self, change: Declaration, original: Declaration) -> None:
        original.damaged |= change.damaged
        if change.label is not None:
            self._claim(original, "label", change.span)
            original.label = change.label
        for path, entry in change.entries.items():
            with self._diagnostics.collecting():
                # A misspelt limit would otherwise be added, and the real one left as it was.
                if original.kind.merges and not original.parent and path not in original.entries:
                    raise self._no_such_key(path, entry.key.span, original)
                self._claim(original, path, entry.key.span)
                original.entries[path] = entry
        for child in change.children:
            with self._diagnostics.collecting():
                self._merge_child(child, original)
        for drop in change.drops:
            for name in drop.names or (None,):
                with self._diagnostics.collecting():
                    self._drop_inside(drop.kind.text, name, drop.span, original)

    def _merge_child(self, child: Declaration, original: Declaration) -> None:
        if existing := original.child(child.kind.name, child.name):
            self._merge(child, existing)
            return
        child.parent = original
        original.children.append(child)
        for part in child.walk():
            if part.name:
                self._names.add(part)
            for path, entry in part.entries.items():
                self._claim(part, path, entry.key.span)
            for drop in part.drops:  # the block is new, so it has nothing to drop
                raise self._no_such_key(drop.kind.text, drop.span, part)

    def _drop_inside(
        self, word: str, name: syntax.Name | None, span: SourceSpan, original: Declaration
    ) -> None:
        path = f"{word} {name.text}" if name else word
        if path in original.entries:
            self._claim(original, path, span)
            del original.entries[path]
        elif child := original.child(word, name.text if name else ""):
            self._remove(child, span)
        else:
            raise self._no_such_key(path, span, original)

    def _no_such_key(self, path: str, span: SourceSpan, original: Declaration) -> Exception:
        if self._names.may_be_hidden(path):
            return AlreadyReported()
        help = suggest(path, original.entries, "remove this line")
        return Mistake("unknown-key", f"{original.title} has no `{path}` to change", span, help)

    def _claim(self, original: Declaration, path: str, span: SourceSpan) -> None:
        """Records that a setting is amended here, and refuses a conflicting amendment.

        Order never decides between two amendments: only a file that uses the other wins.
        """
        earlier = self._changed.get((original, path))
        if earlier and not self._uses(span.source, earlier.source):
            raise Mistake(
                "conflicting-amendments",
                f"`{path}` of {original.title} is amended twice",
                span,
                "keep one of them",
                ("also here", earlier),
            )
        self._changed[original, path] = span
