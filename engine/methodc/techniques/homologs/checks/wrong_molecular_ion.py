"""A homolog that is not measured on its formula's molecular ion."""

from collections.abc import Iterator

from methodc.checks import impossible_ion, wrong_exact_mass
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn, put_before
from methodc.checks.ion_lists import lists_of, seen_shifts, shift_of
from methodc.chemistry import nominal_mass
from methodc.techniques.homologs.plan import Homolog


def _search(subject: Subject, _blamed: frozenset[str]) -> Iterator[Objection]:
    for target in (t for t in subject.method.targets if isinstance(t, Homolog)):
        each = lists_of(subject.method, target)[0]
        formula, mass = each.formula, each.source_masses[0]
        if not formula or f"{target.name}.molecular_ion" in subject.written:
            continue
        if shift_of(mass, formula) not in seen_shifts(formula, 0.3):
            message = f"the molecular ion of {formula} is {nominal_mass(formula)}, not {mass}"
            help = f"correct the patterns or the formula, or write molecular_ion = {mass}"
            yield Objection(each.paths, message, help, related=each.formula_place)


CHECK = Check(
    "wrong-molecular-ion", "warning", in_turn(_search, wrong_exact_mass.CHECK), needs_whole=True
)
put_before(CHECK, impossible_ion.CHECK)
