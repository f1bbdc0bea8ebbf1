"""Builds the method from its declarations, leaving out each one that has an error."""

from functools import cache

from methodc.language.context import Context, build_each
from methodc.language.declarations import Declaration
from methodc.language.expressions.vocabulary import Vocabulary
from methodc.language.hooks import Assembled, language_hooks
from methodc.language.kinds import (
    acquisition,
    calibration,
    doubt,
    group,
    index,
    input,
    level,
    limits,
    reporting,
    rule,
    total,
    tune,
)
from methodc.language.kinds.catalogue import TARGET_BUILDERS
from methodc.language.kinds.target import RESPONSE, check_limit_units
from methodc.plan.method import AnyTarget, Level, Method
from methodc.plan.targets import Member


def assemble(context: Context) -> Method:
    """Builds the method from its declarations.

    With errors, the method is partial: good enough for further checks, and not for running.
    """
    names = context.names
    for hooks in language_hooks():
        hooks.declare(context)
    _read_unused_settings(context)
    covered = cache(lambda: _covered_by_all(context))
    levels = build_each(
        context, names.of_kind("level"), lambda b: level.build(context, b, covered())
    )
    indices = build_each(context, names.of_kind("index"), lambda block: index.build(context, block))
    context.indices = {built.name: built for built in indices}
    targets, members = _targets(context, levels)
    rows = [*targets, *members]
    built = {row.name for row in rows}
    acquired = acquisition.build(context)
    method_limits = limits.of_method(context)
    inputs = build_each(context, names.of_kind("input"), lambda block: input.build(context, block))
    input_types = {declared.name: input.type_of(declared) for declared in inputs}
    vocabulary = Vocabulary(context, rows, method_limits, input_types)
    totals = build_each(
        context, names.of_kind("total"), lambda b: total.build(context, b, vocabulary)
    )
    rules = build_each(context, names.of_kind("rule"), lambda b: rule.build(context, b, vocabulary))
    doubts = build_each(context, names.of_kind("doubt"), lambda block: doubt.build(context, block))
    doubt.check_clashes(context, doubts)
    header = names.single.get("method")
    fields = {
        "name": header.name if header else "",
        "label": (header.label or header.name) if header else "",
        **(context.values(header).values if header else {}),
        "acquisition": acquired,
        "targets": tuple(targets),
        "indices": indices,
        "totals": totals,
        "tunes": build_each(
            context, names.of_kind("tune"), lambda block: tune.build(context, block)
        ),
        "inputs": inputs,
        "reporting": reporting.build(context),
        "groups": build_each(
            context, names.of_kind("group"), lambda b: group.build(context, b, built)
        ),
        "levels": levels,
        "limits": dict(sorted(method_limits.values.items())),
        "rules": rules,
        "doubts": doubts,
    }
    for hooks in language_hooks():
        fields |= hooks.fields(context, Assembled(targets, members, acquired, vocabulary))
    if not context.diagnostics.has_errors:
        calibration.check_nested(context, targets)
    general = names.single.get("calibration")
    if levels and (general is None or set(general.entries) == {"sets"}):
        _warn_of_default_model(context, targets)
    return Method.model_construct(**fields) if context.diagnostics.has_errors else Method(**fields)


def _covered_by_all(context: Context) -> list[str]:
    analytes = (b for b in context.names.of_kind(*TARGET_BUILDERS) if b.kind.name != "standard")
    covered = [a.name for a in analytes if not context.values(a).get(RESPONSE.name)]
    rows = context.names.with_members(covered)
    return [name for name in rows if name not in context.names.sharing]


def _targets(context: Context, levels: list[Level]) -> tuple[list[AnyTarget], list[Member]]:
    blocks = context.names.of_kind(*TARGET_BUILDERS)
    built = build_each(context, blocks, lambda block: _build_target(context, block, levels))
    members = [target for made in built for target in made if isinstance(target, Member)]
    targets = [target for made in built for target in made if not isinstance(target, Member)]
    by_name = {target.name: target for target in targets}
    targets = [_in_unit_of_standard(t, by_name.get(t.against or "")) for t in targets]
    targets = [_as_borrower(context, t, by_name.get(t.response or "")) for t in targets]
    for target in targets:
        check_limit_units(context, target)
    return sorted(targets, key=lambda target: (target.at.expected_s, target.name)), members


def _build_target(
    context: Context, block: Declaration, levels: list[Level]
) -> list[AnyTarget | Member]:
    """Builds a target, followed by its members if it has any."""
    target, *members = TARGET_BUILDERS[block.kind.name](context, block, levels)
    for hooks in language_hooks():
        assert not isinstance(target, Member)
        target = hooks.completed(context, block, target)
    return [target, *members]


def _in_unit_of_standard(target: AnyTarget, standard: AnyTarget | None) -> AnyTarget:
    """Gives an estimated target with no unit that of its standard.

    An estimated target needs no levels, which otherwise give the unit.
    """
    if standard and not target.unit and target.is_estimated:
        return target.model_copy(update={"unit": standard.unit})
    return target


def _as_borrower(context: Context, target: AnyTarget, lender: AnyTarget | None) -> AnyTarget:
    """Gives a target that borrows a response its lender's unit and standards.

    A target with an `against` of its own keeps its standards.
    """
    if lender is None:
        return target
    owner = target if f"{target.name}.against" in context.places else lender
    return target.model_copy(update={"standards": owner.standards, "unit": lender.unit})


def _read_unused_settings(context: Context) -> None:
    """Reads the blocks' settings, so that a slip is reported even in one that nothing inherits."""
    names = context.names
    blocks = [*names.single.values(), *names.compounds.values(), *names.named.values()]
    for block in dict.fromkeys(part for outer in blocks for part in (outer, *outer.children)):
        for path, entry in block.entries.items():
            key = block.kind.key.get(path.split()[0]) or block.kind.other_keys
            # What a group's key may hold depends on the kind of the target that takes it. One
            # whose members were all dropped may name their standard, which was dropped too.
            if key and not (block.kind.name == "group" and (names.dropped or names.members(block))):
                context.read(key, entry)
        if block.kind is calibration.CALIBRATION:
            with context.diagnostics.collecting():
                calibration.check_block(context, block)


def _warn_of_default_model(context: Context, targets: list[AnyTarget]) -> None:
    if context.names.may_be_hidden("model"):
        return
    for target in targets:
        is_unstated = f"{target.name}.calibration.model" not in context.places
        if target.kind != "standard" and target.calibration and is_unstated:
            context.diagnostics.warn(
                "no-calibration",
                "the method has levels but no calibration model, so `average_rf` is used",
                next(context.names.of_kind("level")).span,
                "add calibration { model = average_rf }, or another model",
            )
            return
