"""An aromatic compound that is not measured on its formula's molecular ion."""

from collections.abc import Iterator

from methodc.checks import wrong_exact_mass
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import lists_of, seen_shifts, shift_of
from methodc.chemistry import is_bare_aromatic, nominal_mass

_CHLORIDE = (35, 37)  # all that negative ionisation may leave


def _search(subject: Subject, _blamed: frozenset[str]) -> Iterator[Objection]:
    for target in subject.method.targets:
        each = lists_of(subject.method, target)[0]
        if not (formula := each.formula) or not (masses := each.source_masses):
            continue
        shifts, molecular = seen_shifts(formula, 0.05), nominal_mass(formula)
        if (
            target.form == "peak"
            and is_bare_aromatic(formula)
            and not any(
                -1 <= shift_of(mass, formula) <= shifts[-1] + 1 or round(mass.value) in _CHLORIDE
                for mass in masses
            )
        ):
            message = f"{formula} is aromatic, but none of these is its molecular ion, {molecular}"
            help = "check that they are this compound's ions, and not its neighbour's"
            yield Objection(each.paths, message, help, related=each.formula_place)


CHECK = Check(
    "wrong-molecular-ion", "warning", in_turn(_search, wrong_exact_mass.CHECK), needs_whole=True
)
