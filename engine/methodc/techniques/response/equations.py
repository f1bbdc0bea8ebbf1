"""The parts of Sauter and others' (1986) estimate of a response factor."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from methodc.chemistry import composition, element_of


class FromSpectrum(NamedTuple):
    """What was measured of one compound's spectrum."""

    fraction: float | None = None
    mean_mz: float | None = None


def elements_of(formula: str) -> dict[str, int]:
    """Counts each element's atoms. A label counts as its element, since D has H's electrons."""
    counts: dict[str, int] = {}
    for symbol, count in composition(formula).items():
        element = element_of(symbol)
        counts[element] = counts.get(element, 0) + count
    return counts


def cross_section(formula: str, constant: float, atoms: Mapping[str, float]) -> float:
    """Gives the relative ionisation cross section, by the paper's equation 2."""
    return constant + sum(atoms[element] * n for element, n in elements_of(formula).items())


def voltage_at(ramp: Sequence[tuple[float, float]], mz: float) -> float | None:
    """Reads a ramp at an m/z: straight between its points, and unknown beyond them."""
    if not ramp or not ramp[0][0] <= mz <= ramp[-1][0]:
        return None
    masses, volts = zip(*ramp, strict=True)
    i = min(max(bisect_left(masses, mz), 1), len(ramp) - 1)
    share = (mz - masses[i - 1]) / (masses[i] - masses[i - 1]) if i else 0
    return float(volts[i - 1] + share * (volts[i] - volts[i - 1]))


def ion_fraction(spectrum: Mapping[int, float], masses: Collection[int]) -> float:
    """Gives the share of a spectrum's ion current that is at these masses: the paper's F."""
    return sum(spectrum.get(mass, 0) for mass in masses) / sum(spectrum.values())


def mean_mz(spectrum: Mapping[int, float]) -> float:
    """Gives the mean m/z of a spectrum's ion current.

    The analyser passes an ion in proportion to V / m (equation 7, with p = 1). So the current that
    left the source is the detected one times this mean over V, whichever ion is measured.
    """
    return sum(mass * current for mass, current in spectrum.items()) / sum(spectrum.values())
