"""An ion that the formula cannot give."""

from collections.abc import Iterator

from methodc.checks import wrong_molecular_ion
from methodc.checks.check import Check, Objection
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list, seen_shifts, shift_of
from methodc.chemistry import (
    composition,
    is_bare_aromatic,
    nominal_mass,
    parts_between,
    unsaturation,
)
from methodc.plan.acquisition import Ion, Mass

_ADDUCTS = (1, 18, 23, 29, 41)  # H, NH4, Na, C2H5 and C3H5


def _is_part(formula: str, mass: float) -> bool:
    return any(parts_between(formula, mass - 0.5, mass + 0.7))


def _is_likely_loss(formula: str, loss: int) -> bool:
    """Says whether the molecule is likely to lose a neutral piece of this nominal mass.

    No neutral piece weighs 4 to 14 or 21 to 25, but for the hydrogens of fused rings.
    """
    atoms = composition(formula)
    hydrogens = 6 if (unsaturation(formula) or 0) >= 7 else 3
    if "2H" in atoms:
        return loss <= 2 * hydrogens or loss >= 15
    if is_bare_aromatic(formula) and "Cl" in atoms:
        # Its rings hold: it loses Cl or HCl, or C2H2 if it has few chlorines, before all else.
        return loss <= 2 or 35 <= loss <= 39 or loss >= (26 if atoms["Cl"] <= 2 else 47)
    return loss <= hydrogens or 15 <= loss <= (21 if "F" in atoms else 20) or loss >= 26


def _of_source(formula: str, mass: Mass, is_precursor: bool) -> str | None:
    shift, shifts = shift_of(mass, formula), seen_shifts(formula)
    if shift >= 0:
        adducts = _ADDUCTS if is_precursor else _ADDUCTS[:1]
        if any(shift - added in shifts for added in (0, *adducts)):
            return None
        return f"it is above the molecular cluster, which begins at {nominal_mass(formula)}"
    if not any(_is_likely_loss(formula, heavy - shift) for heavy in seen_shifts(formula, 0.05)):
        return f"it would be a loss of {-shift} from the molecular ion, {nominal_mass(formula)}"
    is_doubly_charged = 2 * mass.value > 0.7 * nominal_mass(formula) and _is_part(
        formula, 2 * mass.value
    )
    if is_doubly_charged or _is_part(formula, mass.value):
        return None
    return "no part of the molecule has that mass"


def _of_product(formula: str, precursor: Mass, product: Mass) -> str | None:
    loss = round(precursor.value - product.value)
    if loss <= 0 or shift_of(precursor, formula) > seen_shifts(formula)[-1]:
        return None  # an adduct has atoms that the formula lacks
    if not (_is_likely_loss(formula, loss) and _is_part(formula, loss)):
        return f"it would be a loss of {loss}"
    return None if _is_part(formula, product.value) else "no part of the molecule has that mass"


def _reason(formula: str, ion: Ion) -> str | None:
    if ion.mz and ion.precursor:
        return _of_source(formula, ion.precursor, True) or _of_product(
            formula, ion.precursor, ion.mz
        )
    return _of_source(formula, ion.mz, False) if ion.mz else None


def _judge(each: IonList) -> Iterator[Objection]:
    for ion in each.ions:
        if each.formula and (reason := _reason(each.formula, ion)):
            message = f"{each.formula} does not give {ion}: {reason}"
            help = "correct the ion or the formula; for a derivative, give the derivative's formula"
            yield Objection(each.paths, message, help, related=each.formula_place)


CHECK = Check(
    "impossible-ion",
    "warning",
    in_turn(each_list(_judge), wrong_molecular_ion.CHECK),
    needs_whole=True,
)
