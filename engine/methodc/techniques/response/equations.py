"""The parts of Sauter and others' (1986) estimate of a response factor."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from methodc.chemistry import composition
from methodc.readers.run import Floats

_SIGNIFICANT = 3  # standard errors
_FOREIGN_SHIFT = 0.3  # of the peak's standard deviation


def elements_of(formula: str) -> dict[str, int]:
    """A label counts as its element, so D is H: isotopes have the same electrons."""
    counts: dict[str, int] = {}
    for symbol, count in composition(formula).items():
        element = symbol.lstrip("0123456789")
        counts[element] = counts.get(element, 0) + count
    return counts


def cross_section(formula: str, constant: float, atoms: Mapping[str, float]) -> float:
    """The paper's equation 2."""
    return constant + sum(atoms[element] * n for element, n in elements_of(formula).items())


def voltage_at(ramp: Sequence[tuple[float, float]], mz: float) -> float | None:
    """Straight between the ramp's points, and unknown beyond them."""
    if not ramp or not ramp[0][0] <= mz <= ramp[-1][0]:
        return None
    masses, volts = zip(*ramp, strict=True)
    return float(np.interp(mz, masses, volts))


def ion_fraction(spectrum: Mapping[int, float], masses: Collection[int]) -> float:
    return sum(spectrum.get(mass, 0) for mass in masses) / sum(spectrum.values())


@dataclass(frozen=True)
class PeakSpectrum:
    """By nominal mass, relative to the profile that it was fitted with."""

    own: dict[int, float]
    foreign: float  # the sum over the masses that rise here but belong to another compound


def spectrum_of_peak(times: Floats, counts: Floats, profile: Floats, heaviest: int) -> PeakSpectrum:
    """`counts` is scans × nominal masses, and `profile` the quantitation ion's net signal.

    Each mass is fitted as a straight background plus a multiple of the profile. Subtracting one
    spectrum from another would keep the positive half of the noise at every mass, and all of a
    neighbour's ions. The profile's derivative is fitted too: its share is the shift of that
    mass's apex, which tells a neighbour's ions from the peak's own.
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
    is_own = rises & ~is_shifted & (np.arange(counts.shape[1]) <= heaviest)
    ratios = heights / profile.max()
    own = {int(mass): float(ratios[mass]) for mass in np.flatnonzero(is_own)}
    return PeakSpectrum(own, float(ratios[rises & ~is_own].sum()))
