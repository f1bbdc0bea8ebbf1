"""The isotope fine structure of a formula.

Enumerated here, atom by atom, so that it can test the interference correction's own factors.
Masses leave out the electron, as those of EPA Method 1668 do.
"""

from collections import defaultdict
from functools import cache

Atoms = tuple[tuple[str, int], ...]  # as in `chemistry.composition`: a label is "13C" or "2H"
_NEGLIGIBLE = 1e-9


@cache
def fine_structure(atoms: Atoms) -> tuple[tuple[float, float], ...]:
    """Each isotopologue's mass and share of the cluster."""
    lines = {0: 1.0}  # by whole nanodaltons, so that the order of adding atoms does not matter
    for symbol, count in atoms:
        isotopes = _isotopes(symbol)
        for _ in range(count):
            grown: defaultdict[int, float] = defaultdict(float)
            for mass, share in lines.items():
                for added, abundance in isotopes:
                    grown[mass + added] += share * abundance
            lines = {mass: share for mass, share in grown.items() if share > _NEGLIGIBLE}
    return tuple((mass / 1e9, share) for mass, share in sorted(lines.items()))


def _isotopes(symbol: str) -> list[tuple[int, float]]:
    from molmass import ELEMENTS

    element = symbol.lstrip("0123456789")
    isotopes = ELEMENTS[element].isotopes
    if label := symbol.removesuffix(element):
        return [(round(isotopes[int(label)].mass * 1e9), 1.0)]
    return [(round(isotope.mass * 1e9), isotope.abundance) for isotope in isotopes.values()]
