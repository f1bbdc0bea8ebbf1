"""Many stretches laid end to end, so that each step works on all of a run's peaks at once.

A place is a position in these arrays, and widths and distances are in scans.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.noise import roughness
from methodc.signal.stretch import Stretch

Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
OUTWARD = np.array([[-1], [1]])  # for arrays with a row for the front and a row for the back


class Sheet:
    def __init__(self, stretches: Sequence[Stretch]) -> None:
        self.stretches = stretches
        sizes = np.array([len(stretch.times) for stretch in stretches])
        self.last: Ints = sizes.cumsum() - 1  # by stretch, as are the next three
        self.first: Ints = self.last - sizes + 1
        self.noise: Floats = np.array([stretch.noise.sigma for stretch in stretches])
        self.fine: Floats = np.array([stretch.noise.fine for stretch in stretches])
        self.memory: Floats = np.array([stretch.noise.memory for stretch in stretches])
        self.row: Ints = np.repeat(np.arange(len(stretches)), sizes)  # by place, as are the rest
        self.times: Floats = np.concatenate([stretch.times for stretch in stretches])
        self.values: Floats = np.concatenate([stretch.values for stretch in stretches])
        self._roughness = np.concatenate([roughness(stretch.values) for stretch in stretches])

    def loudness(self, raggedness: Floats | float) -> Floats:
        """How many times noisier than the baseline each scan is, since counting noise grows.

        Crowded narrow peaks look rough too. So no more is believed than counting would add to
        the background's own noise, or with a `raggedness` of 1 a fifth of the signal.
        """
        floor, noise = np.minimum.reduceat(self.values, self.first)[self.row], self.fine[self.row]
        signal = self.values - floor
        counted = noise * np.sqrt(1 + signal / np.maximum(floor + 3 * noise, noise))
        return np.asarray(
            np.maximum(
                np.minimum(self._roughness, np.maximum(0.2 * raggedness * signal, counted)) / noise,
                1,
            )
        )

    def inside(self, places: Floats | Ints, row: Ints) -> Ints:
        """The nearest places in these stretches."""
        whole = np.rint(places).astype(np.intp)
        return np.minimum(np.maximum(whole, self.first[row]), self.last[row])

    def walks(self, origin: Ints, distance: Floats | Ints) -> "Walks":
        """Makes a walk from each origin, so far or to its stretch's end. Negative is backwards."""
        return Walks(origin, self.inside(origin + distance, self.row[origin]))


class Walks:
    """The scans from each origin to its end, both included. There is a result for each.

    What is passed in has a value for every step of every walk, as `values[walks.places]` has.
    """

    def __init__(self, origin: Ints, end: Ints) -> None:
        signed = end - origin
        self.end, self._shape, signed = end, signed.shape, signed.ravel()
        self.length: Ints = np.abs(signed).reshape(self._shape)
        self._sizes = np.abs(signed) + 1
        self.starts = self._sizes.cumsum() - self._sizes
        self.distance: Ints = np.arange(self._sizes.sum()) - self.starts.repeat(self._sizes)
        self.places: Ints = self.each(origin) + self.distance * np.sign(signed).repeat(self._sizes)

    def each(self, values: NDArray[np.generic]) -> NDArray:  # type: ignore[type-arg]
        """Repeats each walk's value for all of its steps."""
        whole = np.empty(self._shape, values.dtype)
        whole[...] = values
        return whole.ravel().repeat(self._sizes)

    def lowest(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values, self.starts).reshape(self._shape)

    def highest(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.starts).reshape(self._shape)

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts).reshape(self._shape)

    def first(self, flags: Flags) -> Ints:
        """The distance of the first flagged step, or one more than the length."""
        distances = np.where(flags, self.distance, len(flags))
        found = np.minimum.reduceat(distances, self.starts).reshape(self._shape)
        return np.minimum(found, self.length + 1)

    def lowest_so_far(self, values: Floats) -> Floats:
        """Gives, for each step, the lowest value of its walk up to there."""
        scale = self.each(np.maximum(self.highest(values) - self.lowest(values), 1e-300))
        # Each walk is put under the one before it, so that one pass serves all.
        shift = self.each(self.lowest(values)) / scale + 2 * np.arange(len(self._sizes)).repeat(
            self._sizes
        )
        return np.asarray((np.minimum.accumulate(values / scale - shift) + shift) * scale)

    def to_lowest(self, values: Floats) -> Ints:
        return self.first(values <= self.each(self.lowest(values)))

    def to_crossing(self, values: Floats, level: Floats) -> Floats:
        """Where the values first fall under a level, between scans. NaN if they never do."""
        steps = self.first(values < self.each(level))
        crosses = (steps > 0) & (steps <= self.length)
        under = self.starts.reshape(self._shape) + steps * crosses
        fall = np.where(crosses, values[under - 1] - values[under], np.nan)
        return np.asarray(steps - (level - values[under]) / fall)


def scans(distance: Floats) -> Ints:
    """Rounds distances up to whole scans."""
    return np.ceil(distance).astype(np.intp)


def ramp(values: Floats | float, low: float, high: float) -> Floats:
    """Maps values onto a ramp from 0 at `low` to 1 at `high`.

    Choices are blended by this, so that no area jumps.
    """
    return np.asarray(np.minimum(np.maximum((values - low) / (high - low), 0.0), 1.0))
