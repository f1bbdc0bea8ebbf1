"""The sequence's columns for a sample's own spiked masses: `spiked`, or `spiked NAME`."""

from methodc.plan.method import Method

SPIKED = "spiked"


def spiked_columns(method: Method) -> dict[str, tuple[str, ...]]:
    """Gives each `spiked` column's targets, the widest first, so that a narrower one wins."""
    added = [target.name for target in method.targets if target.amount]
    sets = {group.name: group.members for group in method.groups}
    sets |= {name: (name,) for name in added}
    by_method = {target.name: target.spiked for target in method.targets if target.spiked}
    columns = {}
    for name, members in sorted(sets.items(), key=lambda item: -len(item[1])):
        if members and set(members) <= set(added):
            # A group may hold injection standards too, which the method does not spike.
            columns[f"{SPIKED} {name}"] = tuple(m for m in members if m in by_method) or members
    if any(own.name.lower() == SPIKED for own in method.inputs):
        return columns
    # The bare heading needs one mass that it can stand for.
    return {SPIKED: tuple(by_method) if len(set(by_method.values())) == 1 else ()} | columns
