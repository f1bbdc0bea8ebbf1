"""An invented electron-impact spectrum for a formula.

The molecular cluster is the formula's own. The fragments are those of a halogenated or plain
aromatic, in made-up proportions: they give a full scan something to add up, and identify nothing.
"""

from collections import defaultdict
from functools import cache

from methodc.chemistry import composition
from methodc.simulate.components import Signal
from methodc.simulate.isotopes import fine_structure

_FAINTEST = 1e-4  # of a cluster
_MOLECULAR_SHARE = 0.5  # of the total ion current, unless a fraction decides it
# Atoms lost, charge and weight.
_HALOGEN_LOSSES = ((1, 1, 0.15), (2, 1, 0.5), (0, 2, 0.12), (2, 2, 0.23))
_CARBON_LOSSES = ((2, 1, 0.4), (0, 2, 0.35), (2, 2, 0.25))


def _cluster(atoms: dict[str, int], charge: int = 1) -> dict[int, float]:
    """Gives an isotope cluster's shares by whole mass.

    Masses are counted from the lightest line, so that a mass defect splits none.
    """
    lines = fine_structure(tuple(atoms.items()))
    lightest, whole = lines[0][0], defaultdict[int, float](float)
    for mass, share in lines:
        whole[(round(lightest) + round(mass - lightest)) // charge] += share
    return {mz: share for mz, share in whole.items() if share > _FAINTEST}


@cache
def _parts(formula: str) -> tuple[dict[int, float], dict[int, float]]:
    """The molecular cluster and the fragments, each adding up to 1."""
    atoms = composition(formula)
    halogens = sorted(atoms.keys() & {"Br", "Cl"})
    leaving = halogens[0] if halogens else max(atoms, key=lambda s: (s.endswith("C"), atoms[s]))
    molecular, fragments = _cluster(atoms), defaultdict[int, float](float)
    for lost, charge, weight in _HALOGEN_LOSSES if halogens else _CARBON_LOSSES:
        if lost <= atoms[leaving] and lost < sum(atoms.values()):
            for mz, share in _cluster(atoms | {leaving: atoms[leaving] - lost}, charge).items():
                fragments[mz] += weight * share
    return _summing_to(1, molecular), _summing_to(1, fragments)


def _summing_to(total: float, lines: dict[int, float]) -> dict[int, float]:
    whole = sum(lines.values())
    return {mz: total * share / whole for mz, share in lines.items()}


def whole_spectrum(formula: str) -> dict[Signal, float]:
    """Invents a formula's whole spectrum, in % of the total ion current."""
    molecular, fragments = _parts(formula)
    lines = _summing_to(100 * (1 - _MOLECULAR_SHARE), fragments)
    lines |= _summing_to(100 * _MOLECULAR_SHARE, molecular)
    return {float(mz): percent for mz, percent in lines.items()}


def filled_in(
    ions: dict[Signal, float], first: float, formula: str, fraction: float | None
) -> dict[Signal, float] | None:
    """Adds to `ions`, in % of `first`, the rest of a spectrum of which `first` is `fraction`.

    None if the given ions and the molecular cluster already add up to more than that allows.
    """
    molecular, fragments = _parts(formula)
    taken = {round(mz) for mz in ions if not isinstance(mz, tuple)}
    filled = dict(ions)
    if base := molecular.get(round(first)):
        filled |= {mz: 100 * share / base for mz, share in molecular.items() if mz not in taken}
    so_far = sum(filled.values())
    rest = (100 / fraction if fraction else so_far / _MOLECULAR_SHARE) - so_far
    if rest < 0:
        return None
    free = {mz: share for mz, share in fragments.items() if mz not in taken}
    for mz, percent in _summing_to(rest, free).items():
        filled[mz] = percent
    return filled
