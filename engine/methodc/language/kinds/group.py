"""`group`."""

from collections.abc import Sequence
from dataclasses import replace

from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.schema import Key, Kind
from methodc.language.values.references import TARGETS
from methodc.plan.method import Group

MEMBERS = Key(
    "members",
    TARGETS,
    "Targets or groups that belong to it though they are declared elsewhere.",
    "members = pyrene, chrysene",
)


def kind_for(targets: Sequence[Kind]) -> Kind:
    """Makes the `group` kind, which takes the keys and nested blocks of these kinds of target."""
    keys = {"members": MEMBERS}
    for key in (key for kind in targets for key in kind.keys):
        keys.setdefault(key.name, replace(key, required=False))
    nested = dict.fromkeys(child for kind in targets for child in kind.children)
    return Kind(
        "group",
        "A named set of targets. Any key or nested block of a target is a default for its members;"
        " the innermost group wins.",
        keys=tuple(keys.values()),
        children=(*(kind.name for kind in targets), "group", *nested),
    )


def build(context: Context, block: Declaration, built: set[str]) -> Group:
    """Builds a group of the `built` targets. Refuses a cycle, and warns of unused defaults."""
    context.places[block.name] = block.span
    entry = block.entries.get("members")
    if entry and not isinstance(context.read(MEMBERS, entry), tuple):
        raise AlreadyReported
    if cycle := [g.name for g in context.groups_of(block) if block in context.groups_of(g)]:
        if block.name != min(cycle):
            raise AlreadyReported
        message = f"{block.title} is a member of itself"
        raise Mistake("group-cycle", message, block.span, "take it out of the groups that it lists")
    members = context.names.members(block)
    is_emptied = context.names.dropped or context.names.unreadable or context.names.import_failed
    defaults = (block, *(child for child in block.children if not child.name))
    for name, entry in (item for part in defaults for item in part.entries.items()):
        if name != "members" and entry.span not in context.inherited and not is_emptied:
            message = f"nothing in {block.title} takes `{entry.key.text}`"
            context.diagnostics.warn("no-effect", message, entry.key.span, "remove this line")
    return Group(
        name=block.name,
        label=block.label or block.name,
        members=tuple(sorted(built.intersection(members))),
    )
