"""What a homolog's peak may look like, what was seen of one, and the verdict on it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.sheet import Flags
from methodc.techniques.homologs.equations import q_ratios

_TOP = 0.25  # of the height
_SKEW = 0.3  # of a scan: a quadrupole reads the ions at different moments
_SHAPE = 0.03  # of the signal: how far the ions of one compound differ in profile
_LACKING = 0.4  # of its ratio in a pattern: an ion under this is no other instrument's reading
_SHARES = np.arange(1, 10) / 10
_SHARED_IONS = 2  # confirming ions that a look-alike may have at the right ratios by chance


@dataclass(frozen=True, slots=True)
class Library:
    """A homolog's ion ratios: one row for each pattern, then one for each mixture of two.

    Ratios are to the molecular ion. A pattern lists its strongest ions, so an ion that it leaves
    out is not absent. Alone, the pattern says nothing of it. In a mixture it adds between none and
    as much as its weakest ion.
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
        """The ratio of the strongest ion that tells a pattern from a look-alike.

        It is that of the hardest pattern, in which this ion is weakest.
        """
        confirming = self.patterns[:, 1:]
        return float(
            np.sort(confirming)[np.arange(len(confirming)), unshared(confirming) - 1].min()
        )

    def possible_share(self, ratios: Floats, errors: Floats) -> float:
        """Gives the share of a rejected peak that may be an isomer's, from its ratios by ion.

        It is all of it, unless every pattern has an ion that is plainly lacking: another instrument
        moves a ratio, and matrix adds to it, but neither takes an ion away. Then it is as much as
        has all the ions of a pattern.
        """
        patterns, ratios, errors = self.patterns[:, 1:], ratios[1:], errors[1:]
        if not (ratios + 2 * errors < _LACKING * patterns).any(axis=1).all():
            return 1.0
        room = np.fmin.reduce((ratios - 2 * errors) / patterns, axis=1)
        return float(np.clip(np.fmax.reduce(room), 0, 1))

    def composition(self, row: int) -> dict[str, float]:
        shares = zip(self.names, self.shares[row].round(3).tolist(), strict=True)
        return {name: share for name, share in shares if share}


def unshared(confirming: Floats) -> NDArray[np.intp]:
    """Counts by row how many of the listed confirming ions a look-alike is taken to lack."""
    return np.asarray(np.maximum(np.isfinite(confirming).sum(axis=1) - _SHARED_IONS, 1))


def _ceilings(ratios: Floats) -> Floats:
    return np.where(np.isnan(ratios), np.nanmin(ratios, axis=1, keepdims=True), ratios)


def make_library(patterns: dict[str, dict[str, float]]) -> Library:
    """Makes the library of these patterns and of the mixtures of every two.

    Each pattern is its abundances by ion, beginning with the molecular ion.
    """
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
    wander: Floats  # by ion: the height of the matrix's usual lumps nearby, as a standard deviation
    tallest: Floats  # by ion: the height of the tallest lump nearby
    lift: Floats  # by ion: how far the background lies above the lowest ground nearby
    sigma_s: float  # of a Gaussian with the peak's area and height

    @classmethod
    def exact(cls, net: Floats) -> "PeakScans":
        """Makes scans that have no noise and no background, a second apart."""
        none = np.zeros_like(net)
        by_ion = dict.fromkeys(("floor", "offset", "wander", "tallest", "lift"), none[0])
        return cls(np.arange(float(len(net))), net, none, none, **by_ion, sigma_s=1.0)

    @property
    def top(self) -> Flags:
        """The scans that a ratio is read from. Lower ones add more noise than signal."""
        return np.asarray(self.net[:, 0] >= _TOP * self.net[:, 0].max())

    @property
    def ratios(self) -> Floats:
        return q_ratios(self.net[self.top].sum(axis=0))

    def ratio_errors(self) -> tuple[Floats, Floats]:
        """Gives each ratio's uncertainty from its ion's noise, and with its background's too."""
        top = self.top
        area = self.net[top, 0].sum()
        noise = np.sqrt(self.variance[top].sum(axis=0)) / area
        return noise, np.hypot(noise, top.sum() * self.offset / area)

    @property
    def skew(self) -> Floats:
        """The part of the molecular ion's signal that comes or goes while one scan is read."""
        return np.asarray(_SKEW * np.abs(np.gradient(self.net[:, 0])))[:, None]

    def shape_error(self) -> Floats:
        """Gives how far each scan of a pure compound may be from its ratio, apart from noise."""
        return np.asarray(np.abs(self.ratios) * (_SHAPE * np.abs(self.net[:, :1]) + self.skew / 2))

    def scatter(self) -> Floats:
        """Gives the variance of each scan of a pure compound about its ratio."""
        noise = self.variance + self.ratios**2 * self.variance[:, :1]
        return np.asarray(noise + self.shape_error() ** 2)


@dataclass(frozen=True, slots=True)
class Judgement:
    verdict: Literal["confirmed", "rejected", "too_weak"]
    reason: str
    patterns: dict[str, float] = field(default_factory=dict)
    q_value: float | None = None
    ratios: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)  # the ratios' standard uncertainties
    # Each ratio with the matrix left in, and its uncertainty. Another homolog can be that matrix.
    gross: dict[str, tuple[float, float]] = field(default_factory=dict)
    good_scans: int = 0
    share: float = 1.0  # of a confirmed peak's area, what counts
    possible_share: float = 0.0  # of a rejected peak's area, what may yet be an isomer's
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
