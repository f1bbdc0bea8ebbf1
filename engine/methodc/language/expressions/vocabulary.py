"""The names that a method adds to its expressions: limits, properties, inputs, sets and rules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from methodc.language import syntax
from methodc.language.context import Context, Values
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.values.basic import word_of
from methodc.plan.base import Amount, Span
from methodc.plan.targets import Target
from methodc.rules import types
from methodc.rules.facts.scopes import RULE_SCOPES
from methodc.rules.types import Type
from methodc.wording import suggest


def type_of_amount(amount: Amount) -> Type:
    bare = not amount.unit
    return replace(
        types.measured_in(amount.unit),
        is_bare=bare and amount.value != 0,
        is_zero=bare and amount.value == 0,
    )


class Vocabulary:
    def __init__(
        self,
        context: Context,
        targets: Sequence[Target],
        limits: Values,
        inputs: Mapping[str, Type] | None = None,
    ) -> None:
        self.context = context
        self.names = context.names
        self.inputs = inputs or {}
        self._targets = targets
        self._limits = limits
        in_use = dict.fromkeys(t.unit for t in targets if t.unit and t.is_measured)
        self._concentrations = [types.measured_in(unit) for unit in in_use]
        self.names_listed = 0  # by all the `analyte in ...` so far

    def refined(self, type: Type) -> Type:
        """Gives a concentration's type a known dimension, if all the levels agree on one."""
        known = self._concentrations
        if type == types.IN_SOLUTION and len({unit.dimension for unit in known}) == 1:
            return known[0]
        return type

    def limit(self, name: syntax.Name) -> Type:
        limit = self._limits.get(name.text)
        if isinstance(limit, Span):
            widest = max(limit.low, limit.high, key=lambda end: abs(end.value))
            return replace(type_of_amount(widest), kind="range")
        if limit is not None:
            return type_of_amount(limit)
        if name.text in self._limits.entries or self.names.may_be_hidden(name.text):
            raise AlreadyReported
        help = suggest(name.text, self._limits.entries, f"add limits {{ {name.text} = ... }}")
        raise Mistake("unknown-name", f"there is no limit called `{name.text}`", name.span, help)

    def property_names(self) -> list[str]:
        blocks = (*self.names.compounds.values(), *self.names.named.values())
        paths = {path for block in blocks for path in block.entries}
        return sorted(path.split()[1] for path in paths if path.startswith("property "))

    def property(self, name: syntax.Name) -> Type:
        found: dict[tuple[str, object], tuple[str, Type]] = {}
        for target in self._targets:
            value = target.identity.properties.get(name.text)
            if value is not None:
                type = types.TEXT if isinstance(value, str) else types.measured_in(value.unit)
                # As with a limit, a plain 80 must not be taken for 80 % or 80 ug/mL.
                type = replace(type, is_bare=type == types.NUMBER)
                found.setdefault((type.describe(), type.dimension), (target.name, type))
        if len(found) > 1:
            (first, one), (second, other), *_ = found.values()
            message = (
                f"`{name.text}` is {one.describe()} for `{first}`,"
                f" but {other.describe()} for `{second}`"
            )
            raise Mistake("unit-mismatch", message, name.span, "give it like units everywhere")
        # No target has it: it will be missing, whatever its type.
        return next((type for _, type in found.values()), Type("number", dimension=None))

    def scope_of_rule(self, node: syntax.Node) -> tuple[str, str]:
        """Resolves the name of a rule, and gives it with the rule's `each`."""
        if not isinstance(node, syntax.Name):
            raise Mistake(
                "wrong-type", "a rule's name is needed here", node.span, "write it unquoted"
            )
        entry = self.names.resolve(node, ["rule"]).entries.get("each")
        if entry is None or word_of(entry.values[0]) not in RULE_SCOPES:
            raise AlreadyReported
        return node.text, word_of(entry.values[0])
