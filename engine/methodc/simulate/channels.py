"""How much of a component each acquired ion sees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methodc.plan.acquisition import Ion, MassTolerance
from methodc.readers.run import Floats
from methodc.simulate.components import IonShares

# Two equal peaks with a 10 % valley each stand at 5 % of their height there.
_SIGMAS_AT_VALLEY = math.sqrt(2 * math.log(20))
_NO_PRECURSOR = (-1.0, 1e-9)
_ANY = (-math.inf, math.inf)


@dataclass(frozen=True)
class Analyser:
    tolerance: MassTolerance
    resolution: float | None = None
    skew: float = 0

    def transmission(self, offset: Floats, resolution: float) -> Floats:
        """The mass peak's height where a channel lies this share of an ion's mass above it."""
        sigma = (1 + self.skew * np.sign(offset)) / (2 * _SIGMAS_AT_VALLEY * resolution)
        return np.asarray(np.exp(-0.5 * np.minimum((offset / sigma) ** 2, 1e3)))


class Channels:
    """The acquired ions, and the share of a spectrum that each of them sees.

    An exact mass is seen through the mass peak if there is a resolution; others, by window.
    """

    def __init__(self, ions: Sequence[Ion], analyser: Analyser) -> None:
        self.ions, self._analyser = tuple(ions), analyser
        tolerance = analyser.tolerance
        self.masses = np.array([ion.mz.value if ion.mz else 0 for ion in ions], np.float64)
        self._windows = np.array([ion.mz.window(tolerance) if ion.mz else _ANY for ion in ions])
        self._precursors = np.array([_precursor_window(ion, tolerance) for ion in ions])
        self._exact = np.array([bool(ion.mz and not ion.mz.nominal) for ion in ions])
        self._known: dict[IonShares, Floats] = {}  # a batch asks for the same ones in every run

    def shares(self, spectrum: IonShares) -> Floats:
        if not spectrum:
            return np.ones(len(self.ions))
        if (known := self._known.get(spectrum)) is None:
            known = self._known[spectrum] = self._shares(spectrum)
        return known

    def _shares(self, spectrum: IonShares) -> Floats:
        lines = [(*(s if isinstance(s, tuple) else (0, s)), share) for s, share in spectrum]
        precursor, mz, share = np.array(lines, np.float64).T[:, :, None]
        seen = _within(mz, self._windows)
        if resolution := self._analyser.resolution:
            peak = self._analyser.transmission(self.masses / mz - 1, resolution)
            seen = np.where(self._exact, np.where(peak > 1e-12, peak, 0), seen)
        return np.asarray((share * seen * _within(precursor, self._precursors)).sum(axis=0))


def _precursor_window(ion: Ion, tolerance: MassTolerance) -> tuple[float, float]:
    if ion.precursor:
        return ion.precursor.window(tolerance)
    return _NO_PRECURSOR if ion.mz else _ANY


def _within(values: Floats, windows: Floats) -> Floats:
    return ((windows[:, 0] <= values) & (values < windows[:, 1])).astype(np.float64)
