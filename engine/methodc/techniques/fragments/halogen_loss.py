"""The monitor and factors of an `interference`, derived from its `source` and `loss`."""

from methodc.chemistry import composition, formula_text
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.plan.acquisition import Acquisition, Ion, Mass
from methodc.plan.interferences import Interference
from methodc.plan.targets import PeakTarget
from methodc.techniques.fragments.equations import LOSSES, ROUNDING_PPM, Fragment, atoms_lost

_MONITOR_PPM = 2.5  # lets the electron and the last decimal pass
_RESOLUTION_DOUBT = 0.05  # the relative standard uncertainty taken for a declared resolution
_MOST_RESOLUTION = 30_000  # above it, a monitor 28 ppm off its peak sees next to nothing


def derive(
    context: Context,
    block: Declaration,
    values: Values,
    targets: list[PeakTarget],
    acquisition: Acquisition,
) -> Interference:
    """Builds an interference from its `source` and `loss`, with the monitor and factors derived."""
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
    """Rounds a factor, so that the plan's hash does not rest on a platform's last digit."""
    return float(f"{factor:.5g}")


def _source_formula(context: Context, values: Values) -> str:
    """Gives the source's formula: as written, or the one that the named compounds share."""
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
    """Refuses a target whose formula or summed ions are not those that the fragment lands on."""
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
    """Gives the offset to use, and refuses a written monitor or offset that is not the derived."""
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
        loss = values.get("loss")
        what = f"a loss of {loss}" if LOSSES[loss].hydrogens else "a double loss"
        message = f"the factors for {what} rest on the mass resolution"
        help = f"state it, up to {_MOST_RESOLUTION}: acquisition {{ resolution = 10000 }}"
        raise Mistake("fragment-resolution", message, values.span("loss"), help)
    return acquisition.resolution


def with_monitor_factors(
    double: Interference, built: list[Interference], acquisition: Acquisition
) -> Interference:
    """Adds to a loss of two atoms its factors on its targets' single-loss monitors."""
    if atoms_lost(double) != 2:
        return double
    assert double.source and double.loss and double.monitor.mz and acquisition.resolution
    fragment, monitor = Fragment.of(double.source, double.loss), double.monitor.mz.value
    assert fragment
    factors = {
        str(mz): _rounded(fragment.factor_at(mz.value, monitor, acquisition.resolution))
        for single in built
        if atoms_lost(single) == 1 and (mz := single.monitor.mz)
        if not set(single.targets).isdisjoint(double.targets)
    }
    return double.model_copy(update={"monitor_factors": factors})
