"""A transition whose product is heavier than its precursor."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list


def _judge(each: IonList) -> Iterator[Objection]:
    for ion in each.ions:
        if ion.mz and ion.precursor and ion.mz.value > ion.precursor.value + 0.7:
            message = f"the product of {ion} is heavier than its precursor"
            help = f"correct a mass, or write the precursor first: {ion.mz} -> {ion.precursor}"
            yield Objection(each.paths, message, help)


# Not an error: a doubly charged precursor, or a reaction in the cell, can do it.
CHECK = Check("product-above-precursor", "warning", in_turn(each_list(_judge)))
