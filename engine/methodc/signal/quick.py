"""Reductions for the short, one-dimensional arrays around a peak.

They give what numpy's functions of the same meaning give. On a few hundred values those spend
most of their time on their arguments, and a run calls them tens of thousands of times.
"""

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats


def highest(values: Floats) -> float:
    return values.item(values.argmax())


def lowest(values: Floats) -> float:
    return values.item(values.argmin())


def ordered(values: Floats) -> Floats:
    copy = values.copy()
    copy.sort()
    return copy


def median(values: Floats) -> float:
    rising = ordered(values)
    return (rising.item((len(rising) - 1) // 2) + rising.item(len(rising) // 2)) / 2


def any_of(flags: NDArray[np.bool_]) -> bool:
    return len(flags) > 0 and flags.item(flags.argmax())


def all_of(flags: NDArray[np.bool_]) -> bool:
    return len(flags) == 0 or flags.item(flags.argmin())
