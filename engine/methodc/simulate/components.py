"""What elutes from the column: a shape in time, a spectrum and a true area."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from methodc.readers.run import Floats

Signal = float | tuple[float, float]  # an m/z, or a precursor and its product
IonShares = tuple[tuple[Signal, float], ...]  # each with its share
_NO_TAIL = 1e-3


@dataclass(frozen=True)
class Component:
    """An exponentially modified Gaussian. An ion's area is `area` times its share."""

    name: str
    apex_s: float
    area: float  # counts × s
    spectrum: IonShares  # if empty, every ion has share 1
    sigma_s: float
    tailing: float = 0  # the tail's time constant, over sigma

    @property
    def span_s(self) -> tuple[float, float]:
        """The times outside which less than a billionth of the area lies."""
        return self.apex_s - 12 * self.sigma_s, self.apex_s + (8 + 22 * self.tailing) * self.sigma_s

    def signal(self, times: Floats) -> Floats:
        """The counts of an ion with share 1."""
        z = (times - self.apex_s) / self.sigma_s + _mode(self.tailing)
        return self.area / self.sigma_s * _density(z, self.tailing)


def _density(z: Floats, tailing: float) -> Floats:
    from scipy.special import log_ndtr

    if tailing < _NO_TAIL:
        return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    # In logarithms, since the two factors overflow and underflow ahead of the peak.
    rate = 1 / tailing
    return np.asarray(rate * np.exp(rate * (rate / 2 - z) + log_ndtr(z - rate)))


@cache
def _mode(tailing: float) -> float:
    """How far the tail moves the apex, in sigmas."""
    z = np.linspace(0, 4, 4001)
    return float(z[_density(z, tailing).argmax()])


@dataclass(frozen=True)
class Contribution:
    """A target's components, and what a perfect measurement of them would give."""

    components: tuple[Component, ...] = ()
    area: float = 0
    rt_s: float | None = None
