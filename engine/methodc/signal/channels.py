"""Choosing among monitored channels, and joining the stretches in which an ion was acquired."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from statistics import median_low
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.catalogue.runs import ION_AMBIGUOUS
from methodc.doubts.record import Doubt
from methodc.plan.acquisition import Mass, MassTolerance
from methodc.readers.run import Floats
from methodc.signal.quick import all_of, median
from methodc.signal.trace import Repeat, Trace, TraceSource

# Masses this close are one channel. It covers the rounding of masses stored in 32 bits.
SAME_MASS = 1e-4
# A pause this many times the sampling interval on both sides of it is a gap in acquisition.
GAP_INTERVALS = 4
# Channels that start this close together are read in turn, within one time segment.
_SAME_START_S = 5


class AmbiguousIonError(Exception):
    """Several channels match one ion, and nothing says which is meant."""

    def __init__(self, refusal: Doubt) -> None:
        super().__init__(refusal)
        self.refusal = refusal


@dataclass(frozen=True)
class Piece:
    """An ion's signal in one stream or stored chromatogram; NaN where it was not acquired."""

    times: Floats
    values: Floats
    channel: tuple[float, ...] = ()  # the set masses that it came from, precursor first
    ceiling: float | None = None
    scanned: bool = False
    energy: float | None = None  # of collision
    repeats: tuple[Repeat, ...] = ()  # where its own scans list the ion twice


def window(mass: Mass, tolerance: MassTolerance) -> tuple[float, float]:
    low, high = mass.window(tolerance)
    # 283.7 in 32 bits may fall just short of 283.7, and must still count as 284.
    return (low - SAME_MASS, high - SAME_MASS) if mass.nominal else (low, high)


def matches(mass: Mass, mz: float | None, tolerance: MassTolerance) -> bool:
    low, high = window(mass, tolerance)
    return mz is not None and low <= mz < high


def ambiguity(masses: Sequence[Mass], *channels: Sequence[float]) -> Doubt:
    found = [" -> ".join(str(round(mz, 4)) for mz in each) for each in sorted(map(tuple, channels))]
    return ION_AMBIGUOUS(case="channels", ion=_name(masses), channels=found)


def _name(masses: Sequence[Mass]) -> str:
    return " -> ".join(map(str, masses))


def join(pieces: Sequence[Piece], masses: Sequence[Mass], source: TraceSource) -> Trace:
    """Joins the pieces into one trace. Where they overlap in time one is chosen; none are added.

    The order of the pieces never decides. What is passed over is kept as the trace's `repeats`.
    """

    def exact_error(piece: Piece) -> float:
        pairs = zip(masses, piece.channel, strict=False)
        return round(sum(abs(mass.value - mz) for mass, mz in pairs if not mass.nominal), 6)

    if len(pieces) == 1 and not all_of(np.isnan(pieces[0].values)):
        return Trace(
            pieces[0].times, pieces[0].values, pieces[0].ceiling, source, repeats=pieces[0].repeats
        )
    kept: list[Piece] = []
    parts: list[tuple[Floats, Floats]] = []
    repeats: list[Repeat] = []
    for piece in sorted(_by_preference(pieces), key=exact_error):
        acquired = ~np.isnan(piece.values)
        overlaps = [_acquired_at(other, piece.times) & acquired for other in kept]
        rivals = [other for other, overlap in zip(kept, overlaps, strict=True) if overlap.sum() > 1]
        if any(exact_error(other) < exact_error(piece) for other in rivals):
            continue
        for other in rivals:
            if any(
                abs(a - b) > SAME_MASS for a, b in zip(other.channel, piece.channel, strict=False)
            ):
                raise AmbiguousIonError(ambiguity(masses, other.channel, piece.channel))
            if piece.scanned and other.scanned:
                raise AmbiguousIonError(ION_AMBIGUOUS(case="functions", ion=_name(masses)))
        repeats += piece.repeats
        for other, overlap in zip(kept, overlaps, strict=True):
            if (unused := overlap & acquired).sum() > 1:
                lost_on = _preference(other, piece)[0]
                repeats.append(
                    Repeat(piece.times[unused], piece.values[unused], lost_on, other.energy)
                )
            acquired &= ~overlap
        kept.append(piece)
        parts.append((piece.times[acquired], piece.values[acquired]))
    if not kept:
        return Trace(np.empty(0), np.empty(0))
    ceiling = min((piece.ceiling for piece in kept if piece.ceiling is not None), default=None)
    if len(kept) == 1:
        return Trace(kept[0].times, kept[0].values, ceiling, source, repeats=tuple(repeats))
    times, first = np.unique(np.concatenate([t for t, _ in parts]), return_index=True)
    values = np.concatenate([v for _, v in parts])[first]
    holes = np.concatenate([piece.times[np.isnan(piece.values)] for piece in kept])
    for piece in kept:
        holes = holes[~_acquired_at(piece, holes)]
    times, values = _with_holes(times, values, np.union1d(holes, gap_times(times)))
    return Trace(times, values, ceiling, source, repeats=tuple(repeats))


