"""A target that coelutes with a higher homolog, whose fragment nothing takes off it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from methodc.checks.check import Check, Objection, Subject
from methodc.chemistry import composition, formula_text, lightest_mass
from methodc.plan.interferences import Interference
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget
from methodc.techniques.fragments.equations import LOSSES, Fragment, source_of

WITHIN_S = 5.0  # Hart, Lyon and Tondeur: half the width of a peak


def coeluting(method: Method) -> Iterator[tuple[PeakTarget, str, str, list[PeakTarget]]]:
    """Lists each target and loss, with the source's formula and those of it that coelute."""
    by_formula = defaultdict(list)
    for target in method.targets:
        first = target.ions[0]
        is_plain = isinstance(target, PeakTarget) and first.mz and not first.precursor
        if is_plain and isinstance(target, PeakTarget) and target.identity.formula:
            by_formula[formula_text(composition(target.identity.formula))].append(target)
    for formula, targets in by_formula.items():
        for loss, (_, lost, hydrogens) in LOSSES.items():
            source = source_of(formula, loss) or ""
            # A single loss reaches the target through 13C, of which a full label leaves none.
            # HCl comes from the same source, and `uncorrected-hcl` asks for it in its turn.
            if (
                hydrogens
                or source not in by_formula
                or (lost == 1 and "C" not in composition(formula))
            ):
                continue
            for target in targets:
                near = [s for s in by_formula[source] if abs(_gap_s(s, target)) <= WITHIN_S]
                if near:
                    yield target, loss, source, near


def _gap_s(source: PeakTarget, target: PeakTarget) -> float:
    return round(source.at.expected_s - target.at.expected_s, 6)


def _covers(interference: Interference, loss: str, source: str) -> bool:
    if interference.loss:
        return LOSSES[interference.loss].atoms == LOSSES[loss].atoms
    # A measured factor is for this source if its monitor is in the source's molecular cluster.
    atoms, monitor = composition(source), interference.monitor.mz
    width = 2 * (atoms.get("Cl", 0) + atoms.get("Br", 0))
    return bool(monitor and -1 < monitor.value - lightest_mass(source) < width + 1)


def _advice(target: PeakTarget, loss: str, source: str, near: Sequence[PeakTarget]) -> str:
    fragment = Fragment.of(source, loss)
    if fragment and all(map(fragment.target_line, target.summed_ions)):
        monitor = fragment.monitor(fragment.offset_ppm(target.ions))
        return f'source = "{source}"; loss = "{loss}", and acquire {monitor:.4f}'
    return f"monitor = {near[0].ions[0]} and a `factor` measured on {near[0].name} alone"


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects to each target that no interference corrects for a coeluting source's fragment."""
    method = subject.method
    found: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for target, loss, source, near in coeluting(method):
        own = (each for each in method.interferences if target.name in each.targets)
        if not any(_covers(each, loss, source) for each in own):
            sources = ", ".join(f"`{s.name}` (Δt {_gap_s(s, target):+.1f} s)" for s in near)
            advice = _advice(target, loss, source, near)
            found[target.name].append((f"{sources} by loss of {loss}", advice))
    for name, cases in found.items():
        causes, advices = zip(*cases, strict=True)
        yield Objection(
            (name,),
            f"`{name}` is not corrected for fragments from {' and '.join(causes)}",
            f"list it in an `interference` with {'; and in one with '.join(advices)}",
        )


CHECK = Check("uncorrected-fragment", "warning", _run, needs_whole=True)
