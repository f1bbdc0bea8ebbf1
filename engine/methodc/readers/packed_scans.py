"""Scans whose points lie one after another in two arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats


@dataclass(frozen=True)
class PackedScans:
    times: Floats
    offsets: NDArray[np.int64]
    mz: Floats
    intensity: Floats

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    @cached_property
    def scan_of_point(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(self.times.size), self.counts)

    def per_scan(self, reduction: np.ufunc, values: Floats, empty: float = 0.0) -> Floats:
        """Reduces one value a point to one for each scan, as by their sum or their maximum."""
        result = np.full(len(self.times), empty, dtype=np.float64)
        filled = self.counts > 0
        result[filled] = reduction.reduceat(values, self.offsets[:-1][filled])
        return result

    def select(self, wanted: NDArray[np.bool_]) -> Self:
        if wanted.all():
            return self
        points = np.repeat(wanted, self.counts)
        offsets = np.concatenate(([0], np.cumsum(self.counts[wanted])))
        return type(self)(self.times[wanted], offsets, self.mz[points], self.intensity[points])

    def in_mass_order(self) -> Self:
        falls = np.flatnonzero(self.mz[1:] < self.mz[:-1]) + 1
        if np.isin(falls, self.offsets).all():
            return self
        order = np.lexsort((self.mz, np.repeat(np.arange(len(self.times)), self.counts)))
        return type(self)(self.times, self.offsets, self.mz[order], self.intensity[order])
