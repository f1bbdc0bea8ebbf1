"""From a run to one trace for each ion. What was not acquired is missing, never zero."""

import math
from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from methodc.doubts.catalogue.runs import ION_AMBIGUOUS
from methodc.doubts.record import Doubt
from methodc.plan.acquisition import Acquisition, Ion, Mass, MassTolerance
from methodc.readers.run import Chromatogram, Run, Spectra
from methodc.signal.channels import (
    AmbiguousIonError,
    Piece,
    add_up,
    join,
    mark_gaps,
    matches,
    window,
)
from methodc.signal.spectra import mass_intensities, total_intensities
from methodc.signal.trace import Trace, TraceSource

# The masses that name each ion: its m/z, or its precursor and then its product.
Wanted = dict[str, tuple[Mass, ...]]


def extract(run: Run, ions: Iterable[Ion], acquisition: Acquisition) -> dict[str, Trace]:
    """Each ion's trace, keyed by `str(ion)`.

    An ion that was never acquired has an empty trace. So has one that could mean several
    channels, and its `refusal` says so. Traces may share arrays, so do not change them in place.
    """
    by_name = {str(ion): ion for ion in ions}
    plain: Wanted = {}
    transitions: Wanted = {}
    traces: dict[str, Trace] = {}
    kind = _plain_source(run, acquisition)
    for name, ion in by_name.items():
        if ion.mz is None:
            traces[name] = _total(run, kind)
        elif ion.precursor is None:
            plain[name] = (ion.mz,)
        else:
            transitions[name] = (ion.precursor, ion.mz)
    traces |= _traces(run, plain, kind, acquisition.tolerance)
    traces |= _traces(run, transitions, "mrm", acquisition.tolerance)
    return {name: traces[name] for name in by_name}


def _plain_source(run: Run, acquisition: Acquisition) -> TraceSource:
    """Chooses SIM or scan as the source of all the run's plain masses.

    The two differ in sensitivity, so they are never mixed.
    """
    preferred: tuple[TraceSource, ...] = (
        ("scan", "sim") if acquisition.mode == "scan" else ("sim", "scan")
    )
    held = (kind for kind in preferred if _streams(run, kind) or _stored(run, kind))
    return next(held, preferred[0])


def _streams(run: Run, source: TraceSource) -> list[Spectra]:
    return [s for s in run.spectra if source == (s.kind if s.precursor is None else "mrm")]


def _stored(run: Run, source: TraceSource) -> list[Chromatogram]:
    return [c for c in run.chromatograms if c.kind == source and c.times.size]


def _piece(stored: Chromatogram) -> Piece:
    channel = tuple(mz for mz in (stored.precursor, stored.mz) if mz is not None)
    return Piece(*mark_gaps(stored.times, stored.intensity), channel, energy=stored.energy)


def _refused(refusal: Doubt) -> Trace:
    return Trace(np.empty(0), np.empty(0), refusal=refusal)


def _traces(
    run: Run, wanted: Wanted, source: TraceSource, tolerance: MassTolerance
) -> dict[str, Trace]:
    pieces: dict[str, list[Piece]] = {name: [] for name in wanted}
    traces: dict[str, Trace] = {}
    for spectra in _streams(run, source):
        precursor = () if spectra.precursor is None else (spectra.precursor,)
        names = [
            name
            for name, masses in wanted.items()
            if not precursor or matches(masses[0], spectra.precursor, tolerance)
        ]
        if not names:
            continue
        table, refusals, repeats = mass_intensities(
            spectra, [wanted[n][-1] for n in names], tolerance
        )
        times, table = mark_gaps(spectra.times, table)
        set_masses = sorted({mz for segment in spectra.segments for mz in segment.ions})
        for row, (name, values) in enumerate(zip(names, table, strict=True)):
            channel = (*precursor, *_monitored(set_masses, wanted[name][-1], tolerance))
            is_scan, twice = source == "scan", tuple(repeats.get(row, ()))
            pieces[name].append(
                Piece(times, values, channel, spectra.ceiling, is_scan, spectra.energy, twice)
            )
        traces |= {names[row]: _refused(refusal) for row, refusal in refusals.items()}
    stored = _stored(run, source)
    by_mass = sorted(
        (c.mz, n) for n, c in enumerate(stored) if c.mz is not None and math.isfinite(c.mz)
    )
    stored_masses = [mz for mz, _ in by_mass]
    for name, masses in wanted.items():
        if name in traces:
            continue
        numbers = sorted(n for _, n in by_mass[_within(stored_masses, masses[-1], tolerance)])
        pieces[name] += [
            _piece(stored[n])
            for n in numbers
            if source != "mrm" or matches(masses[0], stored[n].precursor, tolerance)
        ]
        try:
            traces[name] = join(pieces[name], masses, source)
        except AmbiguousIonError as error:
            traces[name] = _refused(error.refusal)
    return traces


def _within(rising: list[float], mass: Mass, tolerance: MassTolerance) -> slice:
    low, high = window(mass, tolerance)
    return slice(bisect_left(rising, low), bisect_left(rising, high))


def _monitored(set_masses: list[float], mass: Mass, tolerance: MassTolerance) -> tuple[float, ...]:
    """The stream's set mass that is nearest to this one; nothing for a scan."""
    found = (
        mz for mz in set_masses[_within(set_masses, mass, tolerance)] if abs(mz - mass.value) < 1
    )
    return tuple(sorted(found, key=lambda mz: (abs(mz - mass.value), mz))[:1])


def _total(run: Run, kind: TraceSource) -> Trace:
    if _streams(run, kind):
        return _sum_of_channels(run, kind)
    # Beside scans, a stored total may be theirs and not that of the SIM channels.
    totals = [total for total in _stored(run, "tic") if not _only_lists_channels(total, run)]
    if totals and not _streams(run, "scan"):
        return join([_piece(total) for total in totals], (), "tic")
    detectors = _stored(run, "detector")
    if len(detectors) == 1 and not _streams(run, "scan"):
        return join([_piece(detectors[0])], (), "detector")
    for source in (kind, "mrm"):
        if _streams(run, source) or _stored(run, source):
            return _sum_of_channels(run, source)
    if detectors:
        names = [repr(detector.name) for detector in detectors]
        return _refused(ION_AMBIGUOUS(case="detectors", names=names))
    return Trace(np.empty(0), np.empty(0))


def _only_lists_channels(total: Chromatogram, run: Run) -> bool:
    """Says whether a stored total is only every channel's points in turn, not added up.

    Some converters store it so.
    """
    channels = _stored(run, "sim") + _stored(run, "mrm")
    return (
        len(channels) > 1
        and total.times.size > 1.5 * max(c.times.size for c in channels)
        and (total.times.size >= 0.75 * np.unique(np.concatenate([c.times for c in channels])).size)
    )


def _sum_of_channels(run: Run, source: TraceSource) -> Trace:
    pieces = [Piece(*mark_gaps(s.times, total_intensities(s))) for s in _streams(run, source)]
    if not pieces:
        repeats: dict[tuple[float, ...], list[Piece]] = {}
        for piece in map(_piece, _stored(run, source)):
            repeats.setdefault(piece.channel, []).append(piece)
        joined = (join(same, (), source) for same in repeats.values())
        pieces = [Piece(trace.times, trace.values) for trace in joined]
    return add_up(pieces, source)
