"""`limits`: for the whole method, with exceptions nested in a group or target."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from methodc import units
from methodc.language import syntax
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.loader import libraries
from methodc.language.names import Names
from methodc.language.schema import Key, Kind, ValueType
from methodc.language.values.basic import only
from methodc.language.values.quantities import LIMIT
from methodc.plan.base import Amount, Span
from methodc.wording import suggest

LIMITS = Kind(
    "limits",
    "Named QC thresholds, which rules read as `limits.NAME`. Nested in a group or target, it"
    " gives those targets other values for some of them.",
    named=False,
    merges=True,
    other_keys=Key("NAME", LIMIT, "One threshold.", "check_recovery = 80 .. 120 %"),
)


@dataclass(frozen=True)
class _LimitName:
    name: str


def or_limit(base: ValueType) -> ValueType:
    """Makes a value type also take `limits.NAME`, so that a setting can follow a rule's limit."""

    def read(entry: syntax.Entry, names: Names) -> object:
        match only(entry):
            case syntax.Attribute(owner=syntax.Name(text="limits"), name=name):
                return _LimitName(name.text)
        return base.read(entry, names)

    description = f"{base.description}, or `limits.NAME`"
    return replace(base, description=description, read=read, takes_limit=True)


def looked_up(context: Context, values: Values, key: str, own: Mapping[str, Amount | Span]) -> Any:
    """Gives a key's value, or that of the limit which it names: the target's `own`, if any."""
    value = values.get(key)
    if not isinstance(value, _LimitName):
        return value
    general = of_method(context)
    limit = own.get(value.name) or general.get(value.name)
    if limit is None and (value.name in general.entries or context.names.may_be_hidden(value.name)):
        raise AlreadyReported
    if limit is None:
        help = suggest(value.name, general.entries, "declare it in a `limits` block")
        message = f"there is no limit called `{value.name}`"
        raise Mistake("unknown-name", message, values.span(key), help)
    context.names.referred_to.add(f"limits.{value.name}")
    return limit


def filled_in(context: Context, values: Values, own: dict[str, Amount | Span]) -> dict[str, Any]:
    """A block's values, with each `limits.NAME` as the fraction that it is for this target."""
    filled = dict(values.values)
    for key, value in values.values.items():
        if not isinstance(value, _LimitName):
            continue
        limit = looked_up(context, values, key, own)
        if not isinstance(limit, Amount) or limit.unit != "%" or limit.value < 0:
            message = f"`{key}` needs a percentage, and `{value.name}` is {limit}"
            raise Mistake("wrong-unit", message, values.span(key), "name a limit such as 30 %")
        filled[key] = units.tidy(limit.value / 100)
    return filled


def of_method(context: Context) -> Values:
    if context.method_limits is None:
        block = context.names.single.get("limits") or _left_after_drop(context.names)
        context.method_limits = context.values(block) if block else Values()
    return context.method_limits


def _left_after_drop(names: Names) -> Declaration | None:
    """Keeps the dropped limits that a bundled rule still reads, since it may be a newer rule."""
    if (dropped := names.dropped_limits) is None:
        return None
    parts = (part for block in names.named.values() for part in block.walk())
    files = libraries()
    bundled = (e for p in parts for e in p.entries.values() if e.span.source.portable_name in files)
    read = {name for e in bundled for name in re.findall(r"\blimits\.(\w+)", e.span.text)}
    return replace(dropped, entries={n: e for n, e in dropped.entries.items() if n in read})


def _describe(limit: Amount | Span) -> str:
    amount = limit.low if isinstance(limit, Span) else limit
    return units.unit(amount.unit).describe() + " range" * isinstance(limit, Span)


def of_target(context: Context, target: Declaration, general: Values) -> dict[str, Amount | Span]:
    """Gives a target's exceptions to the `general` limits, and reports any that do not fit."""
    own = context.settings(target, LIMITS, with_method=False)
    for name, limit in own.values.items():
        with context.diagnostics.collecting():
            if name not in general.entries and not context.names.may_be_hidden(name):
                help = suggest(name, general.entries, "declare it in a top-level `limits` block")
                span = own.entries[name].key.span
                raise Mistake("unknown-name", f"there is no limit called `{name}`", span, help)
            if name not in general.values:
                raise AlreadyReported
            if _describe(limit) != _describe(general.get(name)):
                raise Mistake(
                    "wrong-unit",
                    f"this is {_describe(limit)}, but `{name}` is {_describe(general.get(name))}",
                    own.span(name),
                    "write it in the same form",
                    ("declared here", general.span(name)),
                )
    return dict(sorted(own.values.items()))
