"""Abundances that the formula's isotopes, or its stable rings, rule out."""

from collections.abc import Iterator

from methodc.checks import impossible_ion
from methodc.checks.check import Check, Objection
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list, shift_of
from methodc.chemistry import cluster, composition, is_bare_aromatic

_HALOGEN_FACTOR = 1.2  # a little more than the ±15 % that methods allow a measured ratio
_CARBON_FACTOR = 2.0  # M+1 also holds protonated molecules, and M the 13C of M-1
_MARGIN = 0.02  # of the stronger ion: abundances are often written as whole numbers
_MOST_OVER_MOLECULAR = {"peak": 3.0, "judged_peaks": 6.0}  # by the target's form


def _judge(each: IonList) -> Iterator[Objection]:
    if not (formula := each.formula):
        return
    given = [(i, i.abundance, i.mz) for i in each.ions if i.mz and i.abundance and not i.precursor]
    shares = {shift: share for shift, (_, share) in cluster(formula).items()}
    shifted = [(ion, amount, shift_of(mz, formula)) for ion, amount, mz in given]
    members = [member for member in shifted if member[2] in shares]
    if not members:
        return
    base, base_amount, base_shift = max(members, key=lambda member: shares[member[2]])
    strongest, most, _ = max(shifted, key=lambda member: member[1])
    is_aromatic = is_bare_aromatic(formula)
    if shares[base_shift] < 0.3 or (base_amount < 0.1 * most and not is_aromatic):
        return  # a weak molecular ion, or none: the cluster may be that of MH+
    has_halogen = bool({"Cl", "Br"} & composition(formula).keys())
    for ion, amount, shift in members:
        expected, found = shares[shift] / shares[base_shift], amount / base_amount
        factor = (
            _HALOGEN_FACTOR if has_halogen and (shift - base_shift) % 2 == 0 else _CARBON_FACTOR
        )
        if not expected / factor - _MARGIN <= found <= expected * factor + _MARGIN:
            message = (
                f"{ion} is given as {100 * found:.3g} % of {base}, but the isotopes of {formula}"
                f" make it {100 * expected:.3g} %"
            )
            help = f"write {ion}({expected * base_amount:.3g}), or correct a mass or the formula"
            yield Objection(each.paths, message, help, related=each.formula_place)
    limit = None if each.target.member_names else _MOST_OVER_MOLECULAR.get(each.target.form)
    if is_aromatic and limit and most > limit * base_amount / shares[base_shift]:
        message = f"{strongest} is given as far stronger than {base}, an aromatic molecular ion"
        yield Objection(each.paths, message, "look for swapped abundances, or a dropped digit")


CHECK = Check("wrong-abundance", "warning", in_turn(each_list(_judge), impossible_ion.CHECK))
