"""Tells a labelled compound's native, by its name or its formula."""

import re
from collections import Counter

from methodc.chemistry import composition, element_of
from methodc.plan.targets import Target

# Isomers share a formula, so only the name says whose analogue it is.
LABEL = re.compile(r"(_d\d+|_13c\d*|_c13|(?<=\d)_?l)$|^(d\d+|c13)_", re.IGNORECASE)


def differ_by_label(one: Target, other: Target) -> bool:
    """Says whether two targets are one compound with different isotopes, or isomers of such."""
    if not (one.identity.formula and other.identity.formula):
        return LABEL.sub("", one.name) == LABEL.sub("", other.name)
    ours, theirs = composition(one.identity.formula), composition(other.identity.formula)
    return ours != theirs and _elements(ours) == _elements(theirs)


def _elements(atoms: dict[str, int]) -> Counter[str]:
    counts = Counter[str]()
    for symbol, count in atoms.items():
        counts[element_of(symbol)] += count
    return counts
