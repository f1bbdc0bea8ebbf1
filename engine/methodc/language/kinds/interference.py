"""`interference`."""

from collections.abc import Sequence

from methodc.chemistry import composition, formula_text
from methodc.language import syntax
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.names import Names
from methodc.language.schema import Key, Kind, ValueType
from methodc.language.values.basic import (
    finite,
    only,
    or_word,
    out_of_range,
    refuse_decimal_comma,
    several,
    word_of,
    wrong_value,
)
from methodc.language.values.chemistry import formula_of
from methodc.language.values.ions import mass_of
from methodc.language.values.references import TARGETS, declarations_of
from methodc.plan.acquisition import Acquisition, Ion, Mass
from methodc.plan.interferences import LOSSES, ROUNDING_PPM, Fragment, Interference
from methodc.plan.method import AnyTarget
from methodc.plan.targets import PeakTarget

_SOURCE_KINDS = ("compound", "analyte", "standard")
_MONITOR_PPM = 2.5  # lets the electron and the last decimal pass
_RESOLUTION_DOUBT = 0.05  # the relative standard uncertainty taken for a declared resolution
_MOST_RESOLUTION = 30_000  # above it, a monitor 28 ppm off its peak sees next to nothing


def _source(entry: syntax.Entry, names: Names) -> str | list[Declaration]:
    if isinstance(several(entry)[0], syntax.Text):
        return formula_of(only(entry))
    return declarations_of(entry, names, _SOURCE_KINDS)


def _loss(entry: syntax.Entry, _names: Names) -> str:
    node = only(entry)
    if (loss := word_of(node).capitalize()) not in LOSSES:
        message = f"`{node.span.text}` is not a choice for `loss`"
        raise Mistake("unknown-choice", message, node.span, 'write "Cl", "Cl2", "Br" or "Br2"')
    return loss


def _offset(entry: syntax.Entry, _names: Names) -> float:
    node = only(entry)
    if not isinstance(node, syntax.Number) or node.unit.lower() != "ppm":
        raise wrong_value(node.span, "an offset in ppm", "write one such as +13.7 ppm, or auto")
    return finite(node)


def _factors(entry: syntax.Entry, _names: Names) -> tuple[float, ...]:
    refuse_decimal_comma(several(entry))
    factors = []
    for node in entry.values:
        if not isinstance(node, syntax.Number) or node.unit:
            raise wrong_value(node.span, "a number with no unit", "write one such as 0.497")
        if not 0 < finite(node) <= 10:
            help = "it is the fragment's area over the monitor's: above 0, and at most 10"
            raise out_of_range(node.span, f"`factor` cannot be {node.value:g}", help)
        factors.append(node.value)
    return tuple(factors)


INTERFERENCE = Kind(
    "interference",
    "A fragment that lands on its targets' ions, and is taken off them scan by scan.",
    keys=(
        Key("targets", TARGETS, "Those that are corrected.", "targets = penta", required=True),
        Key(
            "source",
            ValueType("a formula in quotes, or compounds", _source, refers_to=_SOURCE_KINDS),
            "The higher homolog that the fragment comes from.",
            'source = "C12H4Cl6"',
        ),
        Key(
            "loss",
            ValueType('"Cl", "Cl2", "Br" or "Br2"', _loss),
            "What the source loses. A double loss needs the acquisition's `resolution`.",
            'loss = "Cl"',
        ),
        Key(
            "monitor",
            ValueType("an m/z", lambda entry, _: mass_of(only(entry))),
            "With `loss`, the fragment's exact mass before the offset, which is only checked."
            " With `factor`, the ion that is multiplied by it.",
            "monitor = 326",
        ),
        Key(
            "offset",
            or_word(ValueType("`ppm`", _offset), auto=None),
            "How far above the fragment's exact mass the monitor is acquired.",
            "offset = +14 ppm",
            default="auto",
        ),
        Key(
            "factor",
            ValueType("a list of numbers", _factors),
            "At unit resolution, instead of `loss`: the measured area of the fragment over that of"
            " the monitor. One for the quantitation ion, then any for the other ions in order.",
            "factor = 0.497",
        ),
    ),
)


def build_all(
    context: Context, targets: Sequence[AnyTarget], acquisition: Acquisition
) -> list[Interference]:
    built: list[Interference] = []
    by_name = {target.name: target for target in targets}
    for block in sorted(context.names.of_kind("interference"), key=lambda block: block.name):
        with context.diagnostics.collecting():
            values = context.values(block)
            values.insist_whole()
            if listed := _listed(values, by_name):
                if "factor" in values.entries:
                    new = _measured(block, values, listed)
                else:
                    new = _derived(context, block, values, listed, acquisition)
                _refuse_repeat(context, values, new, built)
                built.append(new)
    return [_with_monitor_factors(each, built, acquisition) for each in built]


