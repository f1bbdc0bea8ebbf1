"""Molecular formulas, masses and isotopes, by molmass.

Masses leave out the electron, as EPA Method 1668 does. molmass merges the isotopologues of each
nominal mass, so the fine structure is worked out here from its table of isotopes.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

ELECTRON = 0.00054858
HYDROGEN = 1.00782503
_VALENCES = (
    dict.fromkeys(("H", "F", "Cl", "Br", "I"), 1)
    | dict.fromkeys(("O", "S"), 2)
    | dict.fromkeys(("N", "P", "B"), 3)
    | dict.fromkeys(("C", "Si"), 4)
)
LONGEST_FORMULA = 200  # characters
MOST_ATOMS = 1000
MOST_ELEMENTS = 12  # counting each label apart
MOST_ISOTOPOLOGUES = 500_000  # that are tried for one formula
MOST_OF_ELEMENT = 20_000
_MOST_PARTS_TRIED = 200_000
_FAINTEST = 1e-8  # of the lightest isotopologue
_MOST_HEAVY_ATOMS = 12  # of one element in one isotopologue


class FormulaError(ValueError):
    pass


@cache
def composition(formula: str) -> dict[str, int]:
    """Counts a formula's atoms. A label is its own symbol: "2H" for D, "13C" for [13C]."""
    import molmass

    if len(formula) > LONGEST_FORMULA:
        raise FormulaError(f"a formula cannot be longer than {LONGEST_FORMULA} characters")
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


def check_formula(formula: str) -> None:
    """Raises FormulaError unless all that is here can be worked out for it, and quickly."""
    atoms = composition(formula)
    if sum(atoms.values()) > MOST_ATOMS or len(atoms) > MOST_ELEMENTS:
        limits = f"{MOST_ATOMS} atoms or {MOST_ELEMENTS} elements"
        raise FormulaError(f"`{formula}` has more than {limits}")
    if not all(map(is_element, map(element_of, atoms))):
        raise FormulaError(f"`{formula}` is not the formula of a neutral molecule")
    isotopologues(formula)


@cache
def molar_mass(formula: str) -> float:
    """Gives the molar mass in g/mol, with natural isotopes but for labels."""
    import molmass

    return float(molmass.Formula(formula_text(composition(formula)), parse_groups=False).mass)


@cache
def is_element(symbol: str) -> bool:
    from molmass.elements import ELEMENTS

    return any(element.symbol == symbol for element in ELEMENTS)


def formula_text(atoms: Mapping[str, int]) -> str:
    """Writes atom counts as a formula that `composition` reads back: C, H and then the rest."""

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
    """Lists the isotopic fine structure, lightest first. A labelled atom is taken to be pure."""
    found = [Isotopologue(0.0, 1.0, 0)]
    tried = 0
    for symbol, count in composition(formula).items():
        tried += len(found) * len(_of_element(symbol, count))
        if tried > MOST_ISOTOPOLOGUES:
            raise FormulaError(f"`{formula}` has too many isotopic forms to work out")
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


def element_of(symbol: str) -> str:
    return symbol.lstrip("0123456789")


def unsaturation(formula: str) -> float | None:
    """Counts rings plus double bonds. None with an element whose valence is not known here."""
    atoms = composition(formula)
    if any(element_of(symbol) not in _VALENCES for symbol in atoms):
        return None
    return 1 + sum(n * (_VALENCES[element_of(symbol)] - 2) for symbol, n in atoms.items()) / 2


def is_bare_aromatic(formula: str) -> bool:
    """Says whether it is a PAH, PCB or the like.

    These are little but rings, so that the molecular ion is strong.
    """
    atoms = composition(formula)
    carbons = sum(n for symbol, n in atoms.items() if element_of(symbol) == "C")
    is_plain = {element_of(symbol) for symbol in atoms} <= {"C", "H", "Cl"}
    return is_plain and carbons >= 10 and 3 * (unsaturation(formula) or 0) >= 2 * carbons


@cache
def cluster(formula: str) -> dict[int, tuple[float, float]]:
    """Gives the isotope cluster at unit resolution.

    Each shift maps to its mean mass, and its abundance over that of the strongest.
    """
    sums: dict[int, tuple[float, float]] = {}
    for line in isotopologues(formula):
        moment, total = sums.get(line.shift, (0.0, 0.0))
        sums[line.shift] = moment + line.mass * line.abundance, total + line.abundance
    most = max(total for _, total in sums.values())
    return {shift: (moment / total, total / most) for shift, (moment, total) in sums.items()}


@cache
def nominal_mass(formula: str) -> int:
    """The sum of the mass numbers in the lightest isotopologue."""
    return sum(n * round(_of_element(s, 1)[0].mass) for s, n in composition(formula).items())


def parts_between(formula: str, low: float, high: float) -> Iterator[float]:
    """The masses in a range that some of a formula's atoms add up to, with their usual isotopes.

    Where there are too many ways to try, no mass can be ruled out, and the range's middle is given.
    """
    atoms = dict(composition(formula))
    hydrogens = atoms.pop("H", 0) + 1  # one more, for a protonated molecule
    choices = sorted((_choices(s, n) for s, n in atoms.items()), key=len)
    reach = [
        sum(each[-1] for each in choices[i:]) + hydrogens * HYDROGEN
        for i in range(len(choices) + 1)
    ]

    tried = 0

    def search(depth: int, mass: float) -> Iterator[float]:
        nonlocal tried
        tried += 1
        if depth == len(choices):
            fewest = max(0, math.ceil((low - mass) / HYDROGEN))
            most = min(hydrogens, math.floor((high - mass) / HYDROGEN))
            yield from (mass + n * HYDROGEN for n in range(fewest, most + 1))
            return
        masses = choices[depth]
        first = bisect_left(masses, low - mass - reach[depth + 1])
        for part in masses[first : bisect_right(masses, high - mass)]:
            if tried <= _MOST_PARTS_TRIED:
                yield from search(depth + 1, mass + part)

    yield from search(0, 0.0)
    if tried > _MOST_PARTS_TRIED:
        yield (low + high) / 2


@cache
def _choices(symbol: str, count: int) -> tuple[float, ...]:
    """The masses of none to all of these atoms, in rising order."""
    masses = []
    for n in range(count + 1):
        lines = _of_element(symbol, n)
        least = 0.02 * max(line.abundance for line in lines)
        masses += [line.mass for line in lines if line.abundance >= least]
    return tuple(sorted(masses))


@cache
def _of_element(symbol: str, count: int) -> tuple[Isotopologue, ...]:
    from molmass.elements import ELEMENTS

    element = symbol.lstrip("0123456789")
    isotopes = ELEMENTS[element].isotopes
    if element != symbol:
        return (Isotopologue(count * isotopes[int(symbol.removesuffix(element))].mass, 1.0, 0),)
    lightest, *heavier = (number for number in sorted(isotopes) if isotopes[number].abundance)
    if math.comb(len(heavier) + min(count, _MOST_HEAVY_ATOMS), len(heavier)) > MOST_OF_ELEMENT:
        raise FormulaError(f"`{symbol}{count}` has too many isotopic forms to work out")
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
