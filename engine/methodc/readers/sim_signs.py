"""Signs of SIM in a file that does not label it. Each format weighs them by its own habits."""

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats

_FEW_IONS = 50
_WANDERING = 0.35  # m/z; closer values are taken for one centroid that moves


def mass_lists(offsets: NDArray[np.int64], mz: NDArray[np.floating], empty: float) -> Floats:
    """Gives each scan a number that stands for its list of masses.

    It is equal for scans that list the same masses, and for no others in practice.
    """
    filled = np.diff(offsets) > 0
    sums = np.full(filled.size, empty)
    sums[filled] = np.add.reduceat(np.sqrt(np.abs(mz), dtype=np.float64), offsets[:-1][filled])
    return sums


def repeats_set_masses(mz: NDArray[np.floating], fewest_scans: int) -> bool:
    """Says whether the same exact masses come back in many scans, as the set masses of SIM do.

    Where zeros are left out the lists flicker, but each set mass still comes back exactly. A
    sweep's centroids wander. Whole numbers prove nothing: they may just have been rounded.
    """
    if _fills_range(np.unique(mz[::17]).size, mz):  # a part mostly shows it, and sorts quickly
        return False
    masses, seen = np.unique(mz, return_counts=True)
    return bool(
        not _fills_range(masses.size, masses)
        and (masses % 1).any()
        and np.count_nonzero(np.diff(masses) < _WANDERING) < masses.size / 5
        and np.median(seen) >= fewest_scans
    )


def _fills_range(different: int, mz: NDArray[np.floating]) -> bool:
    """Says whether there are so many different masses that they fill their range.

    A sweep's noise turns up at nearly every mass of its range; no SIM program lists those.
    """
    return different > _FEW_IONS and bool(different > np.ptp(mz) / 2)
