"""Reads patterns from the spectra of a homolog's members in an MSP library."""

import re
from collections.abc import Iterator, Sequence

from methodc.chemistry import composition, formula_text, nominal_mass
from methodc.errors import InputError
from methodc.language.msp import LibraryEntry
from methodc.plan.method import Method
from methodc.techniques.homologs.derive.proposals import Derived, Proposal
from methodc.techniques.homologs.plan import Homolog

_CH2 = 14
_LIGHTEST = 75  # m/z. Every matrix is full of lighter ions
# What is left of a member's name once these are taken out of it, and its parent's name, is nothing.
_ALKYL = re.compile(
    r"(meth|eth|prop|but|pent|hex)yl|di|tri|tetra|penta|bis|iso|sec|tert|\bn\b|\d+h?|[\W_]"
)


def from_library(method: Method, entries: Sequence[LibraryEntry]) -> Iterator[Derived]:
    """Proposes a pattern for each entry that has a homolog's formula, or else its mass."""
    formulas = [_formula_of(entry) for entry in entries]
    for homolog in (target for target in method.targets if isinstance(target, Homolog)):
        mass, wanted = homolog.nominal_masses[0], _homologs_formula(method, homolog)
        proposals = [
            _proposal(method, homolog, entry)
            for entry, formula in zip(entries, formulas, strict=True)
            if (formula == wanted if formula and wanted else _mass_of(entry, formula) == mass)
        ]
        remarks = [] if proposals else [f"The library has no entry of {wanted or f'mass {mass}'}."]
        yield Derived(homolog, sorted(proposals, key=lambda p: bool(p.objection)), remarks=remarks)


def _formula_of(entry: LibraryEntry) -> str | None:
    try:
        return formula_text(composition(entry.fields.get("formula", ""))) or None
    except ValueError:
        return None


def _mass_of(entry: LibraryEntry, formula: str | None) -> int | None:
    stated = re.match(r"\d{1,5}", entry.fields.get("mw", ""))
    return nominal_mass(formula) if formula else int(stated[0]) if stated else None


def _homologs_formula(method: Method, homolog: Homolog) -> str | None:
    """Gives its own formula, or that of the parent whose response it borrows, with CH2 added."""
    if homolog.identity.formula:
        return formula_text(composition(homolog.identity.formula))
    parent = method.target[homolog.response].identity.formula if homolog.response else None
    if not parent:
        return None
    groups, rest = divmod(homolog.nominal_masses[0] - nominal_mass(parent), _CH2)
    atoms = dict(composition(parent))
    atoms |= {"C": atoms.get("C", 0) + groups, "H": atoms.get("H", 0) + 2 * groups}
    return formula_text(atoms) if groups >= 0 and not rest else None


def _proposal(method: Method, homolog: Homolog, entry: LibraryEntry) -> Proposal:
    """Makes a proposal of a library's entry, with an objection if it may be no member's pattern."""
    evidence, mass = f"{entry.names[0]}, at line {entry.line}", homolog.nominal_masses[0]
    try:
        spectrum = entry.spectrum()
    except InputError as error:
        return Proposal({}, evidence, error.cause, is_usable=False)
    if not spectrum.get(mass):
        return Proposal({}, evidence, f"it has no m/z {mass}", is_usable=False)
    # SIM has only the ions of the patterns that the method has already.
    listed = {round(ion.mz.value): str(ion) for ion in homolog.extracted_ions[1:] if ion.mz}
    if method.acquisition.mode == "scan" and all(i.mz and i.mz.nominal for i in homolog.ions):
        listed |= {mz: str(mz) for mz in spectrum if _LIGHTEST <= mz <= mass + 1 and mz != mass}
    ratios = {ion: spectrum.get(mz, 0) / spectrum[mass] for mz, ion in listed.items()}
    if _is_named_as_member(method, homolog, entry):
        return Proposal(ratios, evidence)
    return Proposal(ratios, evidence, "its name does not show it to be a member")


def _is_named_as_member(method: Method, homolog: Homolog, entry: LibraryEntry) -> bool:
    """Says whether a name of it is the parent's with alkyl groups. A formula has other isomers."""
    parent = method.target[homolog.response] if homolog.response else homolog
    stems = {n.casefold() for n in (parent.name, parent.label, *parent.identity.aliases)}
    names = (name.casefold() for name in entry.names if len(name) < 100)
    rests = (name.replace(stem, "-") for name in names for stem in stems if stem in name)
    return any(not _ALKYL.sub("", rest) for rest in rests)
