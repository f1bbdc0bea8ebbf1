"""What changed in the meaning of a method."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from methodc.authoring.settings import RULE_WORDS, BlockSettings, SettingValue, blocks_of
from methodc.plan.base import Amount
from methodc.plan.expression import Expression
from methodc.plan.file import content_hash
from methodc.plan.method import Method
from methodc.wording import listing

_ABSENT = SettingValue("none", None)
_EVERY_TARGET = SettingValue("every target", None)
_SETS = {"members", "over", "targets", "congeners"}


@dataclass(frozen=True)
class Change:
    """One change, and all the blocks of one family that have it."""

    change: str  # "changed", "added" or "removed"
    family: str  # "target", or another kind of block
    names: tuple[str, ...]
    setting: str | None
    old: str | None
    new: str | None
    text: str


@dataclass(frozen=True)
class _Edit:
    change: str
    family: str
    what: str
    setting: str | None = None
    old: str | None = None
    new: str | None = None
    is_derived: bool = False


def method_changes(old: Method, new: Method) -> list[Change]:
    """Lists what changed between two methods. It is empty only if they have the same hash."""
    alike: dict[_Edit, list[BlockSettings]] = {}
    for edit, block in _edits(old, new):
        alike.setdefault(edit, []).append(block)
    direct = {edit: blocks for edit, blocks in alike.items() if not edit.is_derived}
    changes = [
        Change(
            edit.change,
            edit.family,
            tuple(block.name for block in blocks if block.name),
            edit.setting,
            edit.old,
            edit.new,
            f"{_subject(blocks, edit, new)}: {edit.what}",
        )
        for edit, blocks in (direct or alike).items()
    ]
    if not changes and content_hash(old) != content_hash(new):
        text = "method: the same settings are stored in another order or form"
        return [Change("changed", "method", (), None, None, None, text)]
    return changes


def _subject(blocks: list[BlockSettings], edit: _Edit, method: Method) -> str:
    if not blocks[1:]:
        return blocks[0].title
    if not blocks[0].is_target:
        return f"{blocks[0].kind} {listing((b.name for b in blocks), most=len(blocks))}"
    names = {block.name for block in blocks}
    if edit.change == "changed" and len(names) > 3:
        if names == set(method.target):
            return f"All {len(names)} targets"
        if names == {
            target.name for target in method.targets if target.kind in ("analyte", "standard")
        }:
            return f"All {len(names)} analytes and standards"
        if names == {t.name for t in method.target.values() if t.kind == blocks[0].kind}:
            return f"Every {blocks[0].kind} ({len(names)})"
        for group in method.groups:
            if names == set(group.members):
                return f"All {len(names)} in group {group.name}"
    return listing(block.title for block in blocks)


def _edits(old: Method, new: Method) -> Iterator[tuple[_Edit, BlockSettings]]:
    before, after = blocks_of(old), blocks_of(new)
    gone = old.target.keys() - new.target.keys()
    gone_levels = {f"level {name}" for name in old.level.keys() - new.level.keys()}
    for key, block in after.items():
        if key not in before:
            written = "; ".join(
                f"{name} {s.text}"
                for name, s in block.settings.items()
                if not (s.is_default or s.is_derived)
            )
            what = "added" + f" as {block.kind}" * block.is_target + f" ({written})" * bool(written)
            yield _Edit("added", key[0], what, new=written), block
            continue
        earlier = before[key].settings
        worded = _newly_worded(before[key], block)
        if worded:
            what = f"findings now have their own words ({', '.join(worded)})"
            yield _Edit("changed", key[0], what, "wording", "none", ", ".join(worded)), block
        for name in earlier | block.settings:
            a, b = earlier.get(name, _ABSENT), block.settings.get(name, _ABSENT)
            if a.value != b.value and name not in worded:
                edit = _changed(key[0], name, a, b, gone)
                if name in gone_levels or _follows(a, b, before[key], block):
                    edit = replace(edit, is_derived=True)
                yield edit, before[key] if name == "label" else block
    for key, block in before.items():
        if key not in after:
            yield _Edit("removed", key[0], "removed"), block


def _newly_worded(before: BlockSettings, after: BlockSettings) -> list[str]:
    """Names the keys with which a rule first words its outcomes, so that they share one line."""
    words = [name for name in RULE_WORDS if name in after.settings]
    is_first = after.kind == "rule" and before.settings.keys().isdisjoint(RULE_WORDS)
    return words if is_first and words[1:] else []


def _changed(family: str, name: str, a: SettingValue, b: SettingValue, gone: set[str]) -> _Edit:
    is_derived = all(s.is_derived for s in (a, b) if s is not _ABSENT)
    if name == "over":
        a, b = (_EVERY_TARGET if s is _ABSENT else s for s in (a, b))
    old, new = (a.text, b.text) if a.text != b.text else (repr(a.value), repr(b.value))
    (start, _, unit), is_quantity = old.rpartition(" "), old[:1].isdigit()
    shown = start if is_quantity and name == "window" and new.endswith(f" {unit}") else old
    what = f"{name} {shown} → {new}"
    if name in _SETS and isinstance(a.value, tuple) and isinstance(b.value, tuple):
        added = [item for item in b.value if item not in a.value]
        lost = [item for item in a.value if item not in b.value]
        parts = (("gains", added), ("loses", lost))
        if added or lost:
            what = f"{name} " + "; ".join(
                f"{verb} {listing(x, most=len(x))}" for verb, x in parts if x
            )
            is_derived = not added and gone.issuperset(lost)
    return _Edit("changed", family, what, name, old, new, is_derived)


def _nodes(value: object) -> list[Expression]:
    parts = value if isinstance(value, tuple) else (value,)
    return [node for part in parts if isinstance(part, Expression) for node in part.walk()]


def _follows(a: SettingValue, b: SettingValue, before: BlockSettings, after: BlockSettings) -> bool:
    """Says whether an expression changed only through the groups and constants that it names.

    An expression holds the members of those groups, and the values of those constants.
    """
    ours, theirs = _nodes(a.value), _nodes(b.value)
    if not (ours and theirs):
        return False
    constants = {
        (setting.value, after.settings[name].value)
        for name, setting in before.settings.items()
        if isinstance(setting.value, Amount) and name in after.settings
    }
    return len(ours) == len(theirs) and all(
        (x.op, x.name, len(x.args)) == (y.op, y.name, len(y.args))
        and (x.amount == y.amount or (x.amount, y.amount) in constants)
        for x, y in zip(ours, theirs, strict=True)
    )