def _by_preference(pieces: Sequence[Piece]) -> list[Piece]:
    """Sorts the pieces that hold any signal, best first, whatever their order in the file."""
    held = [piece for piece in pieces if not all_of(np.isnan(piece.values))]
    held.sort(key=lambda piece: (-np.nansum(piece.values), piece.times[0], piece.values.tobytes()))

    def compare(one: Piece, other: Piece) -> int:
        return _preference(one, other)[1]

    return sorted(held, key=cmp_to_key(compare))


def _preference(one: Piece, other: Piece) -> tuple[Literal["energy", "start", "strength"], int]:
    """Says what decides between two pieces, with -1 if `one` wins, 1 if `other`, 0 for strength.

    The instrument's settings come first, since they are the same in every run of a batch.
    """
    if one.energy is not None and other.energy is not None and one.energy != other.energy:
        return "energy", -1 if one.energy > other.energy else 1
    start_s, other_s = (float(p.times[np.isnan(p.values).argmin()]) for p in (one, other))
    if abs(start_s - other_s) > _SAME_START_S:
        return "start", -1 if start_s < other_s else 1
    return "strength", 0


def add_up(pieces: Sequence[Piece], source: TraceSource) -> Trace:
    """The total of channels that each keep their own clock, by linear interpolation."""
    pieces = [piece for piece in pieces if piece.times.size]
    if len(pieces) < 2:
        return join(pieces, (), source)
    clocks: list[Floats] = []
    for i, piece in enumerate(pieces):
        times = piece.times[~np.isnan(piece.values)]
        for earlier in pieces[:i]:
            if earlier.times[0] <= piece.times[-1] and piece.times[0] <= earlier.times[-1]:
                times = times[~_acquired_at(earlier, times)]
        clocks.append(times)
    times = np.unique(np.concatenate(clocks))
    total = np.zeros(times.size)
    for piece in pieces:
        total += np.nan_to_num(np.interp(times, piece.times, piece.values, left=0, right=0))
    return Trace(*_with_holes(times, total, gap_times(times)), source=source)


def gap_times(times: Floats) -> Floats:
    """A time inside each pause of the acquisition."""
    steps = np.diff(times)
    if steps.size < 2:
        return np.empty(0)
    # Only a long step can be a pause. It is judged against the sampling before and after it,
    # because the rate may change from one segment to the next.
    pauses = []
    for i in np.flatnonzero(steps > GAP_INTERVALS * median(steps)).tolist():
        sides = steps[max(i - 5, 0) : i].tolist(), steps[i + 1 : i + 6].tolist()
        if steps[i] > GAP_INTERVALS * max(median_low(side) for side in sides if side):
            pauses.append(times[i] + steps[i] / 2)
    return np.array(pauses, dtype=np.float64)


def mark_gaps(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Put a NaN into each pause. `values` is one trace, or one trace in each row."""
    return _with_holes(times, values, gap_times(times))


def _with_holes(times: Floats, values: Floats, holes: Floats) -> tuple[Floats, Floats]:
    if not holes.size:
        return times, values
    holes = np.setdiff1d(holes, times)
    places = np.searchsorted(times, holes)
    return np.insert(times, places, holes), np.insert(values, places, np.nan, axis=-1)


def _acquired_at(piece: Piece, times: Floats) -> NDArray[np.bool_]:
    missing = np.isnan(piece.values).astype(np.float64)
    return np.asarray(np.interp(times, piece.times, missing, left=1, right=1) == 0)
