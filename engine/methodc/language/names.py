"""Every declaration of a method and its imports, by name."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from methodc.language import syntax
from methodc.language.declarations import Declaration, declared_twice
from methodc.language.diagnostics import AlreadyReported, Mistake, read_each
from methodc.language.source import SourceSpan
from methodc.plan.method import TARGET_KINDS
from methodc.wording import listing, suggest

_MOST_COMPARED = 500_000  # letters of the names that did-you-mean looks through, in all
RESERVED = ("all", "none", "tic", "true", "false", "limits")


def _in_words(kinds: Collection[str]) -> str:
    if set(kinds).issuperset(TARGET_KINDS):
        kinds = ["target", *(kind for kind in kinds if kind not in TARGET_KINDS)]
    return listing(kinds, "or")


@dataclass
class Names:
    named: dict[str, Declaration] = field(default_factory=dict)
    compounds: dict[str, Declaration] = field(default_factory=dict)
    single: dict[str, Declaration] = field(default_factory=dict)  # `method`, and unnamed kinds
    examples: dict[str, Declaration] = field(default_factory=dict)  # named apart from all else
    sharing: dict[str, list[str]] = field(default_factory=dict)  # by target: its peak's members
    dropped: dict[str, SourceSpan] = field(default_factory=dict)
    dropped_limits: Declaration | None = None  # the method's whole `limits` block
    unreadable: list[SourceSpan] = field(default_factory=list)
    referred_to: set[str] = field(default_factory=set)
    import_failed: bool = False
    _compared: int = 0
    _hidden_words: set[str] = field(default_factory=set)
    _spans_searched: int = 0

    def table_for(self, kind: str) -> dict[str, Declaration]:
        return self.compounds if kind == "compound" else self.named

    def of_kind(self, *kinds: str) -> Iterator[Declaration]:
        return (found for found in self.named.values() if found.kind.name in kinds)

    def add(self, declaration: Declaration) -> None:
        name, kind = declaration.name, declaration.kind
        if not name or kind.name == "method":
            self._add_single(declaration)
            return
        if name in RESERVED:
            self.unreadable.append(declaration.span)
            message = f"`{name}` is a word of the language"
            raise Mistake("reserved-name", message, declaration.span, "choose another name")
        other = self.named if kind.name == "compound" else self.compounds
        first = self.table_for(kind.name).get(name)
        if not first and name in other and not (kind.is_target or other[name].kind.is_target):
            first = other[name]
        if first:
            imported = first.span.source is not declaration.span.source
            help = f"to change it, write amend {first.kind.name} {name} {{ ... }}"
            help = help if imported and first.kind is kind else "rename one of them"
            raise declared_twice(f"`{name}`", declaration.span, first.span, help)
        self.table_for(kind.name)[name] = declaration

    def add_example(self, example: Declaration) -> None:
        first = self.examples.setdefault(example.name, example)
        if first is not example:
            raise declared_twice(example.title, example.span, first.span, "rename one of them")

    def _add_single(self, declaration: Declaration) -> None:
        kind = declaration.kind
        first = self.single.setdefault(kind.name, declaration)
        if first is declaration:
            return
        imported = first.span.source is not declaration.span.source
        help = (
            f"to change it, write amend {kind.name} {{ ... }}" if imported else "keep one of them"
        )
        if not kind.merges:
            raise declared_twice(f"`{kind.name}`", declaration.span, first.span, help)
        clashes = [key for key in declaration.entries if key in first.entries]
        first.entries = declaration.entries | first.entries
        first.damaged |= declaration.damaged

        def refuse(key: str) -> None:
            again, before = declaration.entries[key].key, first.entries[key].key
            raise declared_twice(f"`{kind.name}.{key}`", again.span, before.span, help)

        read_each(clashes, refuse)

    def may_be_hidden(self, name: str) -> bool:
        """Whether an earlier error could be the reason why this name is not known."""
        for span in self.unreadable[self._spans_searched :]:
            self._hidden_words.update(re.findall(r"\w+", span.text))
        self._spans_searched = len(self.unreadable)
        words = re.findall(r"\w+", name) or [name]
        return self.import_failed or self._hidden_words.issuperset(words)

    def resolve(
        self, name: syntax.Name, kinds: Collection[str], words: Collection[str] = ()
    ) -> Declaration:
        """Finds the declaration of this name among `kinds`, or raises the mistake.

        `words` could stand there too, and are offered for a misspelt name.
        """
        candidates = (self.named.get(name.text), self.compounds.get(name.text))
        for candidate in candidates:
            if candidate and candidate.kind.name in kinds:
                self.referred_to.add(name.text)
                return candidate
        wanted = _in_words(kinds)
        if name.text in self.dropped and not candidates[0]:
            raise Mistake(
                "dropped-name",
                f"`{name.text}` has been dropped, but is still needed here",
                name.span,
                "amend or drop what needs it too",
                ("dropped here", self.dropped[name.text]),
            )
        if not candidates[0] and self.may_be_hidden(name.text):
            raise AlreadyReported
        help = f"declare the {wanted} first"
        if self._compared < _MOST_COMPARED:
            choices = [d.name for d in (*self.named.values(), *self.compounds.values())]
            choices = [n for n in choices if self.kind_of(n) in kinds or "compound" in kinds]
            self._compared += sum(map(len, choices))
            help = suggest(name.text, [*words, *sorted(set(choices))], help)
        if other := candidates[0] or candidates[1]:
            message = f"`{name.text}` is declared as {other.kind.name}, not as {wanted}"
            raise Mistake("wrong-kind", message, name.span, help, ("declared here", other.span))
        raise Mistake("unknown-name", f"there is no {wanted} called `{name.text}`", name.span, help)

    def kind_of(self, name: str) -> str:
        found = self.named.get(name) or self.compounds.get(name)
        return found.kind.name if found else ""

    def members(self, declaration: Declaration) -> list[str]:
        """The targets that a name stands for: itself, or all that a group holds or lists."""
        found, seen, pending = [], set(), [declaration]
        while pending:
            if (part := pending.pop()) in seen:
                continue
            seen.add(part)
            if part.kind.name == "group":
                pending += reversed(self.parts(part))
            elif part.kind.is_target or part.kind.name == "total":
                found.append(part.name)
        return found

    def with_members(self, targets: Iterable[str]) -> list[str]:
        """Lists each target, followed by the members that share its peak."""
        return [name for target in targets for name in (target, *self.sharing.get(target, ()))]

    def parts(self, group: Declaration) -> list[Declaration]:
        """What a group holds or lists directly."""
        entry = group.entries.get("members")
        listed = [v.text for v in entry.values if isinstance(v, syntax.Name)] if entry else []
        inside = [child for child in group.children if self.named.get(child.name) is child]
        return inside + [self.named[name] for name in listed if name in self.named]
