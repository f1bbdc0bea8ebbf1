"""What the builder of each kind works with: a block's values, read and with group defaults."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from methodc.errors import InputError
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Diagnostics, Mistake
from methodc.language.msp import MOST_LIBRARIES, LibraryEntry, read_library
from methodc.language.names import Names
from methodc.language.schema import Key, Kind
from methodc.language.source import Source, SourceSpan
from methodc.language.syntax import Entry
from methodc.plan.index import Index
from methodc.wording import listing

T = TypeVar("T")
_UNREADABLE = object()


@dataclass
class Values:
    """By path: "at", "pattern A". An unreadable value is absent, and `whole` is false."""

    values: dict[str, Any] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    whole: bool = True

    def get(self, path: str, default: Any = None) -> Any:
        return self.values.get(path, default)

    def pick(self, *paths: str) -> dict[str, Any]:
        return {path: self.values[path] for path in paths if path in self.values}

    def named(self, key: str) -> dict[str, Any]:
        split = ((path.partition(" "), value) for path, value in sorted(self.values.items()))
        return {name: value for (word, _, name), value in split if word == key and name}

    def span(self, path: str) -> SourceSpan:
        return self.entries[path].value_span

    def insist_whole(self) -> None:
        if not self.whole:
            raise AlreadyReported


class Context:
    def __init__(
        self,
        names: Names,
        diagnostics: Diagnostics,
        paths: Mapping[Source, Path],
        uses: Callable[[Source, Source], bool],
    ) -> None:
        self.paths = paths
        self._uses = uses
        self.libraries: dict[Path, list[LibraryEntry]] = {}  # of spectra, each read once
        self.refused_libraries: dict[Path, InputError] = {}
        self.names = names
        self.diagnostics = diagnostics
        self.places: dict[str, SourceSpan] = {}  # where each value of the plan was written
        self.forgotten: dict[str, SourceSpan] = {}  # likewise, of values that were set aside
        self.inherited: set[SourceSpan] = set()  # groups' entries that reached some target
        self.indices: dict[str, Index] = {}  # built first, since windows may be in them
        self.method_limits: Values | None = None  # every target asks for them
        self._groups: dict[Declaration, list[Declaration]] = {}
        # By type too: a group's `quantify` means one thing to an analyte, another to a mixture.
        self._read: dict[tuple[SourceSpan, int], object] = {}

    def read(self, key: Key, entry: Entry) -> object:
        if (cached := (entry.span, id(key.type))) not in self._read:
            self._read[cached] = _UNREADABLE
            try:  # `collecting` would cost as much as reading a simple value
                self._read[cached] = key.type.read(entry, self.names)
            except (Mistake, AlreadyReported):
                with self.diagnostics.collecting():
                    raise
        return self._read[cached]

    def library(self, path: Path) -> list[LibraryEntry]:
        if path not in self.libraries and path not in self.refused_libraries:
            if len(self.libraries) + len(self.refused_libraries) >= MOST_LIBRARIES:
                raise InputError(path, f"a method can use at most {MOST_LIBRARIES} libraries")
            try:
                self.libraries[path] = read_library(path)
            except InputError as error:
                self.refused_libraries[path] = error
        if path in self.refused_libraries:
            raise self.refused_libraries[path]
        return self.libraries[path]

    def is_own(self, span: SourceSpan) -> bool:
        """Whether it is written in the file that is compiled, and not in one that is used."""
        return span.source is next(iter(self.paths))

    def is_left_behind(self, values: Values, key: str, other: str) -> bool:
        """Whether `key` is a used file's, and `other`, which it goes with, has been amended."""
        if key not in values.entries or other not in values.entries:
            return False
        return self._uses(values.span(other).source, values.span(key).source)

    def forget(self, path: str) -> None:
        """Moves a path from `places` to `forgotten`: its value is written, but does not apply."""
        if span := self.places.pop(path, None):
            self.forgotten[path] = span

    def values(self, declaration: Declaration) -> Values:
        """A block's own values over the defaults of its groups."""
        kind, path = declaration.kind, declaration.path
        groups = self.groups_of(declaration) if kind.is_target else []
        values = self._layered(kind, path, declaration, [(g, g) for g in groups])
        self.places[path] = declaration.span
        damaged = any(block.damaged for block in (declaration, *groups))
        values.whole &= not damaged
        written = {name.split()[0] for name in values.entries}
        missing = [key for key in kind.keys if key.required and key.name not in written]
        values.whole &= not missing
        # A group that could not be read may have been meant to supply them.
        if missing and not damaged and not self._may_have_lost_group(declaration):
            keys = listing((f"`{key.name}`" for key in missing), "and no")
            message = f"{declaration.title} has no {keys}"
            lines = "a line" if len(missing) == 1 else "lines"
            help = f"add {lines} such as {'; '.join(key.example for key in missing)}"
            self.diagnostics.error("missing-key", message, declaration.span, help)
        return values

    def _may_have_lost_group(self, declaration: Declaration) -> bool:
        return declaration.kind.is_target and any(
            self.read(group.kind.key["members"], group.entries["members"]) is _UNREADABLE
            for group in self.names.of_kind("group")
            if "members" in group.entries
        )

    def settings(self, target: Declaration, kind: Kind, with_method: bool = True) -> Values:
        """Gives a target's values for a nested block such as `calibration`.

        The target's own win over its groups', and those over the method's.
        """
        groups = [(g, block) for g in self.groups_of(target) if (block := g.child(kind.name))]
        general = self.names.single.get(kind.name) if with_method else None
        own = target.child(kind.name)
        values = self._layered(kind, f"{target.name}.{kind.name}", own, groups, general)
        blocks = (own, general, *(block for _, block in groups))
        values.whole &= not any(block and block.damaged for block in blocks)
        return values

    def _layered(
        self,
        kind: Kind,
        path: str,
        own: Declaration | None,
        groups: Sequence[tuple[Declaration, Declaration]],
        general: Declaration | None = None,
    ) -> Values:
        values = Values(entries=dict(general.entries if general else {}))
        offers: dict[str, list[tuple[Declaration, Entry]]] = defaultdict(list)
        for group, block in groups:
            for name, entry in block.entries.items():
                if name != "members" and (name.split()[0] in kind.key or kind.other_keys):
                    offers[name].append((group, entry))
                    self.inherited.add(entry.span)
        for name, offered in offers.items():
            if not (own and name in own.entries):
                values.entries[name] = self._innermost(path, offered)
        values.entries |= own.entries if own else {}
        defaults = self._defaults.get(kind.name, {}).items()
        kept = {name: e for name, e in defaults if kind.key[name].widens not in values.entries}
        values.entries = kept | values.entries
        for name, entry in values.entries.items():
            key = kind.key.get(name.split()[0]) or kind.other_keys
            assert key, "unknown keys were refused when the block was declared"
            value = self.read(key, entry)
            if value is _UNREADABLE:
                values.whole = False
            else:
                values.values[name] = value
                self.places[f"{path}.{name}"] = entry.value_span
        return values

    def _innermost(self, path: str, offered: list[tuple[Declaration, Entry]]) -> Entry:
        if len(offered) == 1:
            return offered[0][1]
        outer = {around for group, _ in offered for around in self.groups_of(group)}
        entries = [entry for group, entry in offered if group not in outer] or [offered[0][1]]
        if len(entries) > 1:
            with self.diagnostics.collecting():
                raise Mistake(
                    "conflicting-defaults",
                    f"two groups give `{path.split('.')[0]}` its `{entries[0].key.text}`",
                    entries[1].span,
                    "set it in one of the groups only, or on the target itself",
                    ("also here", entries[0].span),
                )
        return entries[0]

    @cached_property
    def _defaults(self) -> dict[str, dict[str, Entry]]:
        """What the `defaults` blocks set, by kind of block and key."""
        found: dict[str, dict[str, Entry]] = defaultdict(dict)
        for block in (
            child for owner in self.names.of_kind("defaults") for child in owner.children
        ):
            for name, entry in block.entries.items():
                key, first = block.kind.key[name], found[block.kind.name].setdefault(name, entry)
                if self.read(key, first) != self.read(key, entry):
                    self.diagnostics.error(
                        "conflicting-defaults",
                        f"two `defaults` blocks set `{name}`",
                        entry.span,
                        "amend one of them to agree, or drop it",
                        ("also here", first.span),
                    )
        return found

    @cached_property
    def _holders(self) -> dict[Declaration, list[Declaration]]:
        holders = defaultdict(list)
        for group in self.names.of_kind("group"):
            for part in self.names.parts(group):
                holders[part].append(group)
        return holders

    def groups_of(self, declaration: Declaration) -> list[Declaration]:
        """Every group that holds or lists it, directly or not."""
        if declaration in self._groups:
            return self._groups[declaration]
        found = self._groups[declaration] = list(dict.fromkeys(self._holders.get(declaration, ())))
        seen = set(found)
        for group in found:
            new = dict.fromkeys(g for g in self._holders.get(group, ()) if g not in seen)
            found += new
            seen.update(new)
        return found


def build_each(
    context: Context, blocks: Iterable[Declaration], build: Callable[[Declaration], T]
) -> list[T]:
    """Builds the blocks in the order of their names, leaving out each that has an error."""
    built = []
    for block in sorted(blocks, key=lambda block: block.name):
        with context.diagnostics.collecting():
            built.append(build(block))
    return built
