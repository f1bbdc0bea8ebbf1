"""What a homolog's peak may look like, what was seen of one, and the verdict on it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.techniques.homologs.equations import q_ratios

_SHARES = np.arange(1, 10) / 10
_SHARED_IONS = 2  # confirming ions that a look-alike may have at the right ratios by chance


@dataclass(frozen=True, slots=True)
class Library:
    """One row for each pattern, then one for each mixture of two. Ratios are to the molecular ion.

    A pattern lists its strongest ions, so an ion that it leaves out is not absent. Alone, the
    pattern says nothing of it. In a mixture it adds between none and as much as its weakest ion.
    """

    ions: tuple[str, ...]
    names: tuple[str, ...]
    shares: Floats  # row × pattern, of the molecular ion's signal
    least: Floats  # row × ion; NaN if no pattern of the row lists the ion
    most: Floats

    @property
    def patterns(self) -> Floats:
        return self.least[: len(self.names)]

    @property
    def unmixed(self) -> "Library":
        rows = slice(len(self.names))
        return Library(self.ions, self.names, self.shares[rows], self.least[rows], self.most[rows])

    @property
    def ceilings(self) -> Floats:
        """The patterns, with the most that each unlisted ion is taken to be."""
        return _ceilings(self.patterns)

    @property
    def deciding_ratio(self) -> float:
        """The strongest ion that tells a pattern from a look-alike, in the hardest pattern."""
        confirming = self.patterns[:, 1:]
        return float(
            np.sort(confirming)[np.arange(len(confirming)), unshared(confirming) - 1].min()
        )

    def room_for_isomer(self, ratios: dict[str, float], doubts: dict[str, float]) -> float:
        """The largest share of a peak's molecular ion for which it has all of a pattern's ions."""
        seen = np.array([ratios.get(ion, 0) - 2 * doubts.get(ion, 0) for ion in self.ions[1:]])
        return float(np.clip(np.nanmin(seen / self.patterns[:, 1:], axis=1).max(), 0, 1))

    def composition(self, row: int) -> dict[str, float]:
        shares = zip(self.names, self.shares[row].round(3).tolist(), strict=True)
        return {name: share for name, share in shares if share}


def unshared(confirming: Floats) -> NDArray[np.intp]:
    """By row, how many of the listed confirming ions a look-alike is taken to lack."""
    return np.asarray(np.maximum(np.isfinite(confirming).sum(axis=1) - _SHARED_IONS, 1))


def _ceilings(ratios: Floats) -> Floats:
    return np.where(np.isnan(ratios), np.nanmin(ratios, axis=1, keepdims=True), ratios)


def make_library(patterns: dict[str, dict[str, float]]) -> Library:
    """Each pattern is its abundances by ion, beginning with the molecular ion."""
    ions = tuple(dict.fromkeys(ion for pattern in patterns.values() for ion in pattern))
    ratios = q_ratios(np.array([[p.get(ion, np.nan) for ion in ions] for p in patterns.values()]))
    pure = np.eye(len(ratios))
    first, second = np.triu_indices(len(ratios), 1)
    mixed = pure[first, None] * _SHARES[:, None] + pure[second, None] * (1 - _SHARES[:, None])
    shares = np.concatenate((pure, mixed.reshape(-1, len(ratios))))
    least = shares @ np.nan_to_num(ratios)
    least[least == 0] = np.nan
    most = np.where(np.isnan(least), np.nan, shares @ _ceilings(ratios))
    return Library(ions, tuple(patterns), shares, least, most)


@dataclass(frozen=True, slots=True)
class PeakScans:
    """One peak, as scan × ion. NaN where an ion was not acquired."""

    times: Floats
    net: Floats  # less the background
    variance: Floats
    hidden: Floats  # the most that the instrument's threshold can have removed
    floor: Floats  # by ion: a signal under this would have been stored as zero
    offset: Floats  # by ion: the standard uncertainty of the background, common to all scans


@dataclass(frozen=True, slots=True)
class Judgement:
    verdict: Literal["confirmed", "rejected", "too_weak"]
    reason: str
    patterns: dict[str, float] = field(default_factory=dict)
    q_value: float | None = None
    ratios: dict[str, float] = field(default_factory=dict)
    doubts: dict[str, float] = field(default_factory=dict)  # the ratios' standard uncertainties
    good_scans: int = 0
    share: float = 1.0  # of a confirmed peak's area, what counts
    misfit: float = 0.0  # the worst ion's deviation over its tolerance
    on_one_ion: bool = False  # confirmed, though the other confirming ions were too weak to tell
    acquired: bool = True  # False if it is unjudged for want of an ion


def by_ion(library: Library, values: Floats) -> dict[str, float]:
    pairs = zip(library.ions[1:], values[1:].tolist(), strict=True)
    return {ion: value for ion, value in pairs if np.isfinite(value)}


def describe(composition: dict[str, float]) -> str:
    if len(composition) == 1:
        return f"pattern {next(iter(composition))}"
    parts = (f"{name} ({100 * share:.0f} %)" for name, share in composition.items())
    return f"a mixture of patterns {' and '.join(parts)}"


def wrong_ratio(ion: str, observed: float, expected: float, nearest: dict[str, float]) -> str:
    return (
        f"m/z {ion} is {100 * max(observed, 0):.0f} % of the molecular ion, where the nearest,"
        f" {describe(nearest)}, has {100 * expected:.0f} %."
    )


def not_acquired(library: Library, row: int, ratios: Floats) -> Judgement:
    missing = np.flatnonzero(np.isfinite(library.least[row]) & np.isnan(ratios))
    names = ", ".join(library.ions[i] for i in missing)
    composition = library.composition(row)
    reason = f"It cannot be judged: m/z {names} of {describe(composition)} was not acquired here."
    return Judgement("too_weak", reason, composition, None, by_ion(library, ratios), acquired=False)
