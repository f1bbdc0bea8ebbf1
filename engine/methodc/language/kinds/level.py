"""`level`."""

from methodc import units
from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.schema import Key, Kind
from methodc.language.source import SourceSpan
from methodc.language.values.basic import or_word
from methodc.language.values.quantities import CONTENT
from methodc.language.values.references import SET_KINDS, is_dropped
from methodc.plan.base import Amount
from methodc.plan.method import Level

LEVEL = Kind(
    "level",
    "The concentrations in one solution, before any dilution. What it does not name is absent.",
    keys=(
        Key(
            "all",
            CONTENT,
            "Of every target that has a calibration of its own. Standards keep their `amount`.",
            "all = 25 ug/mL",
        ),
    ),
    other_keys=Key(
        "NAME",
        or_word(CONTENT, none=None),
        "Of one target or group. A target's own value wins over its group's, and that over `all`.",
        "pyrene = 50 ug/mL",
    ),
)


def build(context: Context, block: Declaration, covered_by_all: list[str]) -> Level:
    """Builds a level, in which each target has the amount of the narrowest key that names it."""
    values = context.values(block)
    if not block.entries and not block.damaged:
        message = f"{block.title} has no concentrations"
        raise Mistake("missing-key", message, block.span, "add a line such as all = 25 ug/mL")
    # For each target: the keys that name it, each with the set of targets that it names.
    offers: dict[str, list[tuple[set[str], str]]] = {}
    for key, entry in values.entries.items():
        if key != "all" and not is_dropped(entry.key, context.names):
            with context.diagnostics.collecting():
                named = context.names.resolve(entry.key, SET_KINDS, words=["all"])
                rows = context.names.with_members(context.names.members(named))
                members = set(rows) - context.names.sharing.keys()
                others = members - {key}
                for member in members:
                    offers.setdefault(member, []).append((others, key))
    chosen = dict.fromkeys(covered_by_all, "all") if "all" in values.entries else {}
    for target, offered in offers.items():
        narrowest = [key for own, key in offered if not any(other < own for other, _ in offered)]
        chosen[target] = narrowest[0]
        for rival in narrowest[1:]:
            if values.get(rival) != values.get(narrowest[0]):
                context.diagnostics.error(
                    "conflicting-defaults",
                    f"two groups give `{target}` a concentration",
                    values.span(rival),
                    f"add a line for `{target}` itself",
                    ("also here", values.span(narrowest[0])),
                )
    amounts = {name: values.get(key) for name, key in sorted(chosen.items()) if values.get(key)}
    context.places |= {f"{block.name}.{name}": values.span(chosen[name]) for name in amounts}
    return Level(name=block.name, label=block.label or block.name, amounts=amounts)


def unit_of(context: Context, target: str, levels: list[Level], own: Amount | None) -> str | None:
    """The unit that most of a target's levels are written in; of equals, the lowest level's."""
    amounts: list[tuple[Amount, SourceSpan]] = [
        (level.amounts[target], context.places[f"{level.name}.{target}"])
        for level in levels
        if target in level.amounts
    ]
    if not amounts:
        return own.unit if own else None
    first, first_span = amounts[0]
    for amount, span in [*amounts, *([(own, context.places[f"{target}.amount"])] if own else [])]:
        if amount.dimension != first.dimension:
            here, there = (units.unit(a.unit).describe() for a in (amount, first))
            raise Mistake(
                "unit-mismatch",
                f"`{target}` is given as {here} here, and as {there} elsewhere",
                span,
                "use units that convert into each other",
                ("elsewhere", first_span),
            )
    written = [a.unit for a, _ in sorted(amounts, key=lambda p: (p[0].to(first.unit), p[0].unit))]
    return max(written, key=written.count)
