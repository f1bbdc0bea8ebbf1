"""A formula that no whole molecule has."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn
from methodc.chemistry import composition, unsaturation

_NEVER_LABELS = {"1H", "12C", "14N", "16O", "35Cl"}


def _search(subject: Subject, _blamed: frozenset[str]) -> Iterator[Objection]:
    for target in (*subject.method.targets, *subject.method.members):
        if not (formula := target.identity.formula):
            continue
        paths, rings = (f"{target.name}.formula", target.name), unsaturation(formula)
        if _NEVER_LABELS & composition(formula).keys():
            message = f"{formula} is one isotopologue, not a compound"
            yield Objection(paths, message, "put only labels in brackets, as in [13C]12H5Cl5")
        elif rings is not None and (rings < 0 or rings % 1):
            message = f"no molecule is {formula}: it would have {rings:g} rings and double bonds"
            yield Objection(paths, message, "check the counts, and give the molecule, not an ion")


CHECK = Check("impossible-formula", "warning", in_turn(_search), needs_whole=True)
