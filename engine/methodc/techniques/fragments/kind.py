"""`interference`."""

from collections.abc import Iterator, Sequence
from typing import Any

from methodc.chemistry import check_formula
from methodc.language import syntax
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.hooks import Assembled, LanguageHooks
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
from methodc.plan.acquisition import Acquisition, Ion
from methodc.plan.interferences import Interference
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import PeakTarget
from methodc.techniques.fragments.equations import LOSSES, atoms_lost, is_minor
from methodc.techniques.fragments.halogen_loss import derive, with_monitor_factors
from methodc.wording import listing

_CHOICES = listing((f'"{name}"' for name in LOSSES), "or", most=len(LOSSES))
_SOURCE_KINDS = ("compound", "analyte", "standard")


def _source(entry: syntax.Entry, names: Names) -> str | list[Declaration]:
    if isinstance(several(entry)[0], syntax.Text):
        return formula_of(only(entry))
    return declarations_of(entry, names, _SOURCE_KINDS)


def _loss(entry: syntax.Entry, _names: Names) -> str:
    node = only(entry)
    if not (loss := next((name for name in LOSSES if name.lower() == word_of(node)), None)):
        message = f"`{node.span.text}` is not a choice for `loss`"
        raise Mistake("unknown-choice", message, node.span, f"write {_CHOICES}")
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
            ValueType(_CHOICES, _loss),
            "What the source loses. A loss of two atoms needs the acquisition's `resolution`.",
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
    """Builds the method's interferences in order of name, without those that others cover."""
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
                    _need(block, values, "source", "loss")
                    new = derive(context, block, values, listed, acquisition)
                _refuse_repeat(context, values, new, built)
                built.append(new)
    needed = [own for each in built if (own := _beyond_double_losses(each, built)).targets]
    return [with_monitor_factors(each, needed, acquisition) for each in needed]


def _beyond_double_losses(interference: Interference, built: list[Interference]) -> Interference:
    """Leaves a loss of HCl only the targets that have no loss of Cl2, which gives the same ion."""
    if not is_minor(interference):
        return interference
    doubles = (each for each in built if atoms_lost(each) == 2 and not is_minor(each))
    covered = {name for each in doubles for name in each.targets}
    targets = tuple(name for name in interference.targets if name not in covered)
    return interference.model_copy(update={"targets": targets})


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
    """Builds an interference from a `monitor` and measured factors, for unit resolution."""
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


def _refuse_repeat(
    context: Context, values: Values, new: Interference, built: list[Interference]
) -> None:
    """Refuses an interference that would take the same fragment off a target a second time."""
    for other in built:
        is_same = other.monitor == new.monitor or 0 < atoms_lost(new) == atoms_lost(other)
        if (
            is_same
            and is_minor(new) == is_minor(other)
            and (both := set(other.targets) & set(new.targets))
        ):
            raise Mistake(
                "fragment-twice",
                f"this fragment would be taken off `{min(both)}` twice",
                values.span("targets"),
                "list the target once: one monitor measures the fragments of all isomers",
                ("also here", context.places[f"{other.name}.targets"]),
            )


class FragmentLanguage(LanguageHooks):
    kinds = (INTERFERENCE,)

    def fields(self, context: Context, assembled: Assembled) -> dict[str, Any]:
        return {"interferences": build_all(context, assembled.targets, assembled.acquisition)}

    def flaws(self, part: object, method: Method) -> Iterator[str]:
        if isinstance(part, Interference) and part.source:
            try:
                check_formula(part.source)
            except ValueError as error:
                yield str(error)
