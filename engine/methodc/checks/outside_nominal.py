"""A whole-number mass whose ion is so light that it falls outside the nominal window."""

from collections.abc import Iterator

from methodc.checks import wrong_abundance
from methodc.checks.check import Check, Objection
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list, shift_of
from methodc.chemistry import cluster
from methodc.plan.acquisition import NOMINAL_BELOW


def _judge(each: IonList) -> Iterator[Objection]:
    if not (formula := each.formula):
        return
    masses = {shift: mass for shift, (mass, _) in cluster(formula).items()}
    for mz in (ion.mz for ion in each.ions if ion.mz and ion.mz.nominal and not ion.precursor):
        true = masses.get(shift_of(mz, formula))
        if true and mz.value - 1 < true < mz.value - NOMINAL_BELOW:
            message = (
                f"this ion of {formula} is at {true:.2f},"
                f" and {mz} covers only from {mz.value - NOMINAL_BELOW:.1f}"
            )
            yield Objection(each.paths, message, f"write {true:.1f}", related=each.formula_place)
            return


CHECK = Check("outside-nominal", "warning", in_turn(each_list(_judge), wrong_abundance.CHECK))