def _listed(values: Values, by_name: dict[str, AnyTarget]) -> list[PeakTarget]:
    listed = []
    for name in values.get("targets"):
        target = by_name.get(name)
        if target is not None and not isinstance(target, PeakTarget):
            message = f"`{name}` is not a single peak, so a fragment cannot be taken off it"
            help = "list analytes and standards only"
            raise Mistake("wrong-kind", message, values.span("targets"), help)
        if target is not None:
            listed.append(target)
    return listed


def _need(block: Declaration, values: Values, *keys: str) -> None:
    if key := next((key for key in keys if key not in values.entries), None):
        help = 'give source and loss = "Cl", or at unit resolution monitor and factor'
        raise Mistake("missing-key", f"{block.title} has no `{key}`", block.span, help)


def _measured(block: Declaration, values: Values, targets: list[PeakTarget]) -> Interference:
    for key in ("loss", "offset"):
        if values.get(key) is not None:
            message = f"`{key}` does not go with a measured `factor`"
            raise Mistake("fragment-factor", message, values.span(key), "remove one of them")
    _need(block, values, "monitor")
    given, monitor = values.get("factor"), Ion(mz=values.get("monitor"))
    ions = [str(ion) for ion in targets[0].ions[: len(given)]]
    for target in targets:
        own = [str(ion) for ion in target.ions]
        if str(monitor) in own:
            message = f"{monitor} is an ion of `{target.name}` itself"
            help = "monitor an ion that only the interfering compound has"
            raise Mistake("fragment-monitor", message, values.span("monitor"), help)
        if not len(target.summed_ions) <= len(given) <= len(own):
            message = f"the factors do not match the ions of `{target.name}`, {', '.join(own)}"
            help = "give them in the ions' order, and at least one for each ion in the area"
            raise Mistake("fragment-factor", message, values.span("factor"), help)
        if own[: len(given)] != ions:
            message = f"`{targets[0].name}` and `{target.name}` have different ions"
            help = "give each its own `interference`, with its own factor"
            raise Mistake("fragment-factor", message, values.span("targets"), help)
    return Interference(
        name=block.name,
        label=block.label or block.name,
        targets=tuple(target.name for target in targets),
        monitor=monitor,
        factors=dict(zip(ions, given, strict=True)),
    )


def _derived(
    context: Context,
    block: Declaration,
    values: Values,
    targets: list[PeakTarget],
    acquisition: Acquisition,
) -> Interference:
    _need(block, values, "source", "loss")
    source, loss = _source_formula(context, values), values.get("loss")
    fragment = Fragment.of(source, loss)
    if fragment is None:
        message = f"{source} cannot lose {loss}"
        raise Mistake("fragment-source", message, values.span("loss"), "correct one of the two")
    for target in targets:
        _check_target(values, fragment, target, f"{source} less {loss}")
    ions = {str(ion): ion for target in targets for ion in target.ions}
    offset = _checked_offset(values, fragment, fragment.offset_ppm(list(ions.values())))
    monitor = fragment.monitor(offset)
    lines = {name: line for name in sorted(ions) if (line := fragment.target_line(ions[name]))}
    doubt, minor = 0.0, {}
    if fragment.lost == 1:
        factors = {name: fragment.exact_factor(line) for name, line in lines.items()}
        if (stated := acquisition.resolution) and stated <= _MOST_RESOLUTION:
            minor = {n: fragment.factor_at(float(n), monitor, stated) - factors[n] for n in lines}
    else:
        resolution = _resolution(values, acquisition)
        factors, wider, narrower = (
            {name: fragment.factor_at(float(name), monitor, resolution * scale) for name in lines}
            for scale in (1, 1 - _RESOLUTION_DOUBT, 1 + _RESOLUTION_DOUBT)
        )
        doubt = max(abs(wider[n] - narrower[n]) / 2 / (factors[n] or 1) for n in lines)
    return Interference(
        name=block.name,
        label=block.label or block.name,
        targets=tuple(target.name for target in targets),
        monitor=Ion(mz=Mass(value=monitor, nominal=False)),
        factors={name: _rounded(factor) for name, factor in factors.items()},
        source=source,
        loss=loss,
        offset_ppm=round(offset, 2),
        resolution_uncertainty=round(doubt, 3),
        minor_factors={name: round(factor, 6) for name, factor in minor.items()},
    )


