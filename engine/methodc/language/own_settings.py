"""Finds which targets take each setting that the method's own file writes."""

from collections import defaultdict
from collections.abc import Iterator

from methodc.checks.check import Setting
from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.kinds.catalogue import KINDS, TARGETS
from methodc.language.source import SourceSpan
from methodc.language.values.basic import word_of
from methodc.plan.method import TARGET_KINDS

# By each block of settings, the kinds of target that take it.
_TAKERS = {
    block: tuple(name for name in TARGET_KINDS if name in KINDS and block in KINDS[name].children)
    for kind in TARGETS
    for block in kind.children
}


def own_settings(context: Context) -> dict[Setting, SourceSpan]:
    """Lists the settings with their keys' places, but for those that are already warned of."""
    if context.diagnostics.has_errors:
        return {}
    takers: dict[SourceSpan, list[str]] = defaultdict(list)
    for path, span in (context.places | context.forgotten).items():
        if context.is_own(span):
            takers[span].append(path.partition(".")[0])
    warned = {found.span for found in context.diagnostics.found if found.code == "no-effect"}
    found = {}
    for owner, block in _blocks(context):
        is_group = owner is not None and owner.kind.name == "group"
        for name, entry in block.entries.items():
            if not context.is_own(entry.span) or entry.key.span in warned:
                continue
            if is_group and entry.span not in context.inherited:
                continue
            setting = Setting(
                block="" if block is owner else block.kind.name,
                key=name,
                word=word_of(entry.values[0]),
                path=f"setting at {entry.span.start}",
                targets=tuple(takers.get(entry.value_span, ())),
                is_general=owner is None,
                takers=_TAKERS.get(block.kind.name, ()),
            )
            found[setting] = entry.key.span
    return dict(sorted(found.items(), key=lambda item: item[1].start))


def _blocks(context: Context) -> Iterator[tuple[Declaration | None, Declaration]]:
    """Gives each block of settings, after the target or group that it belongs to."""
    names, general = context.names, (kind for kind in _TAKERS if kind != "limits")
    yield from ((None, names.single[kind]) for kind in general if kind in names.single)
    for owner in names.named.values():
        if owner.kind.is_target or owner.kind.name in ("group", "total"):
            yield owner, owner
            yield from ((owner, child) for child in owner.children if not child.name)
