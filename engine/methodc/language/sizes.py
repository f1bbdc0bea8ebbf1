"""How large a method may be. Checked before the work whose cost grows faster than the text."""

from collections import Counter

from methodc.language.context import Context
from methodc.language.diagnostics import TooComplex

MOST_TARGETS = 3000
MOST_COMPOUNDS = 10_000
MOST_OF_A_KIND = 500  # groups, levels, rules, totals and each other kind of named block
MOST_AMOUNTS = 100_000  # levels times targets
MOST_SETTINGS = 500  # in one block
MOST_GROUPS_AROUND = 50  # that hold one target or group, directly or not


def check_sizes(context: Context) -> None:
    """Raises `TooComplex` if the method has too many blocks, amounts, settings or nested groups."""
    names = context.names
    seen: Counter[str] = Counter()
    for block in (*names.named.values(), *names.compounds.values(), *names.examples.values()):
        kind = "target" if block.kind.is_target else block.kind.name
        most = {"target": MOST_TARGETS, "compound": MOST_COMPOUNDS}.get(kind, MOST_OF_A_KIND)
        seen[kind] += 1
        if seen[kind] > most:
            raise TooComplex(f"this method has more than {most} {kind} blocks", block.span)
        if seen["level"] * seen["target"] > MOST_AMOUNTS:
            raise TooComplex(f"its levels give more than {MOST_AMOUNTS:,} amounts", block.span)
    for block in (*names.named.values(), *names.compounds.values(), *names.single.values()):
        most = MOST_TARGETS + MOST_SETTINGS if block.kind.name == "level" else MOST_SETTINGS
        for part in (block, *(child for child in block.children if not child.name)):
            if len(part.entries) > most:
                raise TooComplex(f"{part.title} has more than {most} settings", part.span)
        if len(context.groups_of(block)) > MOST_GROUPS_AROUND:
            message = f"{block.title} is inside more than {MOST_GROUPS_AROUND} groups"
            raise TooComplex(message, block.span)
