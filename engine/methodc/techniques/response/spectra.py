"""The spectrum of one peak in a full scan, without the ions of what elutes with it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from methodc.chemistry import composition, element_of, formula_text, isotopologues
from methodc.plan.acquisition import NOMINAL_BELOW
from methodc.readers.run import Floats
from methodc.signal.sheet import Flags

_SIGNIFICANT = 3  # standard errors
_FOREIGN_SHIFT = 0.3  # of the peak's standard deviation
_MOST_HYDROGENS_LOST = 5  # with nothing else. Losing more is no fragmentation, but another compound
_HEAVY_ISOTOPES = 3  # how many times 13C's share a line may be, and still be only an isotope's


@dataclass(frozen=True)
class PeakSpectrum:
    """A peak's spectrum by nominal mass, relative to the profile that it was fitted with."""

    own: dict[int, float]
    foreign: float  # the sum over the masses that rise here but belong to another compound


def spectrum_of_peak(
    times: Floats, counts: Floats, profile: Floats, formula: str | None
) -> PeakSpectrum:
    """Fits a peak's spectrum. `counts` is scan × nominal mass, and `profile` its net signal.

    Each mass is fitted as a straight background plus a multiple of the profile. Subtracting one
    spectrum from another would keep the positive half of the noise at every mass, and all of a
    neighbour's ions. The profile's derivative is fitted too: its share is the shift of that
    mass's apex, which tells a neighbour's ions from the peak's own. Those of a compound at the very
    same time show only where the peak's formula cannot give them.
    """
    shape = profile / profile.max()
    offsets = times - times[np.argmax(shape)]
    design = np.column_stack((shape, np.gradient(shape, times), np.ones_like(times), offsets))
    inverse = np.linalg.pinv(design)
    fitted = inverse @ counts
    scatter = np.sqrt(((counts - design @ fitted) ** 2).sum(axis=0) / (len(times) - 4))
    errors = np.sqrt((inverse**2).sum(axis=1))[:, None] * scatter
    heights = fitted[0]
    rises = heights > np.maximum(_SIGNIFICANT * errors[0], 1e-9 * profile.max())
    sigma = float(np.sum(shape * np.gradient(times))) / np.sqrt(2 * np.pi)
    # A quadrupole reaches each mass at another moment of the scan, which shifts its apex too.
    allowed = max(_FOREIGN_SHIFT * sigma, float(np.median(np.diff(times))))
    is_shifted = np.abs(fitted[1]) > allowed * heights + errors[1]
    is_own = rises & ~is_shifted & (_can_give(formula, heights * rises) if formula else True)
    ratios = heights / profile.max()
    own = {int(mass): float(ratios[mass]) for mass in np.flatnonzero(is_own)}
    return PeakSpectrum(own, float(ratios[rises & ~is_own].sum()))


def heaviest_mass(formula: str, least: float) -> int:
    """Gives the top of the molecular ion's cluster, down to this share of its largest peak."""
    lines = isotopologues(formula)
    floor = least * max(line.abundance for line in lines)
    return int(max(line.mass for line in lines if line.abundance >= floor) + NOMINAL_BELOW)


def _can_give(formula: str, heights: Floats) -> Flags:
    """Says for each nominal mass whether a fragment of the formula, or its 13C, explains it."""
    masses, parts = np.arange(len(heights)), _fragment_masses(formula)
    is_part = np.array(
        [bool(parts >> mass & 1 or parts >> 2 * mass & 3) for mass in range(len(masses))]
    )
    carbons = min(composition(formula).get("C", 0), 30)
    is_isotope = heights <= _HEAVY_ISOTOPES * 0.011 * carbons * np.append(0, heights[:-1])
    # The mass defect of many hydrogens or halogens moves a heavy ion to the next whole mass.
    is_heavy = masses > 300
    return np.asarray((is_part | is_isotope | is_heavy) & (masses <= heaviest_mass(formula, 1e-5)))


@cache
def _fragment_masses(formula: str) -> int:
    """Gives the nominal masses that some of the atoms add up to, as the set bits of a number."""
    atoms = composition(formula)
    hydrogens = {symbol: n for symbol, n in atoms.items() if element_of(symbol) == "H"}
    skeleton = {symbol: n for symbol, n in atoms.items() if symbol not in hydrogens}
    # `whole` has every atom of the skeleton so far, and `broken` lacks at least one.
    whole, broken = 1, 0
    for symbol, count in skeleton.items():
        for _ in range(count):
            whole, broken = _with_atom(whole, symbol), _with_atom(broken, symbol) | broken | whole
    may_lose = _MOST_HYDROGENS_LOST
    for symbol, count in hydrogens.items():
        for n in range(count):
            whole = _with_atom(whole, symbol) | (whole if n < may_lose else 0)
            broken |= _with_atom(broken, symbol)
    return whole | whole << 1 | broken  # a molecule may also take up a proton


def _with_atom(masses: int, symbol: str) -> int:
    added = 0
    for step in _mass_numbers(symbol):
        added |= masses << step
    return added


@cache
def _mass_numbers(symbol: str) -> tuple[int, ...]:
    """Lists an atom's usual isotopes. 13C is too rare to make a fragment by itself."""
    lines = isotopologues(formula_text({symbol: 1}))
    return tuple(round(line.mass) for line in lines if line.abundance > 0.03)