def _rounded(factor: float) -> float:
    """So that the plan's hash does not rest on a platform's last digit."""
    return float(f"{factor:.5g}")


def _source_formula(context: Context, values: Values) -> str:
    source, span = values.get("source"), values.span("source")
    if isinstance(source, str):
        return formula_text(composition(source))
    formulas = set()
    for named in source:
        blocks = filter(None, (named, context.names.compounds.get(named.name)))
        known = [context.values(block) for block in blocks]
        formula = next((each.get("formula") for each in known if each.get("formula")), None)
        if formula is None:
            if not all(each.whole for each in known):
                raise AlreadyReported
            help = 'give it one, or write the formula here: source = "C12H4Cl6"'
            raise Mistake("fragment-source", f"`{named.name}` has no formula", span, help)
        formulas.add(formula_text(composition(formula)))
    if len(formulas) > 1:
        message = f"the sources have different formulas: {', '.join(sorted(formulas))}"
        raise Mistake("fragment-source", message, span, "give each its own `interference`")
    return formulas.pop()


def _check_target(values: Values, fragment: Fragment, target: PeakTarget, origin: str) -> None:
    formula, span = target.identity.formula, values.span("source")
    if formula and composition(formula) != composition(fragment.target):
        message = f"{origin} lands on {fragment.target}, but `{target.name}` is {formula}"
        raise Mistake("fragment-source", message, span, "correct `source`, `loss` or `targets`")
    for ion in target.summed_ions:
        if not fragment.target_line(ion):
            message = (
                f"{origin} lands on {fragment.target},"
                f" but ion {ion} of `{target.name}` is not an exact mass of that"
            )
            help = "correct the ion or the source; at unit resolution, give `monitor` and `factor`"
            raise Mistake("fragment-source", message, span, help)


def _checked_offset(values: Values, fragment: Fragment, derived: float) -> float:
    monitor, offset = values.get("monitor"), values.get("offset")
    if monitor and abs(monitor.value / fragment.mass - 1) > _MONITOR_PPM * 1e-6:
        message = f"the fragment {fragment.formula} is at {fragment.mass:.4f}, not {monitor}"
        help = (
            f"write {fragment.mass:.4f} or leave `monitor` out;"
            f" with the offset, {fragment.monitor(derived):.4f} is acquired"
        )
        raise Mistake("fragment-monitor", message, values.span("monitor"), help)
    if offset is not None and abs(offset - derived) > ROUNDING_PPM:
        message = f"the offset for {fragment.formula} is {derived:+.1f} ppm, not {offset:+g} ppm"
        help = f"write offset = auto, and acquire {fragment.monitor(derived):.4f}"
        raise Mistake("fragment-offset", message, values.span("offset"), help)
    return derived if offset is None else float(offset)


def _resolution(values: Values, acquisition: Acquisition) -> float:
    if acquisition.resolution is None or acquisition.resolution > _MOST_RESOLUTION:
        message = "the factors for a double loss rest on the mass resolution"
        help = f"state it, up to {_MOST_RESOLUTION}: acquisition {{ resolution = 10000 }}"
        raise Mistake("fragment-resolution", message, values.span("loss"), help)
    return acquisition.resolution


def _lost(interference: Interference) -> int:
    return LOSSES[interference.loss][1] if interference.loss else 0


def _refuse_repeat(
    context: Context, values: Values, new: Interference, built: list[Interference]
) -> None:
    for other in built:
        is_same = other.monitor == new.monitor or 0 < _lost(new) == _lost(other)
        if is_same and (both := set(other.targets) & set(new.targets)):
            raise Mistake(
                "fragment-twice",
                f"this fragment would be taken off `{min(both)}` twice",
                values.span("targets"),
                "list the target once: one monitor measures the fragments of all isomers",
                ("also here", context.places[f"{other.name}.targets"]),
            )


def _with_monitor_factors(
    double: Interference, built: list[Interference], acquisition: Acquisition
) -> Interference:
    if _lost(double) != 2:
        return double
    assert double.source and double.loss and double.monitor.mz and acquisition.resolution
    fragment, monitor = Fragment.of(double.source, double.loss), double.monitor.mz.value
    assert fragment
    factors = {
        str(mz): _rounded(fragment.factor_at(mz.value, monitor, acquisition.resolution))
        for single in built
        if _lost(single) == 1 and (mz := single.monitor.mz)
        if not set(single.targets).isdisjoint(double.targets)
    }
    return double.model_copy(update={"monitor_factors": factors})
