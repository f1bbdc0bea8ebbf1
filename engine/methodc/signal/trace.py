"""One ion's signal over time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Trace:
    """`values` is NaN wherever the ion was not acquired; an ion never acquired has no points."""

    times: Floats  # seconds, strictly increasing
    values: Floats
    ceiling: float | None = None  # the largest value that the file's format can store, if known
