"""A homolog's pattern with too few confirming ions to select anything."""

from collections.abc import Iterator

from methodc.checks import wrong_abundance
from methodc.checks.check import Check, Objection
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list


def _judge(each: IonList) -> Iterator[Objection]:
    if each.target.kind == "homolog" and len(each.ions) < 3:
        message = f"{each.key} has only one confirming ion, so much of a matrix will match it"
        yield Objection(each.paths, message, "give it two to four confirming ions")


CHECK = Check(
    "thin-pattern", "warning", in_turn(each_list(_judge), wrong_abundance.CHECK), needs_whole=True
)
