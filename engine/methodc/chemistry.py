"""Molecular formulas, masses and isotopes, by molmass.

Masses leave out the electron, as EPA Method 1668 does. molmass merges the isotopologues of each
nominal mass, so the fine structure is worked out here from its table of isotopes.
"""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

_FAINTEST = 1e-8  # of the lightest isotopologue
_MOST_HEAVY_ATOMS = 12  # of one element in one isotopologue


class FormulaError(ValueError):
    pass


@cache
def composition(formula: str) -> dict[str, int]:
    """Atom counts. A label is its own symbol: "2H" for D, "13C" for [13C]."""
    import molmass

    try:
        # Its groups and oligomers would read a typing slip as a peptide or an abbreviation.
        parsed = molmass.Formula(
            formula,
            parse_groups=False,
            parse_oligos=False,
            parse_fractions=False,
            parse_arithmetic=False,
            allow_empty=False,
        )
        return {symbol: item.count for symbol, item in parsed.composition().items()}
    except (ValueError, KeyError, ArithmeticError) as error:
        reason = str(error).splitlines()[0]
        raise FormulaError(f"`{formula}` is not a formula ({reason})") from None


@cache
def molar_mass(formula: str) -> float:
    """In g/mol, with natural isotopes but for labels."""
    import molmass

    return float(molmass.Formula(formula_text(composition(formula)), parse_groups=False).mass)


def is_element(symbol: str) -> bool:
    from molmass.elements import ELEMENTS

    return any(element.symbol == symbol for element in ELEMENTS)


def formula_text(atoms: Mapping[str, int]) -> str:
    """Carbon, hydrogen and then the rest, in a form that `composition` reads back."""

    def place(symbol: str) -> tuple[bool, bool, str, str]:
        element = symbol.lstrip("0123456789")
        return element != "C", element != "H", element, symbol

    return "".join(
        (f"[{symbol}]" if symbol[0].isdigit() else symbol) + (str(count) if count > 1 else "")
        for symbol in sorted(atoms, key=place)
        if (count := atoms[symbol])
    )


class Isotopologue(NamedTuple):
    mass: float
    abundance: float  # relative to the lightest
    shift: int  # whole mass units above the lightest


@cache
def isotopologues(formula: str) -> tuple[Isotopologue, ...]:
    """The fine structure, lightest first. A labelled atom is taken to be pure."""
    found = [Isotopologue(0.0, 1.0, 0)]
    for symbol, count in composition(formula).items():
        found = [
            Isotopologue(a.mass + b.mass, a.abundance * b.abundance, a.shift + b.shift)
            for a in found
            for b in _of_element(symbol, count)
            if a.abundance * b.abundance > _FAINTEST
        ]
    return tuple(sorted(found))


def lightest_mass(formula: str) -> float:
    """The monoisotopic mass, for the elements of organic compounds."""
    return isotopologues(formula)[0].mass


@cache
def _of_element(symbol: str, count: int) -> tuple[Isotopologue, ...]:
    from molmass.elements import ELEMENTS

    element = symbol.lstrip("0123456789")
    isotopes = ELEMENTS[element].isotopes
    if element != symbol:
        return (Isotopologue(count * isotopes[int(symbol.removesuffix(element))].mass, 1.0, 0),)
    lightest, *heavier = (number for number in sorted(isotopes) if isotopes[number].abundance)
    base, found = isotopes[lightest], []
    for heavy in range(min(count, _MOST_HEAVY_ATOMS) + 1):
        for chosen in combinations_with_replacement(heavier, heavy):
            ways = math.perm(count, heavy) / math.prod(
                map(math.factorial, Counter(chosen).values())
            )
            found.append(
                Isotopologue(
                    (count - heavy) * base.mass + sum(isotopes[n].mass for n in chosen),
                    ways * math.prod(isotopes[n].abundance / base.abundance for n in chosen),
                    sum(chosen) - heavy * lightest,
                )
            )
    return tuple(found)
