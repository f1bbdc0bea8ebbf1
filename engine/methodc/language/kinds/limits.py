"""`limits`: for the whole method, with exceptions nested in a group or target."""

from methodc import units
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.schema import Key, Kind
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


def of_method(context: Context) -> Values:
    if context.method_limits is None:
        block = context.names.single.get("limits")
        context.method_limits = context.values(block) if block else Values()
    return context.method_limits


def _describe(limit: Amount | Span) -> str:
    amount = limit.low if isinstance(limit, Span) else limit
    return units.unit(amount.unit).describe() + " range" * isinstance(limit, Span)


def of_target(context: Context, target: Declaration, general: Values) -> dict[str, Amount | Span]:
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
